import type { FastifyRequest } from 'fastify';
import Type, { type Static, type TSchema } from 'typebox';
import { MaxmunchError } from '../../../common/errors.js';
import type { CompiledGrammar } from '../../../compiler/compile.js';
import { DIALECTS } from '../../../importers/dialects.js';
import { readDocument, readJsonBody } from '../body.js';
import {
  content,
  Encoding,
  EXAMPLE_GRAMMAR,
  EXAMPLE_YAML,
  GRAMMAR_FORMS,
  GrammarParams,
  inlineBody,
  json,
  oneOf,
  PROBLEMS,
  query,
} from '../schemas.js';
import type { App, Services } from '../services.js';
import { preconditionOf, sayVersion } from '../versions.js';

const DEFAULT_PAGE = 100;
const tags = ['grammars'];

export const UploadQuery = query({
  from: oneOf(DIALECTS, "The body is a lex file, an ANTLR grammar, or grok's { match, patterns }, to be converted."),
  encoding: Encoding,
});

type UploadRequest = FastifyRequest & { query: Static<typeof UploadQuery> };

export function uploadBody(...otherForms: TSchema[]): object {
  return content('JSON or YAML, whatever the Content-Type.', {
    'application/json': Type.Union([...GRAMMAR_FORMS, ...otherForms], { examples: [EXAMPLE_GRAMMAR] }),
    'application/yaml': Type.String({ examples: [EXAMPLE_YAML] }),
  });
}

export function readUpload(request: UploadRequest, services: Services): Promise<string> {
  const { from, encoding } = request.query;
  return readDocument(request, services, { limit: 'grammarBytes', encoding, isLenient: from === 'flex' });
}

export async function compileUpload(
  { query, socket }: UploadRequest,
  { registry }: Services,
  text: string,
): Promise<CompiledGrammar> {
  return registry.test(await registry.compile(socket, text, query.from), socket);
}

export function infoOf({ id, source, types, stats, warnings }: CompiledGrammar): object {
  return { id, name: source.name ?? null, types, stats, warnings };
}

function fullInfoOf(compiled: CompiledGrammar): object {
  return { ...infoOf(compiled), grammar: compiled.source };
}

export function grammarRoutes(app: App, services: Services): void {
  const { catalogue } = services;

  app.post(
    '/v1/grammars',
    {
      config: { access: 'manage' },
      schema: {
        tags,
        operationId: 'createGrammar',
        summary: 'Compile and store a grammar',
        querystring: UploadQuery,
        describedBody: uploadBody(),
        describedAnswers: {
          200: json('The grammar was known.', Type.Ref('GrammarInfo')),
          201: json('The grammar is new, and stored.', Type.Ref('GrammarInfo')),
          ...PROBLEMS,
        },
      },
    },
    async (request, reply) => {
      const { grammar, isNew } = await catalogue.add(
        await compileUpload(request, services, await readUpload(request, services)),
      );
      reply.code(isNew ? 201 : 200).header('location', `/v1/grammars/${grammar.id}`);
      return infoOf(grammar);
    },
  );

  app.post(
    '/v1/check',
    {
      schema: {
        tags,
        operationId: 'checkGrammar',
        summary: 'Compile a grammar without storing it',
        querystring: Type.Object({
          from: Type.Optional(
            oneOf(
              DIALECTS,
              'The grammar is the text of a lex file or an ANTLR grammar, or grok. The answer has it converted.',
            ),
          ),
        }),
        describedBody: inlineBody(),
        describedAnswers: { 200: json('The grammar.', Type.Ref('GrammarDetails')), ...PROBLEMS },
      },
    },
    async (request) => {
      const { query, socket } = request;
      const { registry } = services;
      const { grammar } = await readJsonBody(request, services, ['grammar']);
      const compiled = await (query.from
        ? registry.compile(socket, grammar, query.from)
        : registry.resolve(grammar, socket));
      return fullInfoOf(await registry.test(compiled, socket));
    },
  );

  app.get(
    '/v1/grammars',
    {
      config: { access: 'manage' },
      schema: {
        tags,
        operationId: 'listGrammars',
        summary: 'List the stored grammars, by ID',
        querystring: query({
          limit: Type.Integer({ minimum: 1, maximum: 1000, default: DEFAULT_PAGE }),
          after: Type.String({ description: 'The `next` of the page before.' }),
        }),
        describedAnswers: { 200: json('One page.', Type.Ref('GrammarPage')), ...PROBLEMS },
      },
    },
    async ({ query }) => ({
      ...(await catalogue.list(query.limit ?? DEFAULT_PAGE, query.after)),
      named: services.registry.fixedNames.sort(),
      names: query.after === undefined ? await services.registry.holdings.names.all() : undefined,
    }),
  );

  app.get(
    '/v1/grammars/:grammar',
    {
      schema: {
        tags,
        operationId: 'getGrammar',
        summary: 'Read a grammar',
        params: GrammarParams,
        describedAnswers: {
          200: json('The grammar.', Type.Ref('GrammarDetails')),
          ...PROBLEMS,
        },
      },
    },
    async ({ params, socket }, reply) => {
      const { registry } = services;
      const found = await registry.versionOf(params.grammar);
      if (!found) return fullInfoOf(await registry.find(params.grammar, socket));
      return { ...fullInfoOf(await registry.findVersion(found, socket)), ...sayVersion(reply, found) };
    },
  );

  app.delete(
    '/v1/grammars/:grammar',
    {
      config: { access: 'manage' },
      schema: {
        tags,
        operationId: 'deleteGrammar',
        summary: 'Delete a stored grammar, or a name',
        params: Type.Object({ grammar: Type.String({ description: 'An ID or a stored name.' }) }),
        describedAnswers: { 204: { description: 'Deleted.', type: 'null' }, ...PROBLEMS },
      },
    },
    async ({ params, headers }, reply) => {
      const [user] = services.pipelines.usersOf(params.grammar);
      if (user && (await services.registry.versionOf(params.grammar)))
        throw new MaxmunchError('grammar-in-use', `The pipeline "${user.name}" uses this name.`, {
          pipeline: user.name,
        });
      await catalogue.delete(params.grammar, preconditionOf(headers));
      return reply.code(204).send();
    },
  );
}
