import type { FastifyReply } from 'fastify';
import Type from 'typebox';
import type { CompiledGrammar } from '../../../compiler/compile.js';
import type { Questions } from '../../../logs/conditions/program.js';
import { type RecordJob, recordJob } from '../../../logs/job.js';
import { mapRecordOptions } from '../../../logs/option-table.js';
import { checkRecordOptions, inputOfMediaType, type RawRecordOptions } from '../../../logs/options.js';
import { streamAnswer } from '../answer.js';
import type { TextBody } from '../body.js';
import { inlineHandler, storedHandler } from '../scan-handlers.js';
import { content, inlineBody, ListParams, listOf, nameList, oneOf, PROBLEMS, query } from '../schemas.js';
import { type App, runnerFor, type Services } from '../services.js';

const tags = ['records'];
const NDJSON = 'application/x-ndjson';
const LINE = '2026-01-31 12:00:07 ERROR no answer from 10.0.0.7 after 250ms';

export const recordsBody = content('Log records. They may be compressed.', {
  'text/plain': Type.String({ examples: [LINE] }),
  'application/json': Type.Unknown({
    description: 'An array of objects, or one or more objects.',
    examples: [[{ log: LINE, stream: 'stderr' }]],
  }),
  [NDJSON]: Type.String({ examples: [JSON.stringify({ message: LINE })] }),
});

export const RECORD_PARAMETERS = mapRecordOptions(({ shape, description }) => {
  if (shape === 'names') return nameList(description);
  if (shape === 'boolean') return Type.Boolean({ description });
  return shape === 'string' ? Type.String({ description }) : oneOf(shape, description);
});
const RecordQuery = Type.Unsafe<RawRecordOptions>(query(RECORD_PARAMETERS));

const describedAnswers = {
  200: content('The records, in order. JSON keeps its shape; all else is NDJSON, one LogRecord a line.', {
    [NDJSON]: Type.Ref('LogRecord'),
    'application/json': Type.Union([listOf('LogRecord'), Type.Ref('LogRecord')]),
  }),
  ...PROBLEMS,
};

export async function recordJobFor(
  reply: FastifyReply,
  { registry, limits }: Services,
  grammar: CompiledGrammar,
  raw: RawRecordOptions & Questions,
  body: TextBody,
): Promise<RecordJob> {
  const options = await checkRecordOptions(raw, grammar, limits, (source) =>
    registry.resolve(source, reply.request.socket),
  );
  const input = raw.input ?? inputOfMediaType(body.mediaType);
  return recordJob({ grammar, options, limits }, { input, encoding: body.encoding, keepsShape: true });
}

export function recordRoutes(app: App, services: Services): void {
  const answer = async (
    reply: FastifyReply,
    grammar: CompiledGrammar,
    raw: RawRecordOptions,
    body: TextBody,
  ): Promise<void> => {
    const job = await recordJobFor(reply, services, grammar, raw, body);
    const { input } = job;
    // A record has its own "error" inside the target, so this line cannot be taken for one.
    const failure = (error: object): string => `${input === 'json' ? '\n' : ''}${JSON.stringify({ error })}\n`;
    const format = { mediaType: input === 'json' ? 'application/json' : NDJSON, failure };
    return streamAnswer(reply, format, body.upload, (send) => runnerFor(reply, services)(job, body.chunks, send));
  };

  app.post(
    '/v1/grammars/:grammar/records',
    {
      schema: {
        tags,
        operationId: 'enrichRecords',
        summary: 'Give log records back with their fields and templates',
        params: ListParams,
        querystring: RecordQuery,
        describedBody: recordsBody,
        describedAnswers,
      },
    },
    storedHandler(services, answer, true),
  );

  app.post(
    '/v1/records',
    {
      schema: {
        tags,
        operationId: 'enrichRecordsInline',
        summary: 'The same for a short text with any grammar, storing nothing',
        querystring: RecordQuery,
        describedBody: inlineBody('12 + 30'),
        describedAnswers,
      },
    },
    inlineHandler(services, answer, true),
  );
}
