import Type from 'typebox';
import { parse } from 'yaml';
import { isRecord } from '../../../common/is-record.js';
import { json, PROBLEMS } from '../schemas.js';
import type { App, Services } from '../services.js';
import { preconditionOf, sayVersion } from '../versions.js';
import { compileUpload, infoOf, readUpload, UploadQuery, uploadBody } from './grammars.js';

const LONGEST_POINTER = 1000;
const tags = ['grammars'];
const params = Type.Object({ grammar: Type.String({ description: 'A name of your own.', examples: ['sums'] }) });
const Pointer = Type.Object({
  id: Type.String({ description: 'Of a stored grammar; or name@2, to go back to that.' }),
});

/** For a body that is only `{id}`. An ID may look like a number. */
function pointerIn(text: string): string | undefined {
  try {
    const body: unknown = text.length < LONGEST_POINTER && parse(text, { schema: 'failsafe', logLevel: 'error' });
    return isRecord(body) && Object.keys(body).length === 1 && typeof body.id === 'string' ? body.id : undefined;
  } catch {
    return undefined;
  }
}

export function nameRoutes(app: App, services: Services): void {
  const { catalogue, pipelines } = services;

  app.put(
    '/v1/grammars/:grammar',
    {
      config: { access: 'manage' },
      schema: {
        tags,
        operationId: 'nameGrammar',
        summary: 'Store a grammar, and point a name at it',
        params,
        querystring: UploadQuery,
        headers: Type.Object({
          'if-match': Type.Optional(Type.String({ description: 'The version or the ID that the name must be at.' })),
          'if-none-match': Type.Optional(Type.String({ description: 'With *, the name must be new.' })),
        }),
        describedBody: uploadBody(Pointer),
        describedAnswers: {
          200: json('The name has moved, or was there already.', Type.Ref('GrammarInfo')),
          201: json('The name is new.', Type.Ref('GrammarInfo')),
          ...PROBLEMS,
        },
      },
    },
    async (request, reply) => {
      const name = request.params.grammar;
      catalogue.checkName(name);
      const text = await readUpload(request, services);
      const pointer = pointerIn(text);
      const grammar = await (pointer === undefined
        ? compileUpload(request, services, text)
        : services.registry.find(pointer, request.socket));
      const moved = await catalogue.put(name, grammar, preconditionOf(request.headers));
      const behind = (await pipelines.followName(name)).map((message) => ({
        code: 'pipeline-behind',
        message,
        path: '',
      }));
      reply.code(moved.isNew ? 201 : 200).header('location', `/v1/grammars/${name}@${moved.version}`);
      return { ...infoOf(grammar), ...sayVersion(reply, moved), warnings: [...behind, ...grammar.warnings] };
    },
  );

  app.get(
    '/v1/grammars/:grammar/versions',
    {
      schema: {
        tags,
        operationId: 'listVersions',
        summary: "List a name's versions",
        description: 'Only a stored name has versions. The example of PUT /v1/grammars/{grammar} stores sums.',
        params,
        describedAnswers: { 200: json('The latest first.', Type.Ref('Versions')), ...PROBLEMS },
      },
    },
    async (request) => ({ versions: await catalogue.versions(request.params.grammar) }),
  );
}
