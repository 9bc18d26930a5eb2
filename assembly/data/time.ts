// Reads a time by its layout, and writes it as RFC 3339 in UTC.
import { FIELD_TIME_FORMAT, FIELD_ZONE } from '../../src/compiler/tables/layout';
import { AMBIGUOUS_DATE, AMBIGUOUS_ZONE, INCOMPLETE_TIME, NOT_A_TIME } from '../../src/runtime/record-protocol';
import {
  ASKS_FOR_OFFSET,
  COUNTS_FROM_EPOCH,
  DAY_PLACE,
  FRACTION_PLACE,
  HOUR_PLACE,
  IS_AM,
  IS_PM,
  IS_WEST,
  LAYOUT_FAULT,
  LAYOUT_FLAGS,
  LAYOUT_ZONE,
  MAY_SWAP_DAY,
  MINUTE_PLACE,
  MONTH_PLACE,
  MOST_SHAPE_BYTES,
  NAMED_MONTH,
  NAMED_OFFSET,
  NO_OFFSET,
  OFFSET_HOURS_PLACE,
  OFFSET_MINUTES_PLACE,
  SECOND_PLACE,
  YEAR_PLACE,
} from '../../src/runtime/time-protocol';
import { DOT, LETTER_A, MINUS, SPACE, valueOfDigits, ZERO } from '../bytes';
import { zoneOffset } from '../host';
import { List } from '../lists';
import { byteAt, DIGITS } from '../memory';
import { now } from '../records/settings';
import { fillDigits, putAscii, putByte, putBytes } from '../write/output';
import { DAY_SECONDS, dateOf, dayNumberOf, isDate } from './calendar';
import { endOfClockAfter, startOfDateBefore } from './halves';
import { layoutOf, textByte } from './shapes';

/** A time without a year may lie this far ahead, as clocks and zones differ. */
const MOST_DAYS_AHEAD = 7;
/** As in POSIX, 69 is 1969 and 68 is 2068. */
const FIRST_SHORT_YEAR = 69;
const MOST_DATE_WORDS = 3;
const LEAP_YEAR = 2000;
/** The years 0 to 9999, in days since 1970. */
const FIRST_DAY = -719528;
const LAST_DAY = 2932896;

/** A place in a layout is an offset and a number of digits: in "31/01/2026" the year's is `6 | 4 << DIGITS_SHIFT`. */
const OFFSET_MASK = 0xff;
const DIGITS_SHIFT = 8;

let layout = 0;
let text = 0;
let zonedField = 0;
/** Of the time that has been read: since 1970 in UTC, whether its second is the 60th, and the digits of its fraction. */
export let seconds: i64 = 0;
let isLeapSecond = false;
export let fraction = 0;
export let fractionDigits = 0;

/** Adds the time to the list, which has room for it, and returns 0; or returns why it is left out. */
export function convertTime(list: List, from: i32, to: i32, field: i32): i32 {
  const fault = readTime(from, to, field);
  if (fault === 0) list.end = putTime(list.end);
  return fault;
}

/** `field` has the format and the zone, unless it is 0. */
export function readTime(from: i32, to: i32, field: i32): i32 {
  if (to - from > MOST_SHAPE_BYTES) return NOT_A_TIME;
  const format = field === 0 ? 0 : load<i32>(field, FIELD_TIME_FORMAT);
  zonedField = field !== 0 && load<i32>(field, FIELD_ZONE) !== 0 ? field : 0;
  layout = layoutOf(from, to, format);
  text = from;
  isLeapSecond = false;
  if (word(LAYOUT_FAULT) === INCOMPLETE_TIME && !findOtherHalf(from, to, format)) return INCOMPLETE_TIME;
  if (word(LAYOUT_FAULT) !== 0) return word(LAYOUT_FAULT);
  if (word(LAYOUT_FLAGS) & COUNTS_FROM_EPOCH) seconds = digitsAt(SECOND_PLACE);
  else {
    const fault = readDateAndClock();
    if (fault !== 0) return fault;
  }
  fraction = text + (word(FRACTION_PLACE) & OFFSET_MASK);
  fractionDigits = word(FRACTION_PLACE) >> DIGITS_SHIFT;
  return seconds < i64(FIRST_DAY) * DAY_SECONDS || seconds >= i64(LAST_DAY + 1) * DAY_SECONDS ? NOT_A_TIME : 0;
}

/** In place of `readTime`. */
export function setTime(sinceEpoch: i64, digits: i32, digitCount: i32): void {
  seconds = sinceEpoch;
  isLeapSecond = false;
  fraction = digits;
  fractionDigits = digitCount;
}

function findOtherHalf(from: i32, to: i32, format: i32): bool {
  if (isWholeTime(from, endOfClockAfter(to), format)) return true;
  for (let words = MOST_DATE_WORDS; words > 0; words--)
    if (isWholeTime(startOfDateBefore(from, words), to, format) && word(YEAR_PLACE) >> DIGITS_SHIFT === 4) return true;
  return false;
}

/** Takes up the layout of this text, if both its ends were found. */
function isWholeTime(from: i32, to: i32, format: i32): bool {
  if (from === 0 || to === 0 || to - from > MOST_SHAPE_BYTES) return false;
  layout = layoutOf(from, to, format);
  text = from;
  return word(LAYOUT_FAULT) !== NOT_A_TIME && word(LAYOUT_FAULT) !== INCOMPLETE_TIME;
}

function word(number: i32): i32 {
  return load<i32>(layout + 4 * number);
}

function digitsAt(place: i32): i64 {
  const start = text + (word(place) & OFFSET_MASK);
  if (word(place) >> DIGITS_SHIFT === 2) return 10 * (byteAt(start) - ZERO) + (byteAt(start + 1) - ZERO);
  return inline.always(valueOfDigits(start, start + (word(place) >> DIGITS_SHIFT)));
}

function numberAt(place: i32): i32 {
  return i32(inline.always(digitsAt(place)));
}

function readDateAndClock(): i32 {
  const flags = word(LAYOUT_FLAGS);
  let month = word(NAMED_MONTH) + numberAt(MONTH_PLACE);
  let day = numberAt(DAY_PLACE);
  if (flags & MAY_SWAP_DAY && month !== day) {
    if (max(month, day) <= 12) return AMBIGUOUS_DATE;
    const larger = max(month, day);
    month = min(month, day);
    day = larger;
  }
  if (!isDate(LEAP_YEAR, month, day)) return NOT_A_TIME;
  const year = readYear(month, day);

  let hour = numberAt(HOUR_PLACE);
  if (flags & (IS_AM | IS_PM)) {
    if (hour > 12 && flags & IS_AM) return NOT_A_TIME;
    if (hour <= 12) hour = (hour % 12) + (flags & IS_PM ? 12 : 0);
  }
  const minute = numberAt(MINUTE_PLACE);
  const second = numberAt(SECOND_PLACE);
  if (!isDate(year, month, day) || hour > 23 || minute > 59 || second > 60) return NOT_A_TIME;
  isLeapSecond = second === 60;
  seconds = i64(dayNumberOf(year, month, day)) * DAY_SECONDS + 3600 * hour + 60 * minute + min(second, 59);
  const fault = subtractOffset();
  return fault === 0 && isLeapSecond && (seconds + 1) % DAY_SECONDS !== 0 ? NOT_A_TIME : fault;
}

function readYear(month: i32, day: i32): i32 {
  const digits = word(YEAR_PLACE) >> DIGITS_SHIFT;
  const given = numberAt(YEAR_PLACE);
  if (digits > 0) return digits > 2 ? given : given + (given < FIRST_SHORT_YEAR ? 2000 : 1900);
  const latest = dateOf(i32(now / DAY_SECONDS) + MOST_DAYS_AHEAD);
  let year = latest / 10000 - i32(100 * month + day > latest % 10000);
  while (!isDate(year, month, day)) year--;
  return year;
}

/** Brings `seconds` to UTC. Returns 0, or a fault: the host gives one as NO_OFFSET plus its number. */
function subtractOffset(): i32 {
  if (word(LAYOUT_FLAGS) & ASKS_FOR_OFFSET) {
    const offset = zoneOffset(word(LAYOUT_ZONE), f64(seconds), zonedField);
    seconds -= offset;
    return max(offset - NO_OFFSET, 0);
  }
  const hours = numberAt(OFFSET_HOURS_PLACE);
  const minutes = numberAt(OFFSET_MINUTES_PLACE);
  if (hours >= 10 && isCount(text + (word(OFFSET_HOURS_PLACE) & OFFSET_MASK))) return AMBIGUOUS_ZONE;
  seconds -= word(NAMED_OFFSET) + (3600 * hours + 60 * minutes) * (word(LAYOUT_FLAGS) & IS_WEST ? -1 : 1);
  return hours > 18 || minutes > 59 ? NOT_A_TIME : 0;
}

/** As in `08:00:00 -1000 items left`. Few logs are written that far west, and no count starts with a zero. */
function isCount(digits: i32): bool {
  const isNegative = byteAt(digits - 1) === MINUS && byteAt(digits - 2) === SPACE;
  return isNegative && textByte(digits + 4) === SPACE && u32(textByte(digits + 5) - LETTER_A) < 26;
}

/** The time that has been read, in quotes. */
export function putTime(start: i32): i32 {
  const sinceFirstDay = u64(seconds - i64(FIRST_DAY) * DAY_SECONDS);
  const days = sinceFirstDay / DAY_SECONDS;
  const date = u32(dateOf(i32(days) + FIRST_DAY));
  const secondOfDay = u32(sinceFirstDay - days * DAY_SECONDS);
  fillDigits();
  let out = inline.always(putAscii(inline.always(putAscii(start, '"0000-00-00T')), '00:00:00'));
  store<i32>(start, load<i32>(4 * (date / 10000), DIGITS), 1);
  setTwoDigits(start + 6, (date / 100) % 100);
  setTwoDigits(start + 9, date % 100);
  setTwoDigits(start + 12, secondOfDay / 3600);
  setTwoDigits(start + 15, (secondOfDay / 60) % 60);
  setTwoDigits(start + 18, (secondOfDay % 60) + u32(isLeapSecond));
  if (fractionDigits > 0) out = putBytes(putByte(out, DOT), fraction, fractionDigits);
  return inline.always(putAscii(out, 'Z"'));
}

function setTwoDigits(at: i32, value: u32): void {
  store<u16>(at, load<u16>(4 * value, DIGITS + 2));
}
