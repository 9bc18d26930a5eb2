// Reads a length of time, such as 250ms, 1m30.5s or 00:01:30.5, and writes it as milliseconds.
import { SECONDS_FORMAT } from '../../src/compiler/tables/layout';
import { COLON, DOT, isDigit, SPACE, startsWith, ZERO } from '../bytes';
import { List } from '../lists';
import { byteAt } from '../memory';
import { putByte } from '../write/output';
import { decimal } from './decimals';

const SECOND: i64 = 1_000_000_000;
const MILLISECOND: i64 = 1_000_000;
const LONGEST: i64 = 4_000_000_000 * SECOND;
const MOST_DIGITS = 18;
const NONE: i64 = -1;

/** `format` gives the unit of a bare number. */
export function convertDuration(converted: List, from: i32, to: i32, format: i32): bool {
  let nanoseconds = NONE;
  if (!decimal.read(from, to)) nanoseconds = sumOfParts(from, to);
  else if (format >= SECONDS_FORMAT) nanoseconds = scaled(9 - 3 * (format - SECONDS_FORMAT), 1);
  if (nanoseconds < 0) return false;
  let place = MILLISECOND;
  while (place <= nanoseconds / 10) place *= 10;
  let out = converted.start;
  for (; place >= MILLISECOND || nanoseconds > 0; place /= 10) {
    if (place === MILLISECOND / 10) out = putByte(out, DOT);
    out = putByte(out, ZERO + i32(nanoseconds / place));
    nanoseconds %= place;
  }
  converted.end = out;
  return true;
}

function sumOfParts(from: i32, to: i32): i64 {
  let sum: i64 = 0;
  let colons = 0;
  for (let at = from; at < to; ) {
    let end = at;
    while (end < to && (isDigit(byteAt(end)) || byteAt(end) === DOT)) end++;
    let next = end;
    while (next < to && !isDigit(byteAt(next))) next++;
    if (!decimal.read(at, end)) return NONE;
    let part = NONE;
    if (end === to) part = colons === 2 ? scaled(9, 1) : NONE;
    else if (byteAt(end) === COLON && next === end + 1 && next < to) part = scaled(9, colons++ === 0 ? 3600 : 60);
    else if (colons === 0)
      part = withUnit(end + i32(byteAt(end) === SPACE), next - i32(next < to && byteAt(next - 1) === SPACE));
    if (part < 0 || part > LONGEST - sum) return NONE;
    sum += part;
    at = next;
  }
  return from < to ? sum : NONE;
}

function withUnit(from: i32, to: i32): i64 {
  if (isUnit(from, to, 'ms')) return scaled(6, 1);
  if (isUnit(from, to, 's')) return scaled(9, 1);
  if (isUnit(from, to, 'us') || isUnit(from, to, '\xc2\xb5s') || isUnit(from, to, '\xce\xbcs')) return scaled(3, 1);
  if (isUnit(from, to, 'ns')) return scaled(0, 1);
  if (isUnit(from, to, 'm') || isUnit(from, to, 'min')) return scaled(9, 60);
  return isUnit(from, to, 'h') ? scaled(9, 3600) : NONE;
}

/** The number that was read last, times a power of ten and a factor. No float is used, so 0.25s is exactly 250. */
function scaled(power: i32, factor: i64): i64 {
  const count = decimal.sign === 0 ? 0 : max(0, decimal.magnitude + power);
  if (decimal.sign < 0 || count > MOST_DIGITS) return NONE;
  const value = decimal.digits(0, count);
  return value > LONGEST / factor ? NONE : value * factor;
}

function isUnit(from: i32, to: i32, unit: string): bool {
  return to - from === unit.length && startsWith(from, unit);
}
