import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import Fastify, { type FastifyBaseLogger, type FastifyError, LogController } from 'fastify';
import { passBodiesThrough } from './body.js';
import { addGate, requestId } from './gate.js';
import { describeApi } from './openapi.js';
import { PARSER_OPTIONS, refuseBadHeads } from './parser-errors.js';
import { invalidParameter, noRoute, sendProblem } from './problems.js';
import { diagnosticRoutes } from './routes/diagnostics.js';
import { grammarRoutes } from './routes/grammars.js';
import { nameRoutes } from './routes/names.js';
import { operationRoutes } from './routes/operations.js';
import { otlpRoutes } from './routes/otlp.js';
import { pipelineRoutes } from './routes/pipelines.js';
import { playgroundRoutes } from './routes/playground.js';
import { questionRoutes } from './routes/questions.js';
import { recordRoutes } from './routes/records.js';
import { tokenizeRoutes } from './routes/tokenize.js';
import type { App, Services } from './services.js';

const LONGEST_FILE_NAME = 255;

/** The one app builder, for production, tests and the OpenAPI description. */
export async function buildApp(services: Services, logger: FastifyBaseLogger): Promise<App> {
  const app = Fastify({
    ...PARSER_OPTIONS,
    loggerInstance: logger,
    ajv: { customOptions: { removeAdditional: false } },
    routerOptions: { maxParamLength: LONGEST_FILE_NAME },
    frameworkErrors: sendProblem,
    genReqId: requestId,
    connectionTimeout: 1000 * services.limits.idleSeconds,
    // The gate does both, with a Retry-After and without secrets.
    return503OnClosing: false,
    logController: new LogController({ disableRequestLogging: true }),
  }).withTypeProvider<TypeBoxTypeProvider>();

  app.setErrorHandler((error: FastifyError, request, reply) => {
    sendProblem(error.validation ? invalidParameter(error.validation, request) : error, request, reply);
  });
  app.setNotFoundHandler((request, reply) => sendProblem(noRoute(request), request, reply));
  refuseBadHeads(app);
  passBodiesThrough(app);
  addGate(app, services);
  await describeApi(app);
  grammarRoutes(app, services);
  nameRoutes(app, services);
  tokenizeRoutes(app, services);
  recordRoutes(app, services);
  questionRoutes(app, services);
  pipelineRoutes(app, services);
  otlpRoutes(app, services);
  diagnosticRoutes(app, services);
  operationRoutes(app, services, () => services.pipelines.checkReady());
  playgroundRoutes(app);
  return app;
}
