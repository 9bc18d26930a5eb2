import type { Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { codeOf, MaxmunchError, messageOf } from '../common/errors.js';
import { CHUNK_BYTES, type Chunks } from './chunks.js';

const CODINGS = ['gzip', 'deflate', 'br'] as const;
export type Coding = (typeof CODINGS)[number];

type Inflater = Transform & { bytesWritten: number };

// No text starts like these.
const GZIP_MAGIC = [0x1f, 0x8b, 0x08];
const OTHER_ARCHIVES = new Map([
  ['zstd', [0x28, 0xb5, 0x2f, 0xfd]],
  ['xz', [0xfd, 0x37, 0x7a, 0x58]],
  ['bzip2', [...Buffer.from('BZh91AY&SY')]],
  ['zip', [0x50, 0x4b, 0x03, 0x04]],
]);
const MAGICS = [GZIP_MAGIC, ...OTHER_ARCHIVES.values()];
const ZLIB_OPTIONS = { chunkSize: CHUNK_BYTES };

/** Reads a Content-Encoding header. */
export function codingOf(header: string | undefined): Coding | undefined {
  const name = header?.trim().toLowerCase().replace(/^x-/, '');
  if (!name || name === 'identity') return undefined;
  const coding = CODINGS.find((known) => known === name);
  if (coding) return coding;
  const message = `The Content-Encoding "${header}" is not supported. Use one of ${CODINGS.join(', ')}, or none.`;
  throw new MaxmunchError('unsupported-content-encoding', message);
}

/** The chunks as they were before compression. gzip is known by its first bytes, also where nobody has declared it. */
export async function* decompress(source: Chunks, declared: Coding | undefined): Chunks {
  const iterator = source[Symbol.asyncIterator]();
  let opening: Uint8Array = new Uint8Array(0);
  const fits = (magic: number[]): boolean => magic.every((byte, i) => i >= opening.length || opening[i] === byte);
  const opensWith = (magic: number[]): boolean => opening.length >= magic.length && fits(magic);
  const isUndecided = (): boolean =>
    (declared === 'deflate' && opening.length < 2) ||
    MAGICS.some((magic) => opening.length < magic.length && fits(magic));
  while (isUndecided()) {
    const earlier = Buffer.from(opening);
    const { done, value } = await iterator.next();
    opening = done ? earlier : earlier.length === 0 ? value : Buffer.concat([earlier, value]);
    if (done) break;
  }
  if (opening.length === 0) return;

  for (const [name, magic] of OTHER_ARCHIVES) {
    if (declared || !opensWith(magic)) continue;
    throw new MaxmunchError(
      'unsupported-content-encoding',
      `The input is compressed with ${name}. Unpack it, or use gzip.`,
    );
  }
  const all = rejoined(opening, iterator);
  const coding = declared ?? (opensWith(GZIP_MAGIC) ? 'gzip' : undefined);
  yield* coding ? inflate(all, coding, opening) : all;
}

async function* rejoined(opening: Uint8Array, rest: AsyncIterator<Uint8Array>): Chunks {
  yield opening;
  yield* { [Symbol.asyncIterator]: () => rest };
}

export function mayBeCompressed(bytes: Uint8Array): boolean {
  return MAGICS.some((magic) => magic[0] === bytes[0] && magic[1] === bytes[1]);
}

function inflaterFor(coding: Coding, [first, second]: Uint8Array): Inflater {
  if (coding === 'gzip') return createGunzip(ZLIB_OPTIONS);
  if (coding === 'br') return createBrotliDecompress(ZLIB_OPTIONS);
  // Some clients leave out the zlib header that HTTP's "deflate" calls for.
  const hasHeader = (first & 0x0f) === 8 && (first * 256 + second) % 31 === 0;
  return hasHeader ? createInflate(ZLIB_OPTIONS) : createInflateRaw(ZLIB_OPTIONS);
}

function damaged(coding: Coding, reason: string): MaxmunchError {
  return new MaxmunchError('invalid-compression', `The ${coding} data is damaged or cut short: ${reason}.`);
}

async function* inflate(source: Chunks, coding: Coding, opening: Uint8Array): Chunks {
  const inflater = inflaterFor(coding, opening);
  const feeding = feed(source, inflater, coding);
  feeding.catch((error: Error) => inflater.destroy(error));
  try {
    yield* inflater;
    await feeding;
  } catch (error) {
    throw /^(Z_|ERR__ERROR_)/.test(codeOf(error) ?? '') ? damaged(coding, messageOf(error)) : error;
  }
}

/** Writes one chunk at a time, so as to know the bytes that follow the end of the compressed data. */
async function feed(source: Chunks, inflater: Inflater, coding: Coding): Promise<void> {
  let hasEnded = false;
  for await (const chunk of source) {
    const rest: Uint8Array = hasEnded ? chunk : chunk.subarray(await write(inflater, chunk));
    // It has failed, or its reader has left.
    if (inflater.destroyed && !inflater.readableEnded) return;
    hasEnded ||= rest.length > 0;
    // Tapes and block devices pad a file with zeros, which gzip(1) ignores.
    if (rest.some((byte) => byte !== 0 || coding !== 'gzip')) throw damaged(coding, 'other bytes follow its end');
  }
  if (!hasEnded) inflater.end();
}

/** Resolves to the number of bytes that it has taken. An inflater that ends or fails may close without calling back. */
function write(inflater: Inflater, chunk: Uint8Array): Promise<number> {
  const before = inflater.bytesWritten;
  return new Promise((resolve) => {
    const settle = (): void => {
      inflater.off('close', settle);
      resolve(inflater.bytesWritten - before);
    };
    inflater.on('close', settle).write(chunk, settle);
  });
}
