// The tables of a built module, as text that gzips well. pack.ts writes it, and says how.
const [FIRST_DIGIT, DIGITS] = [40, 26];
/** These digits say that the number goes on. Neither set has a backslash or a quote. */
const FIRST_INNER_DIGIT = 97;

export function printNumbers(numbers: number[]): string {
  return numbers
    .map((number) => {
      let [text, rest] = ['', number];
      for (; rest >= 2 * DIGITS; rest = Math.floor((rest - 2 * DIGITS) / DIGITS))
        text += String.fromCharCode(FIRST_INNER_DIGIT + (rest % DIGITS));
      return text + String.fromCharCode(FIRST_DIGIT + rest);
    })
    .join('');
}

function readerOf(text: string): () => number {
  let at = 0;
  const read = (): number => {
    const code = text.charCodeAt(at++);
    return code < FIRST_INNER_DIGIT ? code - FIRST_DIGIT : code - FIRST_INNER_DIGIT + DIGITS * (read() + 2);
  };
  return read;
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
