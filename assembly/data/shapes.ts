// Finds the layout of a time by its shape (see src/runtime/time-protocol.ts), and keeps those that the host has worked out.

import { FIELD_KEY, FIELD_KEY_BYTES } from '../../src/compiler/tables/layout';
import { MOST_SHAPE_BYTES } from '../../src/runtime/time-protocol';
import {
  COLON,
  COMMA,
  DOT,
  isCapital,
  isDigit,
  isLetter,
  LETTER_M,
  LOWER_CASE,
  MINUS,
  NARROW_SPACE,
  NO_BREAK_SPACE,
  OPEN_ARRAY,
  OPEN_PARENTHESIS,
  PLUS,
  SLASH,
  SPACE,
  startsWith,
  UNDERSCORE,
  valueOfDigits,
  ZERO,
} from '../bytes';
import { layOutTime } from '../host';
import { byteAt, TIME_SHAPES, TIME_SHAPES_BYTES } from '../memory';
import { shownEnd, startOf } from '../records/shown-text';
import { FIELD_SPAN_BYTES, fieldSpanAt, shownSpans, shownSpansEnd } from '../records/spans';

/** An entry is a shape, a word with its lengths and format, and its layout. */
const ENTRY_BYTES = 128;
const ENTRY_KEY = MOST_SHAPE_BYTES;
const ENTRY_LAYOUT = ENTRY_KEY + 4;
const MIXER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

const LONGEST_ABBREVIATION = 5;

const shape = i32(memory.data(MOST_SHAPE_BYTES, 16));

/** The address of the layout. Its places count from `from`, and may lie beyond the field. */
export function layoutOf(from: i32, to: i32, format: i32): i32 {
  const length = min(endOfZone(to) - from, MOST_SHAPE_BYTES);
  const key = length | ((to - from) << 8) | (format << 16);
  let hash = u64(key);
  for (let i = 0; i < length; i += 16) {
    const bytes = v128.load(from + i);
    const digits = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(i8(ZERO))), i8x16.splat(10));
    const inside = i8x16.lt_s(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(i8(length - i)));
    const part = v128.and(v128.bitselect(i8x16.splat(i8(ZERO)), bytes, digits), inside);
    v128.store(shape + i, part);
    hash = rotl<u64>((hash ^ i64x2.extract_lane(part, 0)) * MIXER, 32);
    hash = rotl<u64>((hash ^ i64x2.extract_lane(part, 1)) * MIXER, 32);
  }
  // Each hash has one entry, and a new shape takes the place of the old.
  const entry = TIME_SHAPES + (i32((hash * MIXER) >>> 40) & (TIME_SHAPES_BYTES - ENTRY_BYTES));
  let isKnown = load<i32>(entry, ENTRY_KEY) === key;
  for (let i = 0; i < length && isKnown; i += 16)
    isKnown = !v128.any_true(v128.xor(v128.load(entry + i), v128.load(shape + i)));
  if (!isKnown) {
    layOutTime(shape, length, to - from, format, entry + ENTRY_LAYOUT);
    memory.copy(entry, shape, MOST_SHAPE_BYTES);
    store<i32>(entry, key, ENTRY_KEY);
  }
  return entry + ENTRY_LAYOUT;
}

/**
 * A pattern often stops before a time's zone, as in `08:00:00 AEST 2025`, so the next three words are shown to the host if
 * they could belong to it. Other words are not, since each would make another shape.
 */
function endOfZone(fieldEnd: i32): i32 {
  // Or even before a fraction, which counts only if a zone follows: in `08:00:00,1234` the digits may be another column.
  const hasFraction = (textByte(fieldEnd) === COMMA || textByte(fieldEnd) === DOT) && isDigit(textByte(fieldEnd + 1));
  let from = fieldEnd + i32(hasFraction);
  while (hasFraction && from - fieldEnd < MOST_SHAPE_BYTES && isDigit(textByte(from))) from++;
  const first = endOfZoneWord(from);
  if (first === from) return fieldEnd;
  const second = endOfZoneWord(first);
  return second === first ? first : endOfZoneWord(second);
}

function endOfZoneWord(from: i32): i32 {
  let start = from + spaceBytesAt(from);
  if (textByte(start) === OPEN_ARRAY || textByte(start) === OPEN_PARENTHESIS) start++;
  const lead = textByte(start);
  // What follows an offset tells "+03 [" from "-10 degrees".
  if (lead === PLUS || lead === MINUS) {
    if (!isDigit(textByte(start + 1))) return from;
    const end = endOfWord(start);
    return textByte(end) === SPACE && isYear(end + 1) ? end : min(end + 2, shownEnd);
  }
  if (isDigit(lead)) return isYear(start) ? start + 4 : from;

  let end = start;
  while (end - start < MOST_SHAPE_BYTES && isLetter(textByte(end))) end++;
  // am or pm
  if (end - start === 2 && (byteAt(start + 1) | LOWER_CASE) === LETTER_M) return endOfWord(end);
  if (end - start === 1 && isDottedM(end)) return end + 3;
  if (end === start || !isCapital(lead)) return from;
  const isAbbreviation = end - start <= LONGEST_ABBREVIATION && isCapital(byteAt(end - 1));
  return (isAbbreviation || textByte(end) === SLASH) && !isHostAt(start) ? endOfWord(end) : from;
}

/** A no-break space counts too: Java and Node put one before PM. */
export function spaceBytesAt(at: i32): i32 {
  if (textByte(at) < 0x80) return i32(textByte(at) === SPACE);
  return load<u16>(at) === NO_BREAK_SPACE ? 2 : (load<i32>(at) & 0xffffff) === NARROW_SPACE ? 3 : 0;
}

/** A host may be named WEST. */
function isHostAt(start: i32): bool {
  for (let span = shownSpans; span < shownSpansEnd; span += FIELD_SPAN_BYTES) {
    const field = fieldSpanAt(span).field;
    if (
      startOf(span) === start &&
      load<i32>(field, FIELD_KEY_BYTES) === 4 &&
      startsWith(load<i32>(field, FIELD_KEY), 'host')
    )
      return true;
  }
  return false;
}

/** The end of `p.m.` */
function isDottedM(at: i32): bool {
  return textByte(at) === DOT && (textByte(at + 1) | LOWER_CASE) === LETTER_M && textByte(at + 2) === DOT;
}

function isYear(start: i32): bool {
  const century = endOfWord(start) === start + 4 ? valueOfDigits(start, start + 2) : 0;
  return century === 19 || century === 20;
}

function endOfWord(from: i32): i32 {
  let end = from;
  for (; end - from < MOST_SHAPE_BYTES; end++) {
    const byte = textByte(end);
    const joins = byte === PLUS || byte === MINUS || byte === SLASH || byte === UNDERSCORE;
    if (!(isLetter(byte) || isDigit(byte) || joins || (byte === COLON && isDigit(textByte(end + 1))))) break;
  }
  return end;
}

export function textByte(at: i32): i32 {
  return at < shownEnd ? byteAt(at) : 0;
}
