// A document's text, in passages of a few thousand units. An edit replaces one or two, and the places of the later ones
// are worked out again only when they are asked for.
import type { Extras } from '../runtime/tokens.js';
import { isHighSurrogate, isLowSurrogate } from './chunk-encoder.js';
import { BYTE_ORDER_MARK } from './string-scan.js';

const [LF, CR] = [0x0a, 0x0d];

/** How a scan stands when it has read all that is before a passage, and nothing of it. */
export interface Checkpoint {
  /** So many units before the passage are in no token yet. */
  back: number;
  /** The byte before those, and the kernel's modes and levels there. */
  before: number;
  state: Uint8Array;
}

export interface Passage {
  text: string;
  entry: Checkpoint;
  /** Those that reading it decides: the kind, start and end of each. The last two count from the passage's start. */
  tokens: Int32Array;
  /** By the number of the token. The offsets of its `groupSpans` count from its own start. */
  extras?: (Extras | undefined)[];
  /** Good only once `Passages` has given its number. */
  start: number;
  /** Its lines, as counted from line 0 and column 0; and those at its start. */
  own?: LinePlace;
  first?: LinePlace;
}

export interface LinePlace {
  line: number;
  column: number;
}

/** Moves a place over a stretch of a text. Lines end at LF, CRLF or CR, and a column is a code point. */
export function advance(place: LinePlace, text: string, from: number, to: number): LinePlace {
  let { line, column } = place;
  for (let at = from; at < to; at++) {
    const unit = text.charCodeAt(at);
    column++;
    if (unit > CR && unit < 0xdc00) continue;
    if (unit === LF || (unit === CR && text.charCodeAt(at + 1) !== LF)) {
      line++;
      column = 1;
    } else if (isLowSurrogate(unit) && isHighSurrogate(text.charCodeAt(at - 1))) column--;
  }
  place.line = line;
  place.column = column;
  return place;
}

/** Into pieces of at least about this size, and never inside a CRLF or a surrogate pair. */
export function cutUp(text: string, size: number): string[] {
  const pieces: string[] = [];
  let start = 0;
  while (text.length - start >= 2 * size) {
    let end = start + size;
    const [last, next] = [text.charCodeAt(end - 1), text.charCodeAt(end)];
    if ((last === CR && next === LF) || (isHighSurrogate(last) && isLowSurrogate(next))) end++;
    if (end === text.length) break;
    pieces.push(text.slice(start, end));
    start = end;
  }
  return [...pieces, text.slice(start)];
}

export class Passages {
  list: Passage[] = [];
  length = 0;
  /** So many have the right `start`, and the right `first`. */
  private placed = 0;
  private lined = 0;

  /** The number of the last that starts at or before this index; or with `ofTokens`, whose tokens may. */
  find(index: number, ofTokens = false): number {
    const { list } = this;
    const startOf = ({ start, entry }: Passage): number => (ofTokens ? start - entry.back : start);
    while (this.placed < list.length && (this.placed === 0 || startOf(list[this.placed - 1]) <= index))
      this.at(this.placed);
    let [low, high] = [0, this.placed - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (startOf(list[middle]) <= index) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  at(number: number): Passage {
    const { list } = this;
    for (; this.placed <= number; this.placed++) {
      const earlier = this.placed > 0 ? list[this.placed - 1] : undefined;
      list[this.placed].start = earlier ? earlier.start + earlier.text.length : 0;
    }
    return list[number];
  }

  slice(from: number, to: number): string {
    let text = '';
    for (let number = this.find(from); text.length < to - from; number++) {
      const passage = this.at(number);
      text += passage.text.slice(Math.max(0, from - passage.start), to - passage.start);
    }
    return text;
  }

  placeOf(index: number): LinePlace {
    const { list } = this;
    const number = this.find(index);
    for (; this.lined <= number; this.lined++) {
      const earlier = this.lined > 0 ? list[this.lined - 1] : undefined;
      if (!earlier?.first) {
        list[0].first = { line: 1, column: list[0].text.charCodeAt(0) === BYTE_ORDER_MARK ? 0 : 1 };
        continue;
      }
      earlier.own ??= advance({ line: 0, column: 0 }, earlier.text, 0, earlier.text.length);
      const { first, own } = earlier;
      list[this.lined].first = { line: first.line + own.line, column: own.column + (own.line > 0 ? 0 : first.column) };
    }
    const { text, start, first } = list[number];
    return advance({ line: 0, column: 0, ...first }, text, 0, index - start);
  }

  replace(first: number, count: number, fresh: Passage[]): void {
    const { list } = this;
    for (let number = first; number < first + count; number++) this.length -= list[number].text.length;
    for (const { text } of fresh) this.length += text.length;
    if (fresh.length !== count) this.list = list.slice(0, first).concat(fresh, list.slice(first + count));
    else for (const [index, passage] of fresh.entries()) list[first + index] = passage;
    this.placed = Math.min(this.placed, first);
    this.lined = Math.min(this.lined, first);
  }
}
