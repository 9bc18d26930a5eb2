import type { FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import Type from 'typebox';
import type { CompiledGrammar } from '../../../compiler/compile.js';
import { OUTPUT_FORMATS } from '../../../runtime/formats/formats.js';
import {
  checkTokenOptions,
  FIELDS,
  FORMATS,
  type Format,
  type RawTokenOptions,
  TOKEN_INPUTS,
} from '../../../runtime/formats/token-options.js';
import { ERROR_POLICIES } from '../../../runtime/scan.js';
import { UNITS } from '../../../runtime/token.js';
import { envelopeOf, type TokenJob } from '../../jobs/token-answer.js';
import { streamTokens } from '../../jobs/tokens.js';
import { streamAnswer } from '../answer.js';
import type { TextBody } from '../body.js';
import { inlineHandler, storedHandler } from '../scan-handlers.js';
import { content, Encoding, GrammarParams, inlineBody, json, nameList, oneOf, PROBLEMS, query } from '../schemas.js';
import { type App, runnerFor, type Services } from '../services.js';

const tags = ['tokens'];

const FORMAT_BY_MEDIA_TYPE: Record<string, Format> = {
  'application/json': 'json',
  'application/x-ndjson': 'ndjson',
  'application/ndjson': 'ndjson',
  'application/jsonl': 'ndjson',
  'application/octet-stream': 'binary',
  'application/vnd.apache.arrow.stream': 'arrow',
};

const TokenQuery = query({
  input: oneOf(
    TOKEN_INPUTS,
    'By default text. documents are many texts, as a JSON array or one a line: each a string, or {id, text}.',
  ),
  format: oneOf(FORMATS, 'By default it follows Accept, or is json.'),
  fields: nameList(`The members of a token, from ${FIELDS.join(', ')}. For json, ndjson and arrow.`),
  types: nameList('Only tokens of these types.'),
  channels: nameList('Only tokens on these channels; default stands for none.'),
  groupSpans: Type.Boolean({
    description: 'Adds the offset and the length of each group. For json, ndjson and arrow.',
  }),
  skipped: Type.Boolean({ description: 'Keep skipped tokens, so that the texts join up to the input.' }),
  onError: oneOf(ERROR_POLICIES, 'Unmatched text becomes an @error token (the default), is left out, or is a 422.'),
  unit: oneOf(
    UNITS,
    "What a token's offset and length count; by default bytes of UTF-8. utf16 indexes a JavaScript string.",
  ),
  encoding: Encoding,
});

// A generated client's `data` is the union of all media types, so listing the others would cost every caller a cast.
const describedAnswers = {
  200: json(
    'The tokens, streamed. With format=ndjson the answer is application/x-ndjson, one TokenLine or DocumentLine ' +
      'a line; with format=binary it is application/octet-stream, in the frames that docs/http.md describes; with ' +
      'format=arrow, an Arrow IPC stream. A later failure is written as `error`, and the connection is cut.',
    Type.Ref('Tokenized'),
  ),
  ...PROBLEMS,
};

function acceptedFormat({ headers }: FastifyRequest): Format {
  if (headers.accept === undefined || headers.accept === '*/*') return 'json';
  return FORMAT_BY_MEDIA_TYPE[
    new Negotiator({ headers }).mediaType(Object.keys(FORMAT_BY_MEDIA_TYPE)) ?? 'application/json'
  ];
}

export function tokenizeRoutes(app: App, services: Services): void {
  const { limits, spoolSpace } = services;

  const answer = (
    reply: FastifyReply,
    grammar: CompiledGrammar,
    raw: RawTokenOptions & { format?: Format },
    body: TextBody,
  ): Promise<void> => {
    const options = checkTokenOptions(raw, grammar, raw.format ?? acceptedFormat(reply.request));
    const { encoding, startsWithMark: startsAfterMark } = body;
    const job: TokenJob = { kind: 'tokens', grammar, options, limits, encoding, startsAfterMark };
    const { mediaType } = OUTPUT_FORMATS[options.format];
    const format = { mediaType, failure: (problem: object) => envelopeOf(job).failure(problem) };
    const run = runnerFor(reply, services);
    return streamAnswer(reply, format, body.upload, (send) => streamTokens(run, job, body.chunks, send, spoolSpace));
  };

  app.post(
    '/v1/grammars/:grammar/tokenize',
    {
      schema: {
        tags,
        operationId: 'tokenize',
        summary: 'Tokenize a text of any size',
        params: GrammarParams,
        querystring: TokenQuery,
        describedBody: content('The text, whatever the Content-Type. It may be compressed.', {
          'text/plain': Type.String({ examples: ['2026-01-31 12:00:07 ERROR no answer from 10.0.0.7 after 250ms'] }),
        }),
        describedAnswers,
      },
    },
    storedHandler(services, answer),
  );

  app.post(
    '/v1/tokenize',
    {
      schema: {
        tags,
        operationId: 'tokenizeInline',
        summary: 'Tokenize a short text with any grammar, storing nothing',
        querystring: TokenQuery,
        describedBody: inlineBody('12 + 30'),
        describedAnswers,
      },
    },
    inlineHandler(services, answer),
  );
}
