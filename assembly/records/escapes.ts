// Undoes the escapes of a JSON string.
import {
  BACKSLASH,
  BACKSPACE,
  CR,
  FORM_FEED,
  isDigit,
  LETTER_B,
  LETTER_F,
  LETTER_N,
  LETTER_R,
  LETTER_T,
  LETTER_U,
  LF,
  lanesWith,
  QUOTE,
  SLASH,
  TAB,
} from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';

/** Where one escape has ended, in the unescaped text and in its source. From there on the two run side by side. */
@unmanaged
export class Escape {
  decoded: i32;
  source: i32;
}

export const ESCAPE_BYTES = 8;
export const escapes = changetype<List>(memory.data(LIST_BYTES));

export const REPLACEMENT = 0xfffd;

/** What a backslash and this letter stand for; 0 for u, and for a letter that makes no escape. */
export function unescapedByte(letter: i32): i32 {
  switch (letter) {
    case QUOTE:
    case BACKSLASH:
    case SLASH:
      return letter;
    case LETTER_B:
      return BACKSPACE;
    case LETTER_F:
      return FORM_FEED;
    case LETTER_N:
      return LF;
    case LETTER_R:
      return CR;
    case LETTER_T:
      return TAB;
    default:
      return 0;
  }
}

/** Of so many hex digits; negative if they are not. */
export function hexValue(start: i32, digits: i32 = 4): i32 {
  let value = 0;
  for (let at = start; at < start + digits; at++) {
    const byte = byteAt(at);
    if (!isDigit(byte) && u32((byte | 0x20) - 0x61) >= 6) return -1;
    // In lower case, a is 0x61, which is 0x57 + 10.
    value = 16 * value + (isDigit(byte) ? byte - 0x30 : (byte | 0x20) - 0x57);
  }
  return value;
}

/** Copies the inside of a valid string, and returns the end of the copy. It is never longer. */
export function putUnescaped(start: i32, from: i32, to: i32): i32 {
  return putNotingEscapes(start, from, to, 0, 0);
}

/** The same, and unless `outBase` is 0 it adds each escape to `escapes`, counted from the two bases. */
export function putNotingEscapes(start: i32, from: i32, to: i32, outBase: i32, sourceBase: i32): i32 {
  let out = start;
  let at = from;
  while (at < to) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const span = min(to - at, 16);
    const plain = ctz(i8x16.bitmask(lanesWith(bytes, BACKSLASH)) | (1 << span));
    out += plain;
    at += plain;
    if (plain === span) continue;

    let codePoint = unescapedByte(byteAt(at + 1));
    at += 2;
    if (codePoint === 0) {
      codePoint = hexValue(at);
      at += 4;
      // \ud83d\ude00 is one character in two halves, of ten bits each. A half by itself reads as U+FFFD.
      const isHighHalf = codePoint >> 10 === 0xd800 >> 10;
      const low = isHighHalf && byteAt(at) === BACKSLASH && byteAt(at + 1) === LETTER_U ? hexValue(at + 2) : 0;
      if (low >> 10 === 0xdc00 >> 10) {
        codePoint = 0x10000 + ((codePoint & 0x3ff) << 10) + (low & 0x3ff);
        at += 6;
      } else if (codePoint >> 11 === 0xd800 >> 11) codePoint = REPLACEMENT;
    }
    out = putCharacter(out, codePoint);
    if (outBase !== 0) noteEscape(out - outBase, at - sourceBase);
  }
  return out;
}

export function noteEscape(decoded: i32, source: i32): void {
  const noted = changetype<Escape>(escapes.push(ESCAPE_BYTES));
  noted.decoded = decoded;
  noted.source = source;
}

/** As UTF-8. The low byte of `0xff80 >> continuations` is the first byte's prefix: C0, E0 or F0. */
export function putCharacter(out: i32, codePoint: i32): i32 {
  const continuations = i32(codePoint >= 0x80) + i32(codePoint >= 0x800) + i32(codePoint >= 0x10000);
  store<u8>(out, (continuations === 0 ? 0 : 0xff80 >> continuations) | (codePoint >> (6 * continuations)));
  for (let i = 1; i <= continuations; i++) store<u8>(out + i, 0x80 | ((codePoint >> (6 * (continuations - i))) & 0x3f));
  return out + 1 + continuations;
}
