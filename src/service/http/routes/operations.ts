import Type from 'typebox';
import { MaxmunchError } from '../../../common/errors.js';
import { content, json, PROBLEMS } from '../schemas.js';
import type { App, Services } from '../services.js';

const common = { tags: ['operations'], security: [] };
const OK = { 200: json('It is.', Type.Object({ status: Type.Literal('ok') })) };

/** `checkReady` throws if there is a further reason not to be ready. */
export function operationRoutes(
  app: App,
  { metrics, state }: Pick<Services, 'metrics' | 'state'>,
  checkReady?: () => void,
): void {
  app.get(
    '/healthz',
    { schema: { ...common, operationId: 'health', summary: 'Whether the process is alive', describedAnswers: OK } },
    () => ({ status: 'ok' }),
  );

  app.get(
    '/readyz',
    {
      schema: {
        ...common,
        operationId: 'ready',
        summary: 'Whether it takes requests',
        describedAnswers: { ...OK, ...PROBLEMS },
      },
    },
    () => {
      if (state.isDraining) throw new MaxmunchError('shutting-down', 'This server is shutting down.');
      checkReady?.();
      return { status: 'ok' };
    },
  );

  app.get(
    '/metrics',
    {
      schema: {
        ...common,
        operationId: 'metrics',
        summary: 'Metrics for Prometheus',
        describedAnswers: { 200: content('In the text format.', { 'text/plain': Type.String() }) },
      },
    },
    (_request, reply) => {
      reply.type(metrics.contentType);
      return metrics.text();
    },
  );
}
