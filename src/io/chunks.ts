import { type Limits, limitError } from '../common/limits.js';
import { awaitedTurn } from './turns.js';

/** A chunk of a file or a thread may be good only until the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array>;
/** Chunks that are all there already need no waiting. */
export type AnyChunks = Chunks | readonly Uint8Array[];

export const CHUNK_BYTES = 0x10000;
const LULL = new Uint8Array(0);

/** Passes the chunks on, up to a limit on their total size. */
export async function* bounded(
  source: Chunks,
  limits: Limits,
  name: 'bodyBytes' | 'grammarBytes' | 'inlineBytes',
): Chunks {
  let total = 0;
  for await (const chunk of source) {
    total += chunk.length;
    if (total > limits[name]) throw limitError('body-too-large', 'The input has', limits, name);
    yield chunk;
  }
}

export async function readAll(source: AnyChunks): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source) {
    if (chunks.push(chunk) > 1) await awaitedTurn();
  }
  return Buffer.concat(chunks);
}

export async function* chunksOf(whole: string | Uint8Array): Chunks {
  const bytes = typeof whole === 'string' ? Buffer.from(whole) : whole;
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) yield bytes.subarray(start, start + CHUNK_BYTES);
}

/** Calls back when its time is up. Returns a function that stops it. */
export type Clock = (ring: () => void) => () => void;

export const END_OF_TURN: Clock = (ring) => {
  const immediate = setImmediate(ring);
  return () => clearImmediate(immediate);
};

export function after(ms: number): Clock {
  return (ring) => {
    const timer = setTimeout(ring, ms);
    return () => clearTimeout(timer);
  };
}

/** Passes the chunks on, with one empty chunk before each that the clock does not wait for. */
export async function* withLulls(source: Chunks, clock: Clock): Chunks {
  const iterator = source[Symbol.asyncIterator]();
  let isInLull = false;
  try {
    for (;;) {
      const coming = iterator.next();
      isInLull = await isLate(coming, clock);
      if (isInLull) yield LULL;
      isInLull = false;
      const { done, value } = await coming;
      if (done) return;
      yield value;
    }
  } finally {
    // A source closes only once it has given the chunk that it is waiting for, which may be never.
    const closing = iterator.return?.();
    if (isInLull) closing?.catch(() => {});
    else await closing;
  }
}

function isLate(coming: Promise<unknown>, clock: Clock): Promise<boolean> {
  return new Promise((resolve) => {
    const stop = clock(() => resolve(true));
    const arrive = (): void => {
      stop();
      resolve(false);
    };
    coming.then(arrive, arrive);
  });
}
