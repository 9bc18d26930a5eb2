import type { FastifyRequest } from 'fastify';
import Type from 'typebox';
import { MaxmunchError } from '../../../common/errors.js';
import type { RecordJob } from '../../../logs/job.js';
import { NO_JOINING } from '../../../logs/options.js';
import { MEDIA_TYPES, type OtlpFormat } from '../../otlp/messages.js';
import { OtlpRequest, RECORD_MEMBERS } from '../../otlp/read-request.js';
import type { Pipeline } from '../../pipelines/pipeline.js';
import type { Delivered } from '../../pipelines/run-pipeline.js';
import { readWhole, withBody } from '../body.js';
import { deliver } from '../deliver.js';
import { encoded, formatOf, sendStatus } from '../otlp-answers.js';
import { content, query } from '../schemas.js';
import type { App, Services } from '../services.js';

/** As chunks, and joined. */
const MEMORY_PER_BYTE = 2;

const EXAMPLE = { resourceLogs: [{ scopeLogs: [{ logRecords: [{ body: { stringValue: 'ERROR no answer' } }] }] }] };

const message = (description: string, examples?: object[]): object =>
  content(description, {
    [MEDIA_TYPES.json]: Type.Object({}, { additionalProperties: true, ...(examples && { examples }) }),
    [MEDIA_TYPES.protobuf]: Type.String({ contentMediaType: MEDIA_TYPES.protobuf }),
  });

export function otlpRoutes(app: App, services: Services): void {
  const { pipelines, limits } = services;

  const readBatch = async (request: FastifyRequest, format: OtlpFormat): Promise<OtlpRequest> => {
    const body = await withBody(request, services, { limit: 'inlineBytes' }, ({ chunks, encoding }) => {
      if (format === 'json' && encoding && !/^utf-?8$/i.test(encoding))
        throw new MaxmunchError('unsupported-media-type', `OTLP's JSON is UTF-8, not ${encoding}.`);
      return readWhole(request, chunks, MEMORY_PER_BYTE);
    });
    return OtlpRequest.read(body, format, limits);
  };

  const jobFor = (pipeline: Pipeline): RecordJob => {
    const job = pipeline.jobForDecoded('ndjson');
    const { target } = job.options;
    if (RECORD_MEMBERS.includes(target)) {
      const detail = `The pipeline "${pipeline.name}" cannot take OTLP: its target "${target}" is a member of OTLP's records.`;
      throw new MaxmunchError('pipeline-unavailable', detail);
    }
    // Each of OTLP's records is whole, so none is joined to another.
    return { ...job, hasStamps: true, options: { ...job.options, ...NO_JOINING } };
  };

  app.post(
    '/v1/pipelines/:name/v1/logs',
    {
      schema: {
        tags: ['records'],
        operationId: 'exportLogs',
        summary: 'Run a pipeline on logs that come by OTLP/HTTP',
        params: Type.Object({ name: Type.String({ description: 'A pipeline in the file given by --pipelines.' }) }),
        querystring: query({}),
        describedBody: message('An ExportLogsServiceRequest.', [EXAMPLE]),
        describedAnswers: {
          200: message('An ExportLogsServiceResponse. The sink has every record that partialSuccess does not count.'),
          default: message('A Status. After a 503, send the request again.'),
        },
      },
      errorHandler: sendStatus,
    },
    async (request, reply) => {
      const { name } = pipelines.find(request.params.name);
      const format = formatOf(request);
      if (!format) {
        const detail = `OTLP needs the Content-Type ${MEDIA_TYPES.protobuf} or ${MEDIA_TYPES.json}.`;
        throw new MaxmunchError('unsupported-media-type', detail);
      }
      const batch = await readBatch(request, format);
      const response = await pipelines.use(name, async (pipeline) => {
        const job = jobFor(pipeline);
        return responseFor(batch, job, await deliver(reply, services, pipeline, job, { chunks: batch.lines() }));
      });
      // Most exporters throw the answer away.
      if (batch.firstFault)
        request.log.error({ pipeline: name, code: 'invalid-request', records: batch.rejected }, batch.firstFault);
      const answer = await encoded('Response', response, format);
      return reply.type(MEDIA_TYPES[format]).send(answer);
    },
  );
}

function responseFor(batch: OtlpRequest, job: RecordJob, { totals, refused, refusal }: Delivered): object {
  // With masking, a record that has an error goes on without its content.
  const withheld = job.options.masking ? totals.errors : 0;
  const errorMessage = [
    batch.firstFault && `Records that cannot be read: ${batch.rejected}. The first: ${batch.firstFault}`,
    withheld > 0 && `Records that could not be masked, and whose content is withheld: ${withheld}.`,
    refusal?.message,
    batch.warning,
  ]
    .filter(Boolean)
    .join(' ');
  const rejectedLogRecords = String(batch.rejected + Math.min(withheld + refused, totals.records));
  return errorMessage ? { partialSuccess: { rejectedLogRecords, errorMessage } } : {};
}
