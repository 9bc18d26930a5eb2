import type { AnyChunks, Chunks } from '../../io/chunks.js';

/** The whole input as an array, if it ends within this size. Otherwise the same chunks, still to come. */
export async function gatherIfSmall(input: Chunks, mostBytes: number): Promise<AnyChunks> {
  const rest = input[Symbol.asyncIterator]();
  const gathered: Uint8Array[] = [];
  for (let size = 0; size <= mostBytes; ) {
    const { done, value } = await rest.next();
    if (done) return gathered;
    // A chunk is good only until the next is asked for.
    gathered.push(Buffer.from(value));
    size += value.length;
  }
  return (async function* (): Chunks {
    yield* gathered;
    yield* { [Symbol.asyncIterator]: () => rest };
  })();
}
