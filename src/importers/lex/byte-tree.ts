// Patterns as flex sees them: over bytes.

/** Bit n stands for byte n. */
export type ByteSet = bigint;

export function byteRange(first: number, last = first): ByteSet {
  return first > last ? 0n : (1n << BigInt(last + 1)) - (1n << BigInt(first));
}

export function bytesOf(set: ByteSet): number[] {
  const bits = set.toString(2);
  const bytes: number[] = [];
  for (let at = bits.indexOf('1'); at >= 0; at = bits.indexOf('1', at + 1)) bytes.push(bits.length - 1 - at);
  return bytes.reverse();
}

export const ALL_BYTES = byteRange(0, 0xff);
export const ASCII_BYTES = byteRange(0, 0x7f);
export const CONTINUATION_BYTES = byteRange(0x80, 0xbf);
/** Every byte that a non-ASCII character of UTF-8 can hold. */
export const HIGH_BYTES = CONTINUATION_BYTES | byteRange(0xc2, 0xf4);

/** Whether the set takes any byte of any non-ASCII character, as `.` and `[^"]` do. */
export function isWide(set: ByteSet): boolean {
  return (set & HIGH_BYTES) === HIGH_BYTES;
}

/** Definitions are shared, so these are worked out as each node is made, never by a walk. */
interface Facts {
  nullable: boolean;
  /** The bytes that can open a match. */
  first: ByteSet;
  /** The bytes that can stand later in a match. */
  later: ByteSet;
  /** The bytes that are a whole match. */
  singles: ByteSet;
  /** Holds a choice or a repeat, which is when flex takes the length to vary. */
  varies: boolean;
  /** Takes a set number of arbitrary bytes somewhere, and so tells bytes from characters. */
  countsBytes: boolean;
  /** The same, even if a loop comes next that would take the rest of a character. */
  countsBytesBeforeLoop: boolean;
  depth: number;
}

export type ByteTree = Facts &
  (
    | { kind: 'set'; set: ByteSet }
    | { kind: 'sequence'; items: ByteTree[] }
    | { kind: 'choice'; options: ByteTree[] }
    | { kind: 'repeat'; body: ByteTree; min: number; max: number }
    | { kind: 'reference'; name: string; body: ByteTree }
  );

const NO_FACTS: Facts = {
  nullable: false,
  first: 0n,
  later: 0n,
  singles: 0n,
  varies: false,
  countsBytes: false,
  countsBytesBeforeLoop: false,
  depth: 0,
};

function factsOf(tree: Facts): Facts {
  const { nullable, first, later, singles, varies, countsBytes, countsBytesBeforeLoop, depth } = tree;
  return { nullable, first, later, singles, varies, countsBytes, countsBytesBeforeLoop, depth: depth + 1 };
}

export function oneOf(set: ByteSet): ByteTree {
  return { ...NO_FACTS, kind: 'set', set, first: set, singles: set, countsBytes: isWide(set) };
}

export function withoutReferences(tree: ByteTree): ByteTree {
  return tree.kind === 'reference' ? withoutReferences(tree.body) : tree;
}

/** The least number of rounds, if the tree is a loop that takes any run of non-ASCII bytes. */
function wideLoopMinimum(tree: ByteTree | undefined): number | undefined {
  const loop = tree && withoutReferences(tree);
  return loop?.kind === 'repeat' && loop.max === Infinity && isWide(loop.body.singles) ? loop.min : undefined;
}

export function sequence(items: ByteTree[]): ByteTree {
  if (items.length === 1) return items[0];
  const facts = { ...NO_FACTS, nullable: true };
  items.forEach((item, index) => {
    facts.later |= facts.first ? item.later | item.first : item.later;
    facts.singles = (item.nullable ? facts.singles : 0n) | (facts.nullable ? item.singles : 0n);
    if (facts.nullable) facts.first |= item.first;
    facts.nullable &&= item.nullable;
    facts.varies ||= item.varies;
    facts.depth = Math.max(facts.depth, item.depth + 1);
    const nextLoop = wideLoopMinimum(items[index + 1]);
    const counts =
      nextLoop === 0 ? item.countsBytesBeforeLoop : item.countsBytes || (nextLoop === 1 && isWide(item.singles));
    facts.countsBytes ||= counts;
    facts.countsBytesBeforeLoop ||= index === items.length - 1 ? item.countsBytesBeforeLoop : counts;
  });
  return { ...facts, kind: 'sequence', items };
}

export function choice(options: ByteTree[]): ByteTree {
  if (options.length === 1) return options[0];
  const facts = { ...NO_FACTS, varies: true };
  for (const option of options) {
    facts.nullable ||= option.nullable;
    facts.first |= option.first;
    facts.later |= option.later;
    facts.singles |= option.singles;
    facts.countsBytes ||= option.countsBytes;
    facts.countsBytesBeforeLoop ||= option.countsBytesBeforeLoop;
    facts.depth = Math.max(facts.depth, option.depth + 1);
  }
  return { ...facts, kind: 'choice', options };
}

export function repeat(body: ByteTree, min: number, max: number): ByteTree {
  const facts = { ...factsOf(body), nullable: min === 0 || body.nullable, varies: true };
  if (max > 1) facts.later |= body.first;
  if (min > 1 && !body.nullable) facts.singles = 0n;
  if (max === Infinity && min <= 1 && isWide(body.singles)) facts.countsBytes = body.countsBytesBeforeLoop;
  else if (max > 1) facts.countsBytes = facts.countsBytesBeforeLoop = body.countsBytes || isWide(body.singles);
  return { ...facts, kind: 'repeat', body, min, max };
}

export function reference(name: string, body: ByteTree): ByteTree {
  return { ...factsOf(body), kind: 'reference', name, body };
}
