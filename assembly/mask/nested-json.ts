// Finds JSON inside the strings of the view: an object, an array, or a quoted string with escapes. What is not valid,
// such as an object that was cut off, stays plain text.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  COLON,
  COMMA,
  EQUALS,
  findByte,
  isDigit,
  isLetter,
  LETTER_U,
  lanesWith,
  OPEN_ARRAY,
  OPEN_OBJECT,
  OPEN_PARENTHESIS,
  QUOTE,
  SPACE,
  SUBSTITUTE,
} from '../bytes';
import { LIST_BYTES, List, lastAtMost } from '../lists';
import { byteAt } from '../memory';
import { hexValue, unescapedByte } from '../records/escapes';
import { failedAt, items, readValue, skipSpace } from '../records/json';
import { Span } from '../records/spans';

/** Where in the view each value that was found is spelled out. */
export const extents = changetype<List>(memory.data(LIST_BYTES));
export const EXTENT_BYTES = 8;

/**
 * Adds the items of the values between two addresses, until `items` is longer than `fullLength`. Where one fails, the
 * search goes on from there, so time stays linear.
 */
export function readNestedJson(base: i32, from: i32, to: i32, level: i32, fullLength: i32): void {
  let done = from;
  let next = from;
  for (let at = nextHint(next, to); at < to; at = nextHint(next, to)) {
    next = at + 1;
    const isEscape = byteAt(at) === BACKSLASH;
    if (!isEscape && !opensValue(at)) continue;
    const start = isEscape ? openingQuoteBefore(at, done) : at;
    const itemsEnd = items.length;
    const end = start === 0 ? 0 : readValue(start, base, level, fullLength, true);
    done = next = max(next, start === 0 ? 0 : end || failedAt);
    if (end === 0) continue;
    if (!standsAlone(start, end)) {
      items.cutTo(itemsEnd);
      continue;
    }
    const extent = changetype<Span>(extents.push(EXTENT_BYTES));
    extent.start = start - base;
    extent.end = end - base;
  }
}

/** The next opening bracket or backslash. */
function nextHint(from: i32, to: i32): i32 {
  let at = from;
  for (; at < to; at += 16) {
    const bytes = v128.load(at);
    // The two opening brackets differ in this one bit.
    const brackets = lanesWith(v128.or(bytes, i8x16.splat(0x20)), OPEN_OBJECT);
    const found = i8x16.bitmask(v128.or(brackets, lanesWith(bytes, BACKSLASH)));
    if (found !== 0) return at + ctz(found);
  }
  return at;
}

function opensValue(at: i32): bool {
  const previous = byteAt(at - 1);
  const next = byteAt(skipSpace(at + 1));
  if (byteAt(at) === OPEN_OBJECT) return next === QUOTE;
  // Neither params["password"] nor [12] in the middle of a line is an array.
  if (isLetter(previous) || isDigit(previous) || previous === CLOSE_ARRAY) return false;
  return next === QUOTE || next === OPEN_OBJECT || next === OPEN_ARRAY || (previous === EDGE_BYTE && isDigit(next));
}

/** What lies between two strings, as in `a="x " b=\n c="y"`, is no string; and ["password"] = … is no array. */
function standsAlone(start: i32, end: i32): bool {
  if (byteAt(start) === QUOTE) return !isLetter(byteAt(end)) && !isDigit(byteAt(end));
  const next = byteAt(skipSpace(end));
  return byteAt(start) === OPEN_OBJECT || (next !== EQUALS && next !== COLON);
}

/** The last quote before an escape, if it stands where a string would open; or 0. */
function openingQuoteBefore(backslash: i32, floor: i32): i32 {
  let at = backslash - 1;
  while (at >= floor && byteAt(at) !== QUOTE && byteAt(at) !== EDGE_BYTE) at--;
  return at >= floor && byteAt(at) === QUOTE && mayPrecedeString(byteAt(at - 1)) ? at : 0;
}

function mayPrecedeString(byte: i32): bool {
  return (
    byte === EDGE_BYTE ||
    byte === SPACE ||
    byte === EQUALS ||
    byte === COLON ||
    byte === COMMA ||
    byte === OPEN_ARRAY ||
    byte === OPEN_PARENTHESIS
  );
}

function lastExtentFrom(position: i32): i32 {
  return lastAtMost(extents.start, extents.end, EXTENT_BYTES, offsetof<Span>('start'), position);
}

/** The end of the value that is spelled out at this offset in the view, or 0. */
export function endOfJsonAt(position: i32): i32 {
  const extent = lastExtentFrom(position);
  return extent >= extents.start && changetype<Span>(extent).end > position ? changetype<Span>(extent).end : 0;
}

/** Overwrites the values between two offsets, or only their escapes, in a copy of the view whose offsets count from `base`. */
export function blankJson(from: i32, to: i32, base: i32, isWhole: bool): void {
  for (let extent = lastExtentFrom(from - 1) + EXTENT_BYTES; extent < extents.end; extent += EXTENT_BYTES) {
    if (changetype<Span>(extent).start >= to) return;
    const start = base + changetype<Span>(extent).start;
    const end = base + changetype<Span>(extent).end;
    if (!isWhole) blankJsonEscapes(start, end);
    else if (byteAt(start) !== QUOTE) memory.fill(start, u8(SUBSTITUTE), end - start);
    // The plain end of a string stays, since it may be a name whose value follows: "CORP\\password": …
    else memory.fill(start + 1, u8(SUBSTITUTE), blankJsonEscapes(start, end) - start - 1);
  }
}

/** Overwrites each escape, also one of a string further in, such as \\n. Returns the end of the last. */
function blankJsonEscapes(start: i32, end: i32): i32 {
  let last = start + 1;
  for (let at = findByte(start, end, BACKSLASH); at < end; at = findByte(last, end, BACKSLASH)) {
    for (last = at; byteAt(last) === BACKSLASH; ) last++;
    const isClosingQuote = byteAt(last) === QUOTE && ((last - at) & 1) === 0;
    if (byteAt(last) === LETTER_U && hexValue(last + 1) >= 0) last += 5;
    else if (unescapedByte(byteAt(last)) !== 0 && !isClosingQuote) last++;
    memory.fill(at, u8(SUBSTITUTE), last - at);
  }
  return last;
}
