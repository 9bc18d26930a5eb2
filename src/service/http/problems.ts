// Errors as RFC 9457 problem details.

import { STATUS_CODES } from 'node:http';
import type { FastifyReply, FastifyRequest, FastifySchemaValidationError } from 'fastify';
import { MaxmunchError } from '../../common/errors.js';
import { isRecord } from '../../common/is-record.js';
import { didYouMean } from '../../common/suggest.js';
import { discardRest, takeOver } from './raw.js';

export const PROBLEM_TYPE = 'application/problem+json';

const CODES_BY_STATUS: Record<number, string[]> = {
  400: [
    'invalid-request',
    'unknown-field',
    'unknown-type',
    'unknown-channel',
    'unknown-mode',
    'unknown-rule',
    'unknown-encoding',
    'invalid-compression',
    'client-gone',
  ],
  401: ['unauthorized'],
  403: ['forbidden', 'origin-not-allowed', 'host-not-allowed'],
  404: ['not-found', 'grammar-not-found', 'pipeline-not-found', 'no-queue'],
  405: ['grammar-read-only', 'method-not-allowed'],
  408: ['client-stalled'],
  409: ['name-taken', 'grammar-in-use'],
  412: ['precondition-failed'],
  413: ['body-too-large'],
  415: ['unsupported-content-encoding', 'unsupported-media-type'],
  500: [
    'internal-error',
    'grammar-damaged',
    'grammar-format-unknown',
    'grammar-unreadable',
    'name-damaged',
    'name-format-unknown',
    'name-unreadable',
    'storage-unreadable',
  ],
  503: [
    'overloaded',
    'shutting-down',
    'nats-unavailable',
    'spool-full',
    'spool-unavailable',
    'sink-unavailable',
    'pipeline-unavailable',
  ],
  507: ['storage-failed', 'storage-full'],
};
const STATUS_BY_CODE = new Map(
  Object.entries(CODES_BY_STATUS).flatMap(([status, codes]) => codes.map((code) => [code, Number(status)] as const)),
);
/** The rest are about a request that is well formed but can never succeed. */
const DEFAULT_STATUS = 422;
const RETRY_AFTER_SECONDS = 1;

export interface ProblemDetails extends Record<string, unknown> {
  status: number;
  code: string;
}

/** Describes an error to the client, and logs it if the fault is the server's. */
export function problemFor(error: unknown, request: FastifyRequest): ProblemDetails {
  let known = new MaxmunchError(
    'internal-error',
    `Something went wrong in the server. Its log has the cause, under the request ID ${request.id}.`,
  );
  let status = 500;
  if (error instanceof MaxmunchError) {
    known = error;
    status = Number(error.details.status ?? STATUS_BY_CODE.get(error.code) ?? DEFAULT_STATUS);
  } else if (error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500) {
    known = new MaxmunchError('invalid-request', error.message);
    status = Number(error.statusCode);
  }
  if (status === 503) request.log.warn({ code: known.code }, known.message);
  else if (status >= 500) request.log.error({ err: error }, 'request failed');
  return {
    type: 'about:blank',
    title: STATUS_CODES[status],
    status,
    code: known.code,
    detail: known.message,
    ...known.details,
  };
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = problemFor(error, request);
  sendFailure(problem, PROBLEM_TYPE, `${JSON.stringify(problem)}\n`, reply);
}

/** Answers with the status and headers of a problem, and with any body. */
export function sendFailure(problem: ProblemDetails, type: string, body: string | Buffer, reply: FastifyReply): void {
  const { request } = reply;
  if (problem.status === 503) reply.header('retry-after', problem.retryAfter ?? RETRY_AFTER_SECONDS);
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if (problem.status === 408) reply.header('connection', 'close');
  if (problem.status === 405) reply.header('allow', problem.allow ?? 'GET');
  reply.code(problem.status).type(type);
  const { headers, complete, destroyed } = request.raw;
  const isStillSending =
    !complete && !destroyed && (headers['transfer-encoding'] || Number(headers['content-length']) > 0);
  if (!isStillSending || problem.status === 408) {
    reply.send(body);
    return;
  }
  // Ending the answer may close the connection, and a client that sends before it reads would see only a broken pipe.
  takeOver(reply.header('content-length', Buffer.byteLength(body))).write(body);
  discardRest(request.raw, () => reply.raw.end());
}

export function noRoute({ server, method, url }: FastifyRequest): MaxmunchError {
  const [path] = url.split('?');
  const allow = ['GET', 'POST', 'PUT', 'DELETE']
    .filter((other) => server.findRoute({ method: other, url: path }))
    .join(', ');
  return allow
    ? new MaxmunchError('method-not-allowed', `${path} takes ${allow}, not ${method}.`, { allow })
    : new MaxmunchError('not-found', `There is no route ${method} ${path}. The routes are listed at /docs.`);
}

/** Puts a schema's complaint about the query string in words that say what to send. */
export function invalidParameter([error]: FastifySchemaValidationError[], request: FastifyRequest): MaxmunchError {
  const { keyword, params, instancePath, message } = error;
  if (keyword === 'additionalProperties') {
    const schema = request.routeOptions.schema?.querystring;
    const known = isRecord(schema) && isRecord(schema.properties) ? Object.keys(schema.properties) : [];
    const name = String(params.additionalProperty);
    const hint = didYouMean(name, known) ?? `This route takes ${known.join(', ') || 'none'}.`;
    return new MaxmunchError('invalid-request', `There is no query parameter "${name}". ${hint}`);
  }
  const choices = params.type === 'boolean' ? [true, false] : params.allowedValues;
  const wanted = Array.isArray(choices) ? `must be one of ${choices.join(', ')}` : message;
  return new MaxmunchError('invalid-request', `The parameter "${instancePath.split('/')[1]}" ${wanted}.`);
}
