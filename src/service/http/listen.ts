import type { FastifyListenOptions } from 'fastify';
import { MaxmunchError, messageOf } from '../../common/errors.js';

/** Resolves to the URL. An address that cannot be had is the operator's mistake. */
export function listen(
  app: { listen(options: FastifyListenOptions): Promise<string> },
  { host, port }: FastifyListenOptions,
): Promise<string> {
  return app.listen({ host, port }).catch((error: unknown) => {
    throw new MaxmunchError('invalid-setting', `Cannot listen (see --host and --port): ${messageOf(error)}`);
  });
}
