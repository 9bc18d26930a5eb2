// Tells a browser that a page of an allowed origin may send a request and read its answer.
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Origins } from './origins.js';

const PREFLIGHT_SECONDS = 600;

/** Sets the headers for any answer, errors included. Returns true for a preflight, which needs only an empty answer. */
export function addCorsHeaders(origins: Origins, { method, headers }: FastifyRequest, reply: FastifyReply): boolean {
  if (origins.isEmpty) return false;
  reply.header('vary', 'Origin');
  if (headers.origin === undefined || !origins.lists(headers.origin)) return false;
  reply.header('access-control-allow-origin', headers.origin);
  if (method !== 'OPTIONS' || headers['access-control-request-method'] === undefined) {
    reply.header('access-control-expose-headers', '*');
    return false;
  }
  reply.headers({
    'access-control-allow-methods': 'GET, POST, PUT, DELETE',
    'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
    'access-control-allow-private-network': 'true',
    'access-control-max-age': PREFLIGHT_SECONDS,
  });
  return true;
}
