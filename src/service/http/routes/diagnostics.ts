// Each of these works on a stored grammar by GET, or on any grammar by POST, which stores nothing.
import type { FastifyReply } from 'fastify';
import Type from 'typebox';
import { GRAPH_FORMATS, type GraphFormat } from '../../../compiler/analysis/drawing.js';
import { type GraphChoice, STAGES } from '../../../compiler/analysis/graph.js';
import type { CompiledGrammar } from '../../../compiler/compile.js';
import { readJsonBody } from '../body.js';
import { content, GrammarParams, grammarParams, inlineBody, json, oneOf, PROBLEMS, query } from '../schemas.js';
import { type App, type Services, sayGrammar } from '../services.js';

const tags = ['diagnostics'];
const JSON_TYPE = 'application/json';
const GRAPH_TYPES: Record<GraphFormat, string> = {
  json: JSON_TYPE,
  dot: 'text/vnd.graphviz; charset=utf-8',
  svg: 'image/svg+xml',
  regex: 'text/plain; charset=utf-8',
  table: 'text/plain; charset=utf-8',
};

const automatonSchema = {
  tags,
  querystring: query({
    stage: oneOf(STAGES, 'By default minimal.'),
    mode: Type.String({ description: 'By default main.' }),
    rule: Type.String({ description: 'Only this rule: a type, an index or a JSON pointer.' }),
    format: oneOf(GRAPH_FORMATS, 'By default json.'),
  }),
  describedAnswers: {
    200: content('The automaton, over the bytes of UTF-8.', {
      [JSON_TYPE]: Type.Ref('Automaton'),
      'text/vnd.graphviz': Type.String(),
      'image/svg+xml': Type.String(),
      'text/plain': Type.String({
        description: 'For format=regex: a pattern for the texts that it accepts. For table: its transitions.',
      }),
    }),
    ...PROBLEMS,
  },
};

const analysisSchema = {
  tags,
  describedAnswers: {
    200: json('The findings; docs/diagnostics.md explains them.', Type.Ref('Analysis')),
    ...PROBLEMS,
  },
};

export function diagnosticRoutes(app: App, services: Services): void {
  const { compiler } = services;

  const draw = async (
    { source }: CompiledGrammar,
    { format = 'json', ...choice }: GraphChoice & { format?: GraphFormat },
    reply: FastifyReply,
  ): Promise<string> => {
    const drawing = await compiler.run(reply.request.socket, 'draw', source, choice, format);
    reply.type(GRAPH_TYPES[format]).header('content-security-policy', "default-src 'none'");
    return drawing;
  };
  const sendJson = async (reply: FastifyReply, text: Promise<string>): Promise<FastifyReply> => {
    const body = await text;
    return reply.type(JSON_TYPE).send(body);
  };
  const posted = async (reply: FastifyReply): Promise<CompiledGrammar> =>
    services.registry.resolve((await readJsonBody(reply.request, services, ['grammar'])).grammar, reply.request.socket);

  app.get(
    '/v1/grammars/:grammar/automaton',
    {
      schema: {
        ...automatonSchema,
        operationId: 'getAutomaton',
        summary: "List or draw a grammar's automaton",
        // Small enough to read, and to draw.
        params: grammarParams('csv'),
      },
    },
    async ({ params, query, socket }, reply) =>
      draw(await services.registry.find(params.grammar, socket), query, reply),
  );
  app.post(
    '/v1/automaton',
    {
      schema: {
        ...automatonSchema,
        operationId: 'getAutomatonInline',
        summary: 'The same for any grammar',
        describedBody: inlineBody(),
      },
    },
    async ({ query }, reply) => draw(await posted(reply), query, reply),
  );

  app.get(
    '/v1/grammars/:grammar/analysis',
    {
      schema: {
        ...analysisSchema,
        operationId: 'analyse',
        summary: 'Find overlaps, gaps and unbounded reading ahead',
        params: GrammarParams,
      },
    },
    async ({ params, socket }, reply) =>
      sendJson(reply, compiler.run(socket, 'analyse', (await services.registry.find(params.grammar, socket)).source)),
  );
  app.post(
    '/v1/analysis',
    {
      schema: {
        ...analysisSchema,
        operationId: 'analyseInline',
        summary: 'The same for any grammar',
        describedBody: inlineBody(),
      },
    },
    async ({ socket }, reply) => sendJson(reply, compiler.run(socket, 'analyse', (await posted(reply)).source)),
  );

  app.post(
    '/v1/explain',
    {
      schema: {
        tags,
        operationId: 'explain',
        summary: 'Tell why each token won',
        querystring: query({
          offset: Type.Integer({
            minimum: 0,
            description: 'Only the token that holds this byte. The text may then be long.',
          }),
        }),
        describedBody: inlineBody('12 + 3x'),
        describedAnswers: {
          200: json('The tokens; docs/diagnostics.md explains their members.', Type.Ref('Explanation')),
          ...PROBLEMS,
        },
      },
    },
    async (request, reply) => {
      const { grammar, text } = await readJsonBody(request, services, ['grammar', 'text']);
      return sendJson(
        reply,
        compiler.run(
          request.socket,
          'explain',
          sayGrammar(reply, await services.registry.resolve(grammar, request.socket)).source,
          text,
          request.query.offset,
        ),
      );
    },
  );

  app.post(
    '/v1/compare',
    {
      schema: {
        tags,
        operationId: 'compare',
        summary: 'Decide how two patterns relate',
        describedBody: json(
          'Two patterns.',
          Type.Object({ left: Type.String(), right: Type.String() }, { examples: [{ left: '(a|b)*', right: 'a*b*' }] }),
        ),
        describedAnswers: {
          200: json('The relation of left to right, and shortest examples.', Type.Ref('Comparison')),
          ...PROBLEMS,
        },
      },
    },
    async (request, reply) => {
      const { left, right } = await readJsonBody(request, services, ['left', 'right']);
      return sendJson(reply, compiler.run(request.socket, 'compare', left, right));
    },
  );
}
