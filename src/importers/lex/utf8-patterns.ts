// Finds the characters that a pattern spells byte by byte: [\xc2-\xdf][\x80-\xbf] is U+0080 to U+07FF.
import type { Budget } from '../../common/limits.js';
import {
  ASCII,
  type CodePointSet,
  complement,
  intersection,
  range,
  union,
} from '../../compiler/regex/code-point-set.js';
import {
  ASCII_BYTES,
  type ByteSet,
  type ByteTree,
  byteRange,
  bytesOf,
  CONTINUATION_BYTES,
  HIGH_BYTES,
  isWide,
  withoutReferences,
} from './byte-tree.js';

const MOST_SPELLINGS = 256;
const LONGEST_SPELLING = 8;
const MOST_CONTINUATIONS = 3;
const LAST_CODE_POINT = 0x10ffff;
const ENCODINGS = [
  { continuations: 1, leads: byteRange(0xc2, 0xdf), valid: range(0x80, 0x7ff) },
  { continuations: 2, leads: byteRange(0xe0, 0xef), valid: union([range(0x800, 0xd7ff), range(0xe000, 0xffff)]) },
  { continuations: 3, leads: byteRange(0xf0, 0xf4), valid: range(0x10000, LAST_CODE_POINT) },
];

/** One set for each byte of a text. */
type Spelling = ByteSet[];

/** The characters of a set that takes either all bytes of non-ASCII characters or none. */
export function charactersOfSet(set: ByteSet): CodePointSet | undefined {
  const ascii = bytesOf(set & ASCII_BYTES).map((byte) => range(byte));
  if (isWide(set)) return union([...ascii, complement(ASCII)]);
  return set & HIGH_BYTES ? undefined : union(ascii);
}

/** The characters that these items match together, if each of their matches is exactly one character. */
export function charactersOfItems(items: ByteTree[], budget: Budget): CodePointSet | undefined {
  const open = items.length === 2 ? leadWithAnyContinuations(items, budget) : undefined;
  if (open) return open;
  const sets: CodePointSet[] = [];
  const spellings = spellingsOfAll(items, budget);
  for (const [lead, ...rest] of spellings ?? []) {
    if (lead === undefined || lead & CONTINUATION_BYTES) return undefined;
    for (const encoding of [{ continuations: 0, leads: ASCII_BYTES, valid: ASCII }, ...ENCODINGS]) {
      if (!(lead & encoding.leads)) continue;
      if (rest.length === encoding.continuations) sets.push(decode(lead, rest, encoding, budget));
      // A continuation byte too many never matches valid text; anything else is not one whole character.
      else if (rest.length < encoding.continuations || rest[encoding.continuations] & ~CONTINUATION_BYTES)
        return undefined;
    }
  }
  return spellings && union(sets);
}

/** `[\xc0-\xff][\x80-\xbf]*` could stop inside a character, but the longest match does not. */
function leadWithAnyContinuations(items: ByteTree[], budget: Budget): CodePointSet | undefined {
  const [lead, loop] = items.map(withoutReferences);
  if (lead.kind !== 'set' || loop.kind !== 'repeat' || loop.min > 1 || loop.max < MOST_CONTINUATIONS) return undefined;
  const body = withoutReferences(loop.body);
  if (body.kind !== 'set' || body.set !== CONTINUATION_BYTES) return undefined;
  const sets = ENCODINGS.map((encoding) =>
    decode(lead.set, new Array<ByteSet>(encoding.continuations).fill(CONTINUATION_BYTES), encoding, budget),
  );
  return union(loop.min === 0 ? [...sets, charactersOfSet(lead.set & ASCII_BYTES) ?? []] : sets);
}

function decode(lead: ByteSet, rest: Spelling, encoding: (typeof ENCODINGS)[number], budget: Budget): CodePointSet {
  const payloadMask = rest.length === 0 ? 0x7f : 0x3f >> rest.length;
  let prefixes = bytesOf(lead & encoding.leads).map((byte) => byte & payloadMask);
  let width = 64 ** rest.length;
  for (const [index, set] of rest.entries()) {
    if (rest.slice(index).every((later) => (later & CONTINUATION_BYTES) === CONTINUATION_BYTES)) break;
    const payloads = bytesOf(set & CONTINUATION_BYTES).map((byte) => byte & 0x3f);
    budget.spend(200 * prefixes.length * payloads.length);
    prefixes = prefixes.flatMap((prefix) => payloads.map((payload) => prefix * 64 + payload));
    width /= 64;
  }
  budget.spend(1000 + 200 * prefixes.length);
  const starts = prefixes.map((prefix) => prefix * width).filter((start) => start <= LAST_CODE_POINT);
  return intersection(
    union(starts.map((start) => range(start, Math.min(start + width - 1, LAST_CODE_POINT)))),
    encoding.valid,
  );
}

function spellingsOfAll(items: ByteTree[], budget: Budget): Spelling[] | undefined {
  let spellings: Spelling[] = [[]];
  for (const item of items) {
    const endings = spellingsOf(item, budget);
    if (!endings || spellings.length * endings.length > MOST_SPELLINGS) return undefined;
    budget.spend(100 * spellings.length * endings.length);
    spellings = spellings.flatMap((start) => endings.map((ending) => [...start, ...ending]));
    if (spellings.some(({ length }) => length > LONGEST_SPELLING)) return undefined;
  }
  return spellings;
}

/** Every way to match the tree, or nothing if there are too many. */
function spellingsOf(tree: ByteTree, budget: Budget): Spelling[] | undefined {
  budget.spend(100);
  if (tree.kind === 'set') return [[tree.set]];
  if (tree.kind === 'reference') return spellingsOf(tree.body, budget);
  if (tree.kind === 'sequence') return spellingsOfAll(tree.items, budget);
  const alternatives = tree.kind === 'choice' ? tree.options.map((option) => [option]) : [];
  if (tree.kind === 'repeat') {
    const onlyContinues = !((tree.first | tree.later) & ~CONTINUATION_BYTES);
    const max = onlyContinues ? Math.min(tree.max, Math.max(tree.min, MOST_CONTINUATIONS)) : tree.max;
    if (max > LONGEST_SPELLING) return undefined;
    for (let count = tree.min; count <= max; count++) alternatives.push(new Array<ByteTree>(count).fill(tree.body));
  }
  const spellings: Spelling[] = [];
  for (const items of alternatives) {
    const more = spellingsOfAll(items, budget);
    if (!more || spellings.push(...more) > MOST_SPELLINGS) return undefined;
  }
  return spellings;
}
