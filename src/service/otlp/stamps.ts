// Takes a batch through the engine without its times and IDs, and puts them back after it. A span ID of 16 digits may
// well pass for a card. The engine writes one line for each that it reads, in order, so counting lines matches them up.
import { CHUNK_BYTES, type Chunks } from '../../io/chunks.js';
import { awaitedTurn } from '../../io/turns.js';
import { LF } from '../../logs/framing.js';
import type { Send } from '../../runtime/output.js';
import { joined, type OtlpBatch } from './read-request.js';

export async function* unstampedLines({ resources, scopes }: OtlpBatch): Chunks {
  let lines = '';
  for (const { resource, scope, contents } of scopes) {
    for (const content of contents) {
      lines += `{${joined(content, resources[resource], scope)}}\n`;
      if (lines.length < CHUNK_BYTES) continue;
      yield Buffer.from(lines);
      lines = '';
      await awaitedTurn();
    }
  }
  if (lines) yield Buffer.from(lines);
}

/** Gives the engine's lines their stamps on the way to `send`. Each is an object with at least the target in it. */
export function stamping({ scopes }: OtlpBatch, send: Send): Send {
  const stamps = scopes.flatMap((scope) => scope.stamps).values();
  let isAtLineStart = true;
  return (bytes) => {
    const parts: Uint8Array[] = [];
    for (let start = 0; start < bytes.length; ) {
      if (isAtLineStart) {
        const { done, value: stamp } = stamps.next();
        if (done) throw new Error('The engine has written more records than it was given.');
        parts.push(Buffer.from(stamp ? `{${stamp},` : '{'));
        start++;
      }
      const lineEnd = bytes.indexOf(LF, start);
      isAtLineStart = lineEnd >= 0;
      const end = isAtLineStart ? lineEnd + 1 : bytes.length;
      parts.push(bytes.subarray(start, end));
      start = end;
    }
    return send(Buffer.concat(parts));
  };
}
