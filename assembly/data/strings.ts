// Writes a field as a string, with the escapes of its format undone.
import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import {
  BACKSLASH_ESCAPES,
  FIELD_DEFAULT,
  FIELD_DEFAULT_BYTES,
  FIELD_FLAGS,
  IS_COLUMN,
  IS_JSON_MEMBER,
  PUNCTUATION_ESCAPES,
  QUOTED_ESCAPES,
} from '../../src/compiler/tables/layout';
import { APOSTROPHE, BACKSLASH, CLOSE_ARRAY, COMMA, findByte, LETTER_U, LETTER_X, QUOTE } from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { hexValue, putCharacter, unescapedByte } from '../records/escapes';
import { endOf, isPlain, putItem, shownEnd, shownStart, startOf } from '../records/shown-text';
import { fieldSpanAt } from '../records/spans';
import { repairUtf8 } from '../scan/utf8';
import { putByte, putLongText } from '../write/output';

export const MAY_HAVE_ESCAPES = BACKSLASH_ESCAPES | QUOTED_ESCAPES | PUNCTUATION_ESCAPES | IS_JSON_MEMBER | IS_COLUMN;
export const unescaped = changetype<List>(memory.data(LIST_BYTES));

/** With the comma that follows it. */
export function putString(out: i32, span: i32): i32 {
  const from = startOf(span);
  const to = endOf(span);
  const field = fieldSpanAt(span).field;
  const flags = load<i32>(field, FIELD_FLAGS);
  const preset = from === to ? load<i32>(field, FIELD_DEFAULT) : 0;
  if (preset !== 0) return putValue(out, preset, preset + load<i32>(field, FIELD_DEFAULT_BYTES));
  if (isPlain && !(flags & IS_JSON_MEMBER)) return inline.always(putItem(out, from, to));
  return flags & MAY_HAVE_ESCAPES && undoEscapes(flags, from, to)
    ? putValue(out, unescaped.start, unescaped.end)
    : putValue(out, from, to);
}

/** The same for a text that may lie anywhere. */
export function putValue(out: i32, from: i32, to: i32): i32 {
  if (from >= shownStart && to <= shownEnd) return inline.always(putItem(out, from, to));
  return putByte(putByte(putLongText(putByte(out, QUOTE), from, to), QUOTE), COMMA);
}

/** Fills `unescaped`, or returns false if the text is to stay as it is. */
export function undoEscapes(flags: i32, from: i32, to: i32): bool {
  const isQuoted = flags & (QUOTED_ESCAPES | IS_COLUMN) && from > shownStart && isQuote(byteAt(from - 1));
  if (flags & IS_COLUMN) return isQuoted && undoDoubling(from, to);
  const escapes = BACKSLASH_ESCAPES | PUNCTUATION_ESCAPES | IS_JSON_MEMBER;
  if (!(isQuoted || flags & escapes) || findByte(from, to, BACKSLASH) === to) return false;
  unescaped.cutTo(0);
  const start = unescaped.reserve(to - from + 32) + 16;
  const end = flags & PUNCTUATION_ESCAPES ? putWithoutQuoting(start, from, to) : putWithoutEscapes(start, from, to);
  if (end === 0 || !isUtf8(start, end)) return false;
  memory.copy(unescaped.start, start, end - start);
  unescaped.cutTo(end - start);
  return true;
}

function undoDoubling(from: i32, to: i32): bool {
  unescaped.cutTo(0);
  let out = unescaped.reserve(to - from);
  for (let at = from; at < to; at += 1 + i32(byteAt(at) === QUOTE && byteAt(at + 1) === QUOTE))
    out = putByte(out, byteAt(at));
  unescaped.end = out;
  return true;
}

/** \xe9 alone is a byte of some other encoding. */
function isUtf8(start: i32, end: i32): bool {
  store<u64>(start - 8, 0);
  repairUtf8(start, end, true);
  return findByte(start, end, INVALID_BYTE) === end;
}

function isQuote(byte: i32): bool {
  return byte === QUOTE || byte === APOSTROPHE;
}

function putWithoutQuoting(start: i32, from: i32, to: i32): i32 {
  let out = start;
  for (let at = from; at < to; at++) {
    const next = at + 1 < to ? byteAt(at + 1) : 0;
    if (byteAt(at) === BACKSLASH && (isQuote(next) || next === BACKSLASH || next === CLOSE_ARRAY)) at++;
    out = putByte(out, byteAt(at));
  }
  return out;
}

/** Returns 0 if a backslash starts no escape: whoever wrote "C:\new\dir" did not mean a line end. */
function putWithoutEscapes(start: i32, from: i32, to: i32): i32 {
  let out = start;
  for (let at = from; at < to; ) {
    if (byteAt(at) !== BACKSLASH) {
      out = putByte(out, byteAt(at++));
      continue;
    }
    const letter = byteAt(at + 1);
    const digits = letter === LETTER_X ? 2 : letter === LETTER_U ? 4 : 0;
    let value = digits > 0 ? hexValue(at + 2, digits) : isQuote(letter) ? letter : unescapedByte(letter);
    at += 2 + digits;
    if (at > to || value < 0 || (value === 0 && digits === 0)) return 0;
    const isHighHalf = value >> 10 === 0xd800 >> 10;
    if (isHighHalf && at + 6 <= to && byteAt(at) === BACKSLASH && byteAt(at + 1) === LETTER_U) {
      const low = hexValue(at + 2, 4);
      if (low >> 10 !== 0xdc00 >> 10) return 0;
      value = 0x10000 + ((value & 0x3ff) << 10) + (low & 0x3ff);
      at += 6;
    }
    out = letter === LETTER_X ? putByte(out, value) : putCharacter(out, value);
  }
  return out;
}
