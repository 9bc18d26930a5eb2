// Node's own stream for a standard output that is a file takes a short write, as on a full disk, for a whole one.
import { fstatSync, writeSync } from 'node:fs';
import type { Writable } from 'node:stream';

/** Resolves to how many of the bytes it has written. Rejects if it can write none. */
export type Writer = (bytes: Uint8Array) => Promise<number>;

export function streamWriter(stream: Writable): Writer {
  return (bytes) =>
    new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve(bytes.length))));
}

export function standardWriter(stream: Writable & { fd: number }): Writer {
  return fstatSync(stream.fd).isFile() ? async (bytes) => writeSync(stream.fd, bytes) : streamWriter(stream);
}
