// The two ways in which a request for a scan brings its grammar and its text.
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { chunksOf } from '../../io/chunks.js';
import { readJsonBody, type TextBody, withBody } from './body.js';
import { type Services, sayGrammar } from './services.js';

type Answer<Query> = (reply: FastifyReply, grammar: CompiledGrammar, query: Query, body: TextBody) => Promise<void>;
type RequestWith<Query> = FastifyRequest & { query: Query & { encoding?: string } };

/** The path names the grammar, and the body is the text. */
export function storedHandler<Query>(services: Services, answer: Answer<Query>, takesLists = false) {
  return async (
    request: RequestWith<Query> & { params: { grammar: string } },
    reply: FastifyReply,
  ): Promise<FastifyReply> => {
    const { params, query, socket } = request;
    const grammar = await services.registry[takesLists ? 'findList' : 'find'](params.grammar, socket);
    await withBody(request, services, { limit: 'bodyBytes', encoding: query.encoding }, (body) =>
      answer(reply, sayGrammar(reply, grammar), query, body),
    );
    return reply;
  };
}

/** The body is JSON with both. */
export function inlineHandler<Query>(services: Services, answer: Answer<Query>, takesLists = false) {
  return async (request: RequestWith<Query>, reply: FastifyReply): Promise<FastifyReply> => {
    const { query, socket } = request;
    const { grammar, text } = await readJsonBody(request, services, ['grammar', 'text'], query.encoding);
    const body = { chunks: chunksOf(text), startsWithMark: text.startsWith('\ufeff') };
    const compiled = await services.registry[takesLists ? 'resolveList' : 'resolve'](grammar, socket);
    await answer(reply, sayGrammar(reply, compiled), query, body);
    return reply;
  };
}
