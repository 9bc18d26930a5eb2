// A name's version as an entity tag.
import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyReply } from 'fastify';
import { MaxmunchError } from '../../common/errors.js';
import type { Precondition, Version } from '../registry/names.js';

/** Sets the ETag, and returns the members for the answer. */
export function sayVersion(reply: FastifyReply, { name, version }: Version): Pick<Version, 'name' | 'version'> {
  reply.header('etag', `"${version}"`);
  return { name, version };
}

/** A tag may also be the ID, and may lack its quotes. A proxy that compresses makes it weak. */
function matches(header: string, current?: Version): boolean {
  const tags = header.split(',').map((tag) => tag.trim().replace(/^(?:W\/)?"(.*)"$/, '$1'));
  return current !== undefined && ['*', `${current.version}`, current.id].some((own) => tags.includes(own));
}

export function preconditionOf(headers: IncomingHttpHeaders): Precondition | undefined {
  const { 'if-match': wanted, 'if-none-match': unwanted } = headers;
  if (wanted === undefined && unwanted === undefined) return undefined;
  return (current) => {
    const isUnmatched = wanted !== undefined && !matches(wanted, current);
    if (!isUnmatched && !(unwanted !== undefined && matches(unwanted, current))) return;
    const state = current ? `The name is at version ${current.version}` : 'The name has no version';
    const message = `${state}, which ${isUnmatched ? 'If-Match does not allow' : 'If-None-Match forbids'}.`;
    throw new MaxmunchError('precondition-failed', message, { version: current?.version, id: current?.id });
  };
}
