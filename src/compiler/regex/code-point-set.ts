/** Sorted bounds of half-open ranges: [48, 58, 65, 91] is 0-9 and A-Z. */
export type CodePointSet = readonly number[];

const CODE_POINT_END = 0x110000;

export const ANY: CodePointSet = [0, CODE_POINT_END];
export const ASCII: CodePointSet = [0, 0x80];
/** No text has them. */
export const SURROGATES: CodePointSet = [0xd800, 0xe000];

export function range(first: number, last: number = first): CodePointSet {
  return [first, last + 1];
}

/** Pairs of first and last characters: spans('09AZ__') is [0-9A-Z_]. */
export function spans(pairs: string): CodePointSet {
  const sets: CodePointSet[] = [];
  for (let i = 0; i < pairs.length; i += 2) sets.push(range(pairs.charCodeAt(i), pairs.charCodeAt(i + 1)));
  return union(sets);
}

export function* ranges(set: CodePointSet): Generator<[start: number, end: number]> {
  for (let i = 0; i < set.length; i += 2) yield [set[i], set[i + 1]];
}

export function union(sets: readonly CodePointSet[]): CodePointSet {
  if (sets.length === 1) return sets[0];
  const all = [...new Set(sets)].flatMap((set) => [...ranges(set)]).sort((a, b) => a[0] - b[0]);
  const bounds: number[] = [];
  for (const [start, end] of all) {
    const last = bounds.length - 1;
    if (last > 0 && start <= bounds[last]) bounds[last] = Math.max(bounds[last], end);
    else bounds.push(start, end);
  }
  return bounds;
}

export function complement(set: CodePointSet): CodePointSet {
  const bounds = set[0] === 0 ? set.slice(1) : [0, ...set];
  if (bounds.at(-1) === CODE_POINT_END) bounds.pop();
  else bounds.push(CODE_POINT_END);
  return bounds;
}

export function intersection(left: CodePointSet, right: CodePointSet): CodePointSet {
  return complement(union([complement(left), complement(right)]));
}

export function difference(left: CodePointSet, right: CodePointSet): CodePointSet {
  return complement(union([complement(left), right]));
}

/** How many bounds are at or below the code point: odd inside a range, even outside. */
export function boundsUpTo(set: CodePointSet, codePoint: number): number {
  let low = 0;
  let high = set.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (set[middle] <= codePoint) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function contains(set: CodePointSet, codePoint: number): boolean {
  return boundsUpTo(set, codePoint) % 2 === 1;
}

export const DIGIT = spans('09');
export const WORD = spans('09AZ__az');
export const LINE_END = spans('\n\n\r\r');
export const SPACE = spans(
  '\t\r  \u00a0\u00a0\u1680\u1680\u2000\u200a\u2028\u2029\u202f\u202f\u205f\u205f\u3000\u3000\ufeff\ufeff',
);

export const POSIX_CLASSES = new Map(
  Object.entries({
    alnum: spans('09AZaz'),
    alpha: spans('AZaz'),
    ascii: ASCII,
    blank: spans('\t\t  '),
    cntrl: spans('\0\x1f\x7f\x7f'),
    digit: DIGIT,
    graph: spans('!~'),
    lower: spans('az'),
    print: spans(' ~'),
    punct: spans('!/:@[`{~'),
    space: spans('\t\r  '),
    upper: spans('AZ'),
    word: WORD,
    xdigit: spans('09AFaf'),
  }),
);
