import type { Scan } from '../runtime/scan.js';
import type { Token } from '../runtime/token.js';
import { collectTokens } from '../runtime/tokens.js';
import { ChunkScan } from './chunk-scan.js';
import type { TokenizeOptions } from './text-types.js';
import type { Chunk, Lexer } from './types.js';

type Source = Parameters<Lexer['tokens']>[0];

/** The scan begins with the first token asked for. If the reader stops early, the source is closed. */
export async function* streamedTokens(
  source: Source,
  openScan: () => Scan,
  { unit, onSummary }: TokenizeOptions,
): AsyncGenerator<Token, void> {
  const scan = openScan();
  const chunks = new ChunkScan(scan);
  const tokensIn = function* (batches: Iterable<number>): Generator<Token> {
    for (const count of batches) {
      const tokens: Token[] = [];
      collectTokens(scan, count, tokens, unit, chunks);
      yield* tokens;
    }
  };
  try {
    for await (const chunk of chunksOf(source)) for (const token of tokensIn(chunks.write(chunk))) yield token;
    for (const token of tokensIn(chunks.end())) yield token;
    onSummary?.(chunks.summary());
  } finally {
    scan.release();
  }
}

function chunksOf(source: Source): AsyncIterable<Chunk> | Iterable<Chunk> {
  // A whole text is iterable too, by characters or by numbers.
  if (typeof source === 'string' || ArrayBuffer.isView(source)) return [source as Chunk];
  if (typeof source === 'object' && source !== null) {
    if ('getReader' in source) return readAll(source.getReader());
    if (Symbol.asyncIterator in source || Symbol.iterator in source) return source;
  }
  throw new TypeError('The source must be a stream, or an iterable of strings or Uint8Arrays.');
}

// Not every browser's streams are iterable.
async function* readAll(reader: ReadableStreamDefaultReader<Chunk>): AsyncGenerator<Chunk> {
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } finally {
    await reader.cancel();
  }
}

/** Unlike a TransformStream, this makes tokens only as they are read, however large a chunk is. */
export function tokenStream(openScan: () => Scan, options: TokenizeOptions): ReturnType<Lexer['stream']> {
  const { writable, readable: chunks } = new TransformStream<Chunk, Chunk>();
  const reader = chunks.getReader();
  const tokens = streamedTokens(readAll(reader), openScan, options);
  const readable = new ReadableStream<Token>({
    async pull(controller) {
      const { done, value } = await tokens.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    async cancel(reason) {
      // First this, since `tokens` may be waiting for a chunk that never comes.
      await reader.cancel(reason);
      await tokens.return();
    },
  });
  return { writable, readable };
}
