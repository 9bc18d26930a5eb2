// Answers as OTLP/HTTP has them: in the request's encoding, and with the statuses that an exporter acts on.
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { parseLabel } from '../../io/content-type.js';
import { MEDIA_TYPES, type MessageName, type OtlpFormat } from '../otlp/messages.js';
import { invalidParameter, problemFor, sendFailure } from './problems.js';

/** gRPC's codes, by HTTP status. */
const RPC_CODES: Record<number, number> = { 400: 3, 401: 16, 403: 7, 404: 5, 408: 4, 413: 8, 415: 3, 503: 14 };
const RPC_INTERNAL = 13;

export function formatOf({ label, headers }: FastifyRequest): OtlpFormat | undefined {
  // A request may be refused before its label is set.
  const { mediaType } = parseLabel(label ?? headers['content-type']);
  if (mediaType === MEDIA_TYPES.json) return 'json';
  return mediaType === MEDIA_TYPES.protobuf || mediaType === 'application/protobuf' ? 'protobuf' : undefined;
}

/** Fastify adds no charset to the type of a Buffer. Some exporters compare the whole header. */
export async function encoded(name: MessageName, message: object, format: OtlpFormat): Promise<Buffer> {
  if (format === 'json') return Buffer.from(JSON.stringify(message));
  const { encode } = await import('../otlp/protobuf.js');
  return encode(name, message);
}

export async function sendStatus(error: FastifyError, request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const problem = problemFor(error.validation ? invalidParameter(error.validation, request) : error, request);
  const status = problem.status === 422 ? 400 : problem.status;
  const format = formatOf(request) ?? 'json';
  const body = await encoded('Status', { code: RPC_CODES[status] ?? RPC_INTERNAL, message: problem.detail }, format);
  sendFailure({ ...problem, status }, MEDIA_TYPES[format], body, reply);
}
