// A route is a path without its query, and with <*> for each segment that is a number or an ID.
import {
  DOT,
  findByte,
  HASH,
  isDigit,
  isLetter,
  LETTER_A,
  LOWER_CASE,
  MINUS,
  PERCENT,
  QUESTION_MARK,
  SLASH,
  ZERO,
} from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { PLACEHOLDER, PLACEHOLDER_BYTES } from '../records/shown-text';
import { putBytes } from '../write/output';

export const route = changetype<List>(memory.data(LIST_BYTES));

const SHORTEST_HEX = 8;
const FEWEST_DIGITS = 3;
const SHORTEST_TOKEN = 16;

/** Fills `route`. Returns false for what has no path, such as the host and port of a CONNECT. */
export function routeOf(from: i32, to: i32): bool {
  const end = findByte(from, findByte(from, to, QUESTION_MARK), HASH);
  let at = findByte(from, end, SLASH);
  if (at > from && at < end && byteAt(at + 1) === SLASH) at = findByte(at + 2, end, SLASH);
  if (at >= end) return false;
  route.cutTo(0);
  let out = route.reserve(2 * (end - at) + PLACEHOLDER_BYTES);
  // Most segments have no digit, and are copied together.
  for (let digit = findDigit(at, end); digit < end; digit = findDigit(digit, end)) {
    let start = digit;
    while (byteAt(start - 1) !== SLASH) start--;
    digit = findByte(digit, end, SLASH);
    const stemEnd = endOfStem(start, digit);
    if (!isId(start, stemEnd)) continue;
    out = putBytes(out, at, start - at);
    store<i32>(out, PLACEHOLDER);
    out += PLACEHOLDER_BYTES;
    at = stemEnd;
  }
  route.end = putBytes(out, at, end - at);
  return true;
}

function findDigit(from: i32, end: i32): i32 {
  for (let at = from; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.lt_u(i8x16.sub(v128.load(at), i8x16.splat(i8(ZERO))), i8x16.splat(10)));
    if (found !== 0) return at + ctz(found);
  }
  return end;
}

/** 17.json keeps its ending. */
function endOfStem(start: i32, end: i32): i32 {
  const dot = findByte(start, end, DOT);
  return dot + 1 < end && isLetter(byteAt(dot + 1)) ? dot : end;
}

/** 1311, a UUID, ord_48213 and cus_NffrFeUfNV2Hib, but not v2, oauth2 or summer-sale-2025. */
function isId(start: i32, end: i32): bool {
  let digits = 0;
  let letters = 0;
  let hexLetters = 0;
  let breaks = 0;
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    digits += i32(isDigit(byte));
    letters += i32(isLetter(byte));
    hexLetters += i32(u32((byte | LOWER_CASE) - LETTER_A) < 6);
    breaks += i32(byte === MINUS || byte === DOT || byte === PERCENT);
  }
  const length = end - start;
  if (digits === 0 || letters === 0) return digits > 0;
  if (letters === hexLetters && length >= SHORTEST_HEX) return true;
  return (
    (digits >= FEWEST_DIGITS && 2 * digits >= letters && breaks <= 1) || (breaks === 0 && length >= SHORTEST_TOKEN)
  );
}
