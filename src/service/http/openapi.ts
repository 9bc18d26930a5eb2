import swagger from '@fastify/swagger';
import { packageVersion } from '../../io/package-files.js';
import { publishedSchema } from '../pipelines/schema.js';
import { ANSWER_SCHEMAS } from './answer-schemas.js';
import { API_INTRODUCTION } from './api-introduction.js';
import { SHARED_SCHEMAS } from './schemas.js';
import type { App } from './services.js';

declare module 'fastify' {
  /** Routes stream their own bodies and answers, so these only describe: Fastify neither validates nor serialises by them. */
  interface FastifySchema {
    describedBody?: object;
    describedAnswers?: Record<string, object>;
  }
}

/** Must come before the routes. */
export async function describeApi(app: App): Promise<void> {
  for (const schema of [...SHARED_SCHEMAS, ...ANSWER_SCHEMAS]) app.addSchema(schema);
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      components: {
        securitySchemes: {
          key: { type: 'http', scheme: 'bearer', description: 'Needed only if the server has keys.' },
        },
      },
      security: [{}, { key: [] }],
      info: {
        title: 'maxmunch',
        version: packageVersion(),
        description: API_INTRODUCTION,
        license: { name: 'MIT', identifier: 'MIT' },
      },
    },
    refResolver: { buildLocalReference: ({ $id }) => String($id) },
    transform({ url, schema: { describedBody, describedAnswers, ...schema } = {} }) {
      return { url, schema: { ...schema, body: describedBody, response: describedAnswers } };
    },
  });
  const hidden = { schema: { hide: true } };
  for (const path of ['/openapi.json', '/docs/json']) app.get(path, hidden, () => app.swagger());
  app.get('/pipelines.schema.json', hidden, (_request, reply) =>
    reply.type('application/json').send(publishedSchema()),
  );
  app.get('/docs/yaml', hidden, (_request, reply) =>
    reply.type('application/x-yaml').send(app.swagger({ yaml: true })),
  );
}
