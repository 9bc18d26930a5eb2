// Turns a field's text into the JSON of its type. A number keeps its digits, so nothing is rounded.
import {
  BOOLEAN_TYPE,
  DURATION_TYPE,
  FIELD_TIME_FORMAT,
  FIELD_TYPE,
  INTEGER_TYPE,
  TIME_TYPE,
} from '../../src/compiler/tables/layout';
import { NOT_A_BOOLEAN, NOT_A_NUMBER, NOT_AN_INTEGER } from '../../src/runtime/record-protocol';
import { MINUS, startsWith, valueOfDigits, ZERO } from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { putAscii, putByte, putBytes } from '../write/output';
import { decimal, skipDigits, skipSign, skipZeros } from './decimals';
import { convertDuration } from './durations';
import { convertTime } from './time';

export const converted = changetype<List>(memory.data(LIST_BYTES));

/** What a value can gain, such as a date the clock and the fraction beside it. */
const MOST_GROWTH = 96;
const LARGEST_EXACT: i64 = 1 << 53;
/** A 64-bit float neither overflows nor vanishes within these powers of ten. */
const MOST_MAGNITUDE = 307;
const MOST_EXPONENT_DIGITS = 4;

/** Fills `converted` and returns 0, or returns why the text is left out. */
export function convert(field: i32, from: i32, to: i32): i32 {
  converted.cutTo(0);
  converted.reserve(to - from + MOST_GROWTH);
  switch (load<i32>(field, FIELD_TYPE)) {
    case TIME_TYPE:
      return convertTime(converted, from, to, field);
    case DURATION_TYPE:
      return convertDuration(converted, from, to, load<i32>(field, FIELD_TIME_FORMAT)) ? 0 : NOT_A_NUMBER;
    case INTEGER_TYPE:
      return convertInteger(from, to) ? 0 : NOT_AN_INTEGER;
    case BOOLEAN_TYPE:
      return convertBoolean(from, to) ? 0 : NOT_A_BOOLEAN;
    default:
      return convertNumber(from, to) ? 0 : NOT_A_NUMBER;
  }
}

/** JSON has no plus sign and no leading zeros, and it needs a digit before the point. */
function putWholePart(isNegative: bool, from: i32, to: i32): i32 {
  const out = isNegative ? putByte(converted.start, MINUS) : converted.start;
  return from === to ? putByte(out, ZERO) : putBytes(out, from, to - from);
}

function convertInteger(from: i32, to: i32): bool {
  const digits = skipSign(from, to);
  if (digits === to || skipDigits(digits, to) < to) return false;
  const first = skipZeros(digits, to);
  if (to - first > 16 || (to - first === 16 && valueOfDigits(first, to) > LARGEST_EXACT)) return false;
  converted.end = putWholePart(byteAt(from) === MINUS && first < to, first, to);
  return true;
}

function convertNumber(from: i32, to: i32): bool {
  if (!decimal.read(from, to) || to - skipSign(decimal.end + 1, to) > MOST_EXPONENT_DIGITS) return false;
  if (decimal.sign !== 0 && abs(decimal.magnitude) > MOST_MAGNITUDE) return false;
  const whole = skipSign(from, to);
  const point = skipDigits(whole, to);
  const rest = point + 1 < decimal.end ? point : decimal.end;
  converted.end = putBytes(putWholePart(decimal.sign < 0, skipZeros(whole, point), point), rest, to - rest);
  return true;
}

function convertBoolean(from: i32, to: i32): bool {
  const isTrue = isWord(from, to, 'true') || isWord(from, to, 'yes') || isWord(from, to, 'on') || isWord(from, to, '1');
  const isFalse =
    isWord(from, to, 'false') || isWord(from, to, 'no') || isWord(from, to, 'off') || isWord(from, to, '0');
  converted.end = putAscii(converted.start, isTrue ? 'true' : 'false');
  return isTrue || isFalse;
}

/** In any letter case. */
function isWord(from: i32, to: i32, word: string): bool {
  return to - from === word.length && startsWith(from, word);
}
