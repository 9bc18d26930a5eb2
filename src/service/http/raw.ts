import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';

/** Reading on is a courtesy to a client whose request has failed, so it has an end. */
const LONGEST_DISCARD_MS = 60_000;

/** Takes the response from Fastify, with the status and the headers that are set so far. */
export function takeOver(reply: FastifyReply): ServerResponse {
  reply.hijack();
  for (const [name, value] of Object.entries(reply.getHeaders()))
    if (value !== undefined) reply.raw.setHeader(name, value);
  return reply.raw;
}

export function discardRest(request: IncomingMessage, onEnd: () => void): void {
  const timer = setTimeout(() => request.destroy(), LONGEST_DISCARD_MS).unref();
  request
    .once('close', () => clearTimeout(timer))
    .once('end', onEnd)
    .resume();
}
