// What every request passes through: its ID, its origin, its key, admission, the watch for a stalled client, the log and the metrics.
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { MaxmunchError } from '../../common/errors.js';
import { limitError } from '../../common/limits.js';
import { type Lease, UNCOUNTED } from '../memory.js';
import { addCorsHeaders } from './cors.js';
import type { App, Services } from './services.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Its share of the memory budget, until it has been answered. */
    lease: Lease;
  }
}

const REQUEST_ID = 'x-request-id';
/** nginx's status for a client that has left. It is only logged and counted. */
const CLIENT_GONE = 499;

/** The playground and the docs are the same on every server, so DNS rebinding learns nothing from them. */
const PUBLIC_FILES = /^\/($|playground\/|docs($|\/)|(openapi|pipelines\.schema)\.json$)/;

/** A client's own ID is kept if it is harmless in a log. */
export function requestId({ headers }: IncomingMessage): string {
  const given = headers[REQUEST_ID];
  return typeof given === 'string' && /^[\w.:-]{1,128}$/.test(given) ? given : randomUUID();
}

export function addGate(app: App, services: Services): void {
  const { keys, limits, memory, metrics, origins, state } = services;
  app.decorateRequest('lease');
  metrics.add({ requests_in_flight: { help: 'Admitted requests under way.', read: () => state.inFlight } });

  const admissionRefusal = (): MaxmunchError | undefined => {
    if (state.isDraining)
      return new MaxmunchError('shutting-down', 'This server is shutting down. Send the request again.');
    return state.inFlight < limits.requests
      ? undefined
      : limitError('overloaded', 'There would be', limits, 'requests');
  };

  const watch = (
    request: FastifyRequest,
    reply: FastifyReply,
    route: string | undefined,
    isWork: boolean,
    isAdmitted: boolean,
  ): void => {
    const start = performance.now();
    const { socket } = request.raw;
    request.lease = isAdmitted ? memory.lease() : UNCOUNTED;
    if (isAdmitted) {
      state.inFlight++;
      // A silent connection is the client's fault only if it is not reading. An Upload watches for one that is not sending.
      reply.raw.on('timeout', () =>
        socket.writableLength > 0 || socket.writableEnded
          ? socket.destroy()
          : socket.setTimeout(1000 * limits.idleSeconds),
      );
    }
    // The answer to a pipelined request has no socket yet, and so hears nothing of its closing.
    const isPipelined = !reply.raw.socket;
    let isOver = false;
    const finish = (): void => {
      if (isOver) return;
      isOver = true;
      // A connection that stays open would otherwise keep every pipelined request.
      if (isPipelined) socket.off('close', finish);
      if (isAdmitted) state.inFlight--;
      request.lease.close();
      const ms = performance.now() - start;
      const status = reply.raw.headersSent ? reply.raw.statusCode : CLIENT_GONE;
      metrics.countRequest(route ? request.method : 'other', route ?? 'other', status, ms / 1000);
      // Neither the query, the headers nor the body: any of them may hold a secret.
      const entry = {
        method: request.method,
        route,
        status,
        ms: Math.round(10 * ms) / 10,
        complete: reply.raw.writableFinished,
      };
      request.log[isWork ? 'info' : 'debug'](entry, 'request');
    };
    reply.raw.on('close', finish);
    if (isPipelined) socket.setMaxListeners(0).once('close', finish);
  };

  app.addHook('onRequest', (request, reply, done) => {
    const { url, config } = request.routeOptions;
    const access = config.access ?? (url?.startsWith('/v1/') ? 'tokenize' : 'open');
    const isWork = access !== 'open';
    const isExposed = keys.isOpen(access) && !PUBLIC_FILES.test(url ?? '');
    const refusal =
      origins.refusal(request, isExposed) ??
      (isWork ? (keys.refusal(access, request.headers.authorization) ?? admissionRefusal()) : undefined);
    reply.header(REQUEST_ID, request.id);
    watch(request, reply, url, isWork, isWork && !refusal);
    if (addCorsHeaders(origins, request, reply)) reply.code(204).send();
    else done(refusal);
  });
}
