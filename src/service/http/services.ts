import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type { FastifyBaseLogger, FastifyInstance, FastifyReply } from 'fastify';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { SpoolSpace } from '../../io/spool.js';
import { idsOf } from '../../logs/formats/lists.js';
import type { Core } from '../core.js';
import type { Runner } from '../jobs/run.js';
import type { Metrics } from '../metrics.js';
import type { Listeners } from '../syslog/listeners.js';
import type { Keys } from './access.js';
import type { Origins } from './origins.js';

/** What the routes work with. */
export interface Services extends Core {
  spoolSpace: SpoolSpace;
  keys: Keys;
  origins: Origins;
  metrics: Metrics;
  state: { inFlight: number; isDraining: boolean; draining?: Promise<void> };
  listeners: Listeners;
}

export type App = FastifyInstance<Server, IncomingMessage, ServerResponse, FastifyBaseLogger, TypeBoxTypeProvider>;

export function sayGrammar(reply: FastifyReply, grammar: CompiledGrammar): CompiledGrammar {
  reply.header('maxmunch-grammar', idsOf(grammar));
  return grammar;
}

/** Runs a request's jobs, and stops them if its client goes away. */
export function runnerFor({ request }: FastifyReply, { threads, metrics }: Services): Runner {
  return async (job, input, send) => {
    const result = await threads.run(job, input, send, { waiter: request.raw.socket, lease: request.lease });
    if (!('isTrial' in job)) metrics.countScan(result);
    return result;
  };
}
