import { type Limits, limitError } from '../common/limits.js';
import { awaitedTurn } from './turns.js';

/** A chunk of a file or a thread may be good only until the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array>;
/** Chunks that are all there already need no waiting. */
export type AnyChunks = Chunks | readonly Uint8Array[];

export const CHUNK_BYTES = 0x10000;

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

/** Passes the chunks on, and calls `onLull` whenever the next one does not come within this turn of the event loop. */
export function onEachLull(source: Chunks, onLull: () => Promise<void>): Chunks {
  const iterator = source[Symbol.asyncIterator]();
  const next = async (): Promise<IteratorResult<Uint8Array>> => {
    const coming = iterator.next();
    let immediate: NodeJS.Immediate | undefined;
    const lull = new Promise<undefined>((resolve) => (immediate = setImmediate(resolve, undefined)));
    const early = await Promise.race([coming, lull]);
    clearImmediate(immediate);
    try {
      if (!early) await onLull();
    } catch (error) {
      // Not awaited: the source closes only once it has given the chunk that it is waiting for.
      iterator.return?.().catch(() => {});
      throw error;
    }
    return coming;
  };
  return { [Symbol.asyncIterator]: () => ({ next, return: iterator.return?.bind(iterator) }) };
}
