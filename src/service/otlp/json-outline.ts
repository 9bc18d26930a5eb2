// Finds its way through JSON in bytes without making objects of it, and without a long wait for the end of a large value.
import { awaitedTurn } from '../../io/turns.js';
import { SMALL_BYTES } from './messages.js';

export const [QUOTE, BACKSLASH, OPEN_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('"\\{[]');
const [COMMA, COLON, CLOSE_OBJECT] = Buffer.from(',:}');
const [SPACE, TAB, CR, LF] = Buffer.from(' \t\r\n');

export const MOST_LARGE_LEVELS = 500;

/** Where a member or an element lies. An element has no name, and so starts with its value. */
export interface Place {
  start: number;
  nameEnd: number;
  valueStart: number;
  end: number;
}

export class JsonOutline {
  /** It has a large value beyond MOST_LARGE_LEVELS. */
  isTooDeep = false;
  /** Of each large object and array, by its start. */
  private readonly ends = new Map<number, number>();

  private constructor(readonly bytes: Buffer) {}

  static async of(bytes: Buffer): Promise<JsonOutline> {
    const outline = new JsonOutline(bytes);
    const starts: number[] = [];
    let depth = 0;
    for (let at = 0; at < bytes.length && bytes.length > SMALL_BYTES; await awaitedTurn()) {
      for (const stop = Math.min(at + SMALL_BYTES, bytes.length); at < stop; ) {
        const byte = bytes[at];
        if (opens(byte) && depth++ <= MOST_LARGE_LEVELS) starts.push(at);
        at = byte === QUOTE ? outline.endOfString(at) : at + 1;
        if (!closes(byte) || --depth > MOST_LARGE_LEVELS) continue;
        const start = starts.pop() ?? at;
        if (at - start <= SMALL_BYTES) continue;
        outline.ends.set(start, at);
        outline.isTooDeep ||= depth === MOST_LARGE_LEVELS;
      }
    }
    return outline;
  }

  isLarge(start: number): boolean {
    return this.ends.has(start);
  }

  skipSpace(from: number): number {
    let at = from;
    while (isSpace(this.bytes[at])) at++;
    return at;
  }

  endOf(start: number): number {
    const { bytes } = this;
    if (bytes[start] === QUOTE) return this.endOfString(start);
    let at = start;
    if (!opens(bytes[start])) {
      while (at < bytes.length && bytes[at] > SPACE && bytes[at] !== COMMA && !closes(bytes[at])) at++;
      return at;
    }
    const known = this.ends.get(start);
    if (known) return known;
    let depth = 0;
    do {
      depth += Number(opens(bytes[at])) - Number(closes(bytes[at]));
      at = bytes[at] === QUOTE ? this.endOfString(at) : at + 1;
    } while (depth > 0 && at < bytes.length);
    return at;
  }

  /** Of the object or array that opens here. Throws if what lies between them is not JSON, but does not look into them. */
  *placesIn(opening: number): Generator<Place> {
    const { bytes } = this;
    const isObject = bytes[opening] === OPEN_OBJECT;
    const closer = isObject ? CLOSE_OBJECT : CLOSE_ARRAY;
    let start = this.skipSpace(opening + 1);
    if (bytes[start] === closer) return;
    for (;;) {
      const nameEnd = isObject ? this.endOfString(this.after(QUOTE, start) - 1) : start;
      const valueStart = isObject ? this.skipSpace(this.after(COLON, nameEnd)) : start;
      const end = this.endOf(valueStart);
      if (end === valueStart) throw new SyntaxError('A value is missing.');
      yield { start, nameEnd, valueStart, end };
      if (bytes[this.skipSpace(end)] === closer) return;
      start = this.skipSpace(this.after(COMMA, end));
    }
  }

  private after(byte: number, from: number): number {
    const at = this.skipSpace(from);
    if (this.bytes[at] !== byte) throw new SyntaxError(`${String.fromCharCode(byte)} is missing.`);
    return at + 1;
  }

  private endOfString(start: number): number {
    const { bytes } = this;
    let at = start + 1;
    while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
    return at + 1;
  }
}

const opens = (byte: number): boolean => byte === OPEN_OBJECT || byte === OPEN_ARRAY;
const closes = (byte: number): boolean => byte === CLOSE_OBJECT || byte === CLOSE_ARRAY;
const isSpace = (byte: number): boolean => byte === SPACE || byte === LF || byte === CR || byte === TAB;
