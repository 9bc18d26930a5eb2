import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import { packageVersion } from '../../io/package-files.js';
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
  for (const schema of SHARED_SCHEMAS) app.addSchema(schema);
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
        description: 'Post a grammar, then post text of any size and get its tokens.',
        license: { name: 'MIT', identifier: 'MIT' },
      },
    },
    refResolver: { buildLocalReference: ({ $id }) => String($id) },
    transform({ url, schema: { describedBody, describedAnswers, ...schema } = {} }) {
      return { url, schema: { ...schema, body: describedBody, response: describedAnswers } };
    },
  });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    uiConfig: { tryItOutEnabled: true },
    theme: { title: 'maxmunch API' },
  });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
}
