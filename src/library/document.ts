// A text that is edited, with its tokens.
//
// The text is scanned as a stream of passages, and before each the scan leaves a checkpoint: where its undecided text
// begins, and its modes and levels there. All tokens before that place are decided by the text before the passage. So an
// edit is scanned from the checkpoint of its own passage, and only until a later one is found as it was:
//
//     int a;|int b = "x|y"; int c;|int d;         the bars are checkpoints, and the second is inside a string
//           └─ an edit of b ──────┘               scanned again; the second would do too, since b is before its token
import type { CompiledGrammar } from '../compiler/compile.js';
import { kindFactsOf } from '../runtime/kind-facts.js';
import type { Scan } from '../runtime/scan.js';
import type { Token } from '../runtime/token.js';
import { type Extras, sliceOf } from '../runtime/tokens.js';
import { changedRange } from './changed-range.js';
import { AT_START, isSameCheckpoint, PassageScan, TOKEN_WORDS } from './passage-scan.js';
import { advance, cutUp, type Passage, Passages } from './passages.js';
import { BYTE_ORDER_MARK } from './string-scan.js';
import type { LexedDocument, TextRange } from './text-types.js';

const PASSAGE_UNITS = 2048;

export class EditedText implements LexedDocument {
  private readonly passages = new Passages();
  /** For `convert: symbol`, whose numbers depend on all the text before: those of the first so many passages. */
  private symbols = { numbers: new Map<string, number>(), sizes: [0] };

  constructor(
    private readonly grammar: CompiledGrammar,
    private readonly openScan: () => Scan,
    text: string,
    private readonly passageUnits = PASSAGE_UNITS,
  ) {
    if (typeof text !== 'string') throw new TypeError('A document is made of a string.');
    this.passages.replace(0, 0, this.scanFrom(0, text, 0, Infinity).fresh);
  }

  get length(): number {
    return this.passages.length;
  }

  get text(): string {
    return this.passages.slice(0, this.length);
  }

  edit(from: number, to: number, insert = ''): TextRange {
    const { passages, length } = this;
    if (!Number.isInteger(from) || !Number.isInteger(to) || from < 0 || to < from || to > length)
      throw new RangeError(`An edit needs indices with 0 <= from <= to <= ${length}, and not ${from} and ${to}.`);
    if (typeof insert !== 'string') throw new TypeError('An edit inserts a string.');
    // With a unit to spare on each side, no pair comes to lie across two passages.
    const first = passages.find(from - 1);
    const { start } = passages.at(first);
    const shift = insert.length - (to - from);
    const last = passages.at(passages.find(Math.max(to, start - shift + this.passageUnits / 2)));
    const text = passages.slice(start, from) + insert + passages.slice(to, last.start + last.text.length);
    const { fresh, next } = this.scanFrom(first, text, passages.find(last.start) + 1, to + shift);
    passages.at(next - 1);
    const changed = changedRange(passages.list.slice(first, next), fresh, { from, to }, shift, length + shift);
    passages.replace(first, next - first, fresh);
    this.forgetSymbols(first);
    return changed;
  }

  tokens(from = 0, to = Infinity): Token[] {
    if (typeof from !== 'number' || typeof to !== 'number' || !(from <= to))
      throw new RangeError(`Tokens need indices with from <= to, and not ${from} and ${to}.`);
    const { passages } = this;
    const stretches: [number: number, first: number, end: number][] = [];
    // An empty token belongs to the unit that it stands before, and at the end of the text to any range that reaches it.
    const limit = to >= this.length ? Infinity : to;
    for (let number = passages.find(from - 1, true); number < passages.list.length; number++) {
      const { tokens, start, entry } = passages.at(number);
      if (number > 0 && start - entry.back >= limit) break;
      const first = firstWhere(tokens, (at) => start + tokens[at + 2] > from || start + tokens[at + 1] >= from);
      const end = firstWhere(tokens, (at) => start + tokens[at + 1] >= limit);
      if (first < end) stretches.push([number, first, end]);
    }
    const found: Token[] = [];
    for (const stretch of stretches) this.collect(...stretch, found);
    return found;
  }

  private collect(number: number, first: number, end: number, found: Token[]): void {
    const { passages, grammar } = this;
    const { types } = kindFactsOf(grammar);
    const { tokens, extras, start } = passages.at(number);
    const base = tokens[first + 1];
    // One unit more tells whether a CR ends its line.
    const text = passages.slice(start + base, Math.min(this.length, start + tokens[end - 1] + 1)).toWellFormed();
    const place = passages.placeOf(start + base);
    for (let at = first, counted = 0; at < end; at += TOKEN_WORDS) {
      const from = tokens[at + 1] - base;
      const length = tokens[at + 2] - tokens[at + 1];
      const { line, column } = advance(place, text, counted, from);
      counted = from;
      const offset = start + base + from;
      const token: Token = {
        type: types[tokens[at]],
        text: sliceOf(text, from, from + length),
        offset,
        length,
        line,
        column,
      };
      found.push(token);
      const own = extras?.[at / TOKEN_WORDS];
      if (!own) continue;
      addCopies(own, token);
      if (grammar.kinds[tokens[at]].convert === 'symbol') token.value = this.symbolsThrough(number).get(token.text);
    }
  }

  /** Scans a text in the place of the passages from `first` up to `next`, and then those that it changes. */
  private scanFrom(first: number, text: string, next: number, editEnd: number): { fresh: Passage[]; next: number } {
    const { passages } = this;
    const { list } = passages;
    const atStart = { start: 0, entry: text.charCodeAt(0) === BYTE_ORDER_MARK ? { ...AT_START, back: -1 } : AT_START };
    const { start, entry } = first > 0 ? passages.at(first) : atStart;
    const scan = this.openScan();
    try {
      const reader = new PassageScan(
        scan,
        entry,
        start,
        entry.back > 0 ? passages.slice(start - entry.back, start) : '',
      );
      const pieces = cutUp(text, this.passageUnits);
      const fresh = pieces.map((piece, index) =>
        reader.read(piece, index === pieces.length - 1 && next === list.length),
      );
      let number = next;
      for (; number < list.length; number++) {
        if (reader.start - reader.entry.back >= editEnd && isSameCheckpoint(reader.entry, list[number].entry)) break;
        fresh.push(
          Object.assign(reader.read(list[number].text, number === list.length - 1), { own: list[number].own }),
        );
      }
      return { fresh, next: number };
    } finally {
      scan.release();
    }
  }

  private symbolsThrough(last: number): Map<string, number> {
    const { numbers, sizes } = this.symbols;
    for (let number = sizes.length - 1; number <= last; number++) {
      const { tokens, start } = this.passages.at(number);
      for (let at = 0; at < tokens.length; at += TOKEN_WORDS) {
        if (this.grammar.kinds[tokens[at]].convert !== 'symbol') continue;
        const text = this.passages.slice(start + tokens[at + 1], start + tokens[at + 2]).toWellFormed();
        if (!numbers.has(text)) numbers.set(text, numbers.size);
      }
      sizes.push(numbers.size);
    }
    return numbers;
  }

  private forgetSymbols(first: number): void {
    const { numbers, sizes } = this.symbols;
    sizes.length = Math.min(sizes.length, first + 1);
    if (numbers.size > sizes[sizes.length - 1])
      for (const [text, number] of numbers) if (number >= sizes[sizes.length - 1]) numbers.delete(text);
  }
}

/** The place of the first token that passes a test, which all later ones pass too. */
function firstWhere(tokens: Int32Array, passes: (at: number) => boolean): number {
  let [low, high] = [0, tokens.length / TOKEN_WORDS];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(TOKEN_WORDS * middle)) high = middle;
    else low = middle + 1;
  }
  return TOKEN_WORDS * low;
}

/** The caller may change what it is given. */
function addCopies({ value, groups, groupSpans, channel }: Extras, token: Token): void {
  if (value !== undefined) token.value = typeof value === 'object' && value !== null ? structuredClone(value) : value;
  if (groups) token.groups = { ...groups };
  if (groupSpans) {
    const spans = Object.entries(groupSpans).map(([name, [offset, length]]) => [name, [token.offset + offset, length]]);
    token.groupSpans = Object.fromEntries(spans);
  }
  if (channel) token.channel = channel;
}
