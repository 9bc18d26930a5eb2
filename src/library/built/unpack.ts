// The tables of a built module, as text that gzips well. pack.ts writes it, and says how.
import { unpacked } from '../../compiler/regex/packed-numbers.js';

function readerOf(text: string): () => number {
  const numbers = unpacked(text);
  let at = 0;
  return () => numbers[at++];
}

/** So many of the distances that were used last have a short number. */
export const RECENT_DISTANCES = 8;

/** Moves a distance to the front of the recent ones. */
export function useDistance(recent: number[], distance: number): void {
  recent.splice(recent.indexOf(distance), 1);
  recent.unshift(distance);
}

export function unpackTables(packed: string[]): Uint8Array {
  const [values, steps, lengths, distances] = packed.map(readerOf);
  const bytes = values();
  let value = 0;
  const palette = Array.from({ length: values() }, () => (value += values()));
  const words = new Uint32Array(Math.ceil(bytes / 4));
  const recent = Array.from({ length: RECENT_DISTANCES }, (_, index) => index + 1);
  for (let at = 0, place = 0; at < words.length; ) {
    const length = lengths();
    if (length === 0) {
      const step = steps();
      place += step % 2 ? -(step + 1) / 2 : step / 2;
      words[at++] = palette[place];
      continue;
    }
    const code = distances();
    const distance = recent[code] ?? code - RECENT_DISTANCES;
    useDistance(recent, distance);
    for (const end = at + length; at < end; at++) words[at] = words[at - distance];
  }
  return new Uint8Array(words.buffer, 0, bytes);
}
