// A pattern may take only the date of `2025-04-01, 08:00:00`, or only the clock of `1 April 2025 08:00:00`.
// These find the other half beside the field. The host then says whether the two make a time.
import { CLOSE_ARRAY, COLON, COMMA, DOT, isDigit, isLetter, MINUS, OPEN_ARRAY, SLASH, SPACE, TAB } from '../bytes';
import { byteAt } from '../memory';
import { shownStart } from '../records/shown-text';
import { spaceBytesAt, textByte } from './shapes';

const BAR = 0x7c;
const LONGEST_GAP = 3;
const LONGEST_DATE = 24;

function isGap(byte: i32): bool {
  const isBracket = byte === OPEN_ARRAY || byte === CLOSE_ARRAY;
  return byte === SPACE || byte === TAB || byte === COMMA || byte === MINUS || byte === BAR || isBracket;
}

function digitsEnd(from: i32): i32 {
  let end = from;
  while (isDigit(textByte(end))) end++;
  return end;
}

function isClockPart(at: i32): bool {
  return textByte(at) === COLON && digitsEnd(at + 1) === at + 3;
}

/** The end of a clock that follows the date, or 0. Without seconds it could be an offset, so a lone space must precede it. */
export function endOfClockAfter(dateEnd: i32): i32 {
  let start = dateEnd + spaceBytesAt(dateEnd);
  while (start - dateEnd < LONGEST_GAP && isGap(textByte(start))) start++;
  let end = digitsEnd(start);
  if (start === dateEnd || end === start) return 0;
  if (!isClockPart(end)) return 0;
  end += 3;
  if (!isClockPart(end)) return start === dateEnd + 1 && byteAt(dateEnd) === SPACE ? end : 0;
  end += 3;
  const fractionEnd = digitsEnd(end + 1);
  // Where commas part the columns, digits after one are no fraction.
  const isCommaFraction = textByte(end) === COMMA && fractionEnd === end + 4 && byteAt(start - 1) !== COMMA;
  return isCommaFraction || (textByte(end) === DOT && fractionEnd > end + 1) ? fractionEnd : end;
}

/** The start of the text that has this many words, ends in a digit and stands right before the clock; or 0. */
export function startOfDateBefore(clockStart: i32, words: i32): i32 {
  let end = clockStart;
  while (end > shownStart && clockStart - end < LONGEST_GAP && isGap(byteAt(end - 1))) end--;
  if (end === clockStart || end === shownStart || !isDigit(byteAt(end - 1))) return 0;
  let left = words;
  let digits = 0;
  let hasYear = false;
  for (let at = end - 1; at >= shownStart && end - at <= LONGEST_DATE; at--) {
    const byte = byteAt(at);
    digits = isDigit(byte) ? digits + 1 : 0;
    if (digits === 4) hasYear = true;
    if ((isDigit(byte) || isLetter(byte)) && startsWord(at) && --left === 0) return hasYear ? at : 0;
  }
  return 0;
}

function startsWord(at: i32): bool {
  if (at === shownStart) return true;
  const before = byteAt(at - 1);
  return !isDigit(before) && !isLetter(before) && before !== MINUS && before !== DOT && before !== SLASH;
}
