import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type { FastifyBaseLogger, FastifyInstance, FastifyReply } from 'fastify';
import type { SpoolSpace } from '../../io/spool.js';
import type { Core } from '../core.js';
import { type Runner, runHere } from '../jobs/run.js';
import { gatherIfSmall } from '../jobs/small-input.js';
import type { Keys } from './access.js';
import type { Metrics } from './metrics.js';
import type { Origins } from './origins.js';

/** What the routes work with. */
export interface Services extends Core {
  spoolSpace: SpoolSpace;
  keys: Keys;
  origins: Origins;
  metrics: Metrics;
  state: { inFlight: number; isDraining: boolean };
}

export type App = FastifyInstance<Server, IncomingMessage, ServerResponse, FastifyBaseLogger, TypeBoxTypeProvider>;

/** Handing less than this to a thread costs more than scanning it. */
const SMALL_BODY_BYTES = 16 * 1024;

/** Runs a request's jobs, and stops them if its client goes away. */
export function runnerFor(reply: FastifyReply, { threads, metrics }: Services): Runner {
  const { headers, socket } = reply.request.raw;
  return async (job, input, send) => {
    // A small body may unpack to a large text, whether or not it says that it is compressed.
    const maySettleHere = Number(headers['content-length']) <= SMALL_BODY_BYTES;
    const chunks =
      maySettleHere && Symbol.asyncIterator in input ? await gatherIfSmall(input, SMALL_BODY_BYTES) : input;
    let running: ReturnType<typeof runHere<typeof job>>;
    if (maySettleHere && Array.isArray(chunks)) {
      running = runHere(job, chunks, send, new SocketSignal(socket));
    } else {
      const gone = new AbortController();
      const abort = (): void => gone.abort();
      socket.once('close', abort);
      if (socket.destroyed) abort();
      running = threads.run(job, chunks, send, gone.signal).finally(() => socket.off('close', abort));
    }
    const result = await running;
    if (!('isTrial' in job) && 'bytes' in result) metrics.countScan(result);
    return result;
  };
}

/** Far cheaper to make than an AbortSignal. */
class SocketSignal {
  constructor(private readonly socket: { destroyed: boolean }) {}

  get aborted(): boolean {
    return this.socket.destroyed;
  }
}
