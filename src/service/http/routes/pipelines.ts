import type { FastifyRequest } from 'fastify';
import Type from 'typebox';
import { MaxmunchError } from '../../../common/errors.js';
import { chunksOf } from '../../../io/chunks.js';
import { Carry } from '../../../logs/carry.js';
import { inputOfMediaType } from '../../../logs/options.js';
import type { MaskRecord } from '../../nats/enqueue.js';
import { type TextBody, withBody } from '../body.js';
import { deliver } from '../deliver.js';
import { json, PROBLEMS, query } from '../schemas.js';
import { type App, runnerFor, type Services } from '../services.js';
import { recordsBody } from './records.js';

/** Shippers retry or give up by status, and give up on 422 most reliably. */
const HOPELESS_BATCH_CODES = [
  'invalid-compression',
  'unsupported-content-encoding',
  'unsupported-media-type',
  'unknown-encoding',
  'body-too-large',
];

const common = {
  tags: ['records'],
  params: Type.Object({ name: Type.String({ description: 'A pipeline in the file given by --pipelines.' }) }),
  querystring: query({}),
  describedBody: recordsBody,
};

export function pipelineRoutes(app: App, services: Services): void {
  const { pipelines, backend, limits } = services;

  const withBatch = async <T>(request: FastifyRequest, use: (body: TextBody) => Promise<T>): Promise<T> => {
    try {
      return await withBody(request, services, { limit: 'bodyBytes' }, use);
    } catch (error) {
      if (!(error instanceof MaxmunchError && HOPELESS_BATCH_CODES.includes(error.code))) throw error;
      throw new MaxmunchError(error.code, error.message, { ...error.details, status: 422 });
    }
  };

  app.post(
    '/v1/pipelines/:name',
    {
      schema: {
        ...common,
        operationId: 'runPipeline',
        summary: "Enrich log records and deliver them to the operator's sinks",
        describedAnswers: {
          200: json('Each record is at its sinks, or at the one for refused records.', Type.Ref('Delivered')),
          ...PROBLEMS,
        },
      },
    },
    (request, reply) => {
      const { name } = pipelines.find(request.params.name);
      return withBatch(request, (body) =>
        pipelines.use(name, async (pipeline) => {
          const { totals, refused, refusal } = await deliver(reply, services, pipeline, pipeline.jobFor(body), body);
          const { records, errors, warnings, dropped } = totals;
          const { where, sinks, refused: refusedSink } = pipeline.config;
          if (refusal && !refusedSink) throw refusal;
          const mayDrop = where !== undefined || sinks.some(({ when }) => when !== undefined);
          return {
            records,
            errors,
            warnings: warnings || undefined,
            dropped: mayDrop ? dropped : undefined,
            refused: refusedSink && refused,
          };
        }),
      );
    },
  );

  app.post(
    '/v1/pipelines/:name/queue',
    {
      schema: {
        ...common,
        operationId: 'enqueue',
        summary: 'Queue log records in NATS, for the workers to run the pipeline on',
        describedAnswers: {
          202: json('JetStream has stored every record.', Type.Ref('Queued')),
          ...PROBLEMS,
        },
      },
    },
    async (request, reply) => {
      const pipeline = pipelines.find(request.params.name);
      const { name, config } = pipeline;
      if (!backend) throw new MaxmunchError('no-queue', 'This server has no queue: it was started without --nats.');
      const joins = config.unwrap || config.multiline || config.startsWith;
      const resultsOf: MaskRecord = async (lines, input, cutSecret) => {
        const parts: Buffer[] = [];
        const job = await pipelines.use(name, async (current) => current.jobForDecoded(input));
        const carry = Object.assign(new Carry(), { firstCutSecret: cutSecret });
        const plain = { ...job, carry, options: { ...job.options, decisions: undefined } };
        await runnerFor(reply, services)(plain, chunksOf(lines), (bytes) => void parts.push(Buffer.from(bytes)));
        return { records: Buffer.concat(parts), cutSecret: carry.cutSecret };
      };
      const totals = await withBatch(request, async ({ chunks, mediaType, encoding }) =>
        backend.enqueue(
          name,
          {
            chunks,
            input: config.input ?? inputOfMediaType(mediaType),
            encoding: config.encoding ?? encoding,
            job: joins ? await pipelines.use(name, async (current) => current.jobFor({ mediaType })) : undefined,
          },
          limits,
          pipeline.masks ? resultsOf : undefined,
        ),
      );
      for (const { code, message } of totals.warnings ?? []) request.log.warn({ pipeline: name, code }, message);
      if (totals.errors > 0)
        request.log.error(
          { pipeline: name, letters: totals.errors },
          'Records too large to queue are now dead letters.',
        );
      return reply.code(202).send(totals);
    },
  );
}
