import type { Span } from './offsets.js';

const MASK = /(<[^<>]+>)/;

/**
 * Where a character of a text lies in its masked form: one character, or the whole mask that hides it.
 * What stands between the masks is found in the text, in order.
 */
export function placeInMasked(clear: string, masked: string, index: number): Span & { isHidden: boolean } {
  const parts = masked.split(MASK);
  let [inClear, inMasked] = [0, 0];
  for (const [number, part] of parts.entries()) {
    const isHidden = number % 2 === 1 && !clear.startsWith(part, inClear);
    const end = isHidden
      ? endOfHidden(clear, inClear, parts[number + 1], number + 2 === parts.length)
      : inClear + part.length;
    if (index < end) {
      const from = inMasked + (isHidden ? 0 : index - inClear);
      return { from, to: from + (isHidden ? part.length : 1), isHidden };
    }
    [inClear, inMasked] = [end, inMasked + part.length];
  }
  return { from: masked.length, to: masked.length, isHidden: false };
}

function endOfHidden(clear: string, start: number, next: string, isLast: boolean): number {
  const end = isLast ? clear.length - next.length : clear.indexOf(next, start + 1);
  return end < 0 ? clear.length : end;
}
