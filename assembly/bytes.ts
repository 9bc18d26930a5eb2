// The characters that the readers and writers look for, and the vector tests that find them.
export const BACKSPACE = 0x08;
export const TAB = 0x09;
export const LF = 0x0a;
export const FORM_FEED = 0x0c;
export const CR = 0x0d;
/** Stands for what is searched elsewhere. It is no letter, digit, space or quote. */
export const SUBSTITUTE = 0x1a;
export const ESCAPE = 0x1b;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const PERCENT = 0x25;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const OPEN_PARENTHESIS = 0x28;
export const CLOSE_PARENTHESIS = 0x29;
export const STAR = 0x2a;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const SEMICOLON = 0x3b;
export const LESS_THAN = 0x3c;
export const EQUALS = 0x3d;
export const GREATER_THAN = 0x3e;
export const QUESTION_MARK = 0x3f;
export const AT_SIGN = 0x40;
export const OPEN_ARRAY = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_ARRAY = 0x5d;
export const UNDERSCORE = 0x5f;
export const LETTER_A = 0x61;
export const LETTER_B = 0x62;
export const LETTER_E = 0x65;
export const LETTER_F = 0x66;
export const LETTER_M = 0x6d;
export const LETTER_N = 0x6e;
export const LETTER_R = 0x72;
export const LETTER_T = 0x74;
export const LETTER_U = 0x75;
export const LETTER_X = 0x78;
export const OPEN_OBJECT = 0x7b;
export const BAR = 0x7c;
export const CLOSE_OBJECT = 0x7d;

/** The UTF-8 of U+00A0 and U+202F, as it is loaded. */
export const NO_BREAK_SPACE = 0xa0c2;
export const NARROW_SPACE = 0xaf80e2;

/** The one bit in which a letter differs from its capital: 'E' | LOWER_CASE is 'e'. */
export const LOWER_CASE = 0x20;

/** As an unsigned number, what lies below the range is huge, so one comparison tests both ends. */
export function isDigit(byte: i32): bool {
  return u32(byte - 0x30) < 10;
}

export function isLetter(byte: i32): bool {
  return u32((byte | 0x20) - 0x61) < 26;
}

export function isCapital(byte: i32): bool {
  return u32(byte - 0x41) < 26;
}

export function isAlphanumeric(byte: i32): bool {
  return isLetter(byte) || isDigit(byte);
}

export function isOneOf(byte: i32, bytes: string): bool {
  for (let i = 0; i < bytes.length; i++) if (byte === i32(load<u16>(changetype<i32>(bytes) + 2 * i))) return true;
  return false;
}

/** `text` is in lower case, and the bytes may be in either. */
export function startsWith(at: i32, text: string): bool {
  for (let i = 0; i < text.length; i++) {
    const byte = i32(load<u8>(at + i));
    if ((isCapital(byte) ? byte | LOWER_CASE : byte) !== i32(load<u16>(changetype<i32>(text) + 2 * i))) return false;
  }
  return true;
}

export function lanesWith(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(i8(byte)));
}

/** The first such byte from `start` on, or `end` if there is none before it. */
export function findByte(start: i32, end: i32, byte: i32): i32 {
  for (let at = start; at < end; at += 16) {
    const found = i8x16.bitmask(lanesWith(v128.load(at), byte));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

/** Reads up to 15 bytes past the ends. */
export function areEqual(a: i32, b: i32, length: i32): bool {
  for (let i = 0; i < length; i += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + i), v128.load(b + i)));
    if (differing !== 0) return i + ctz(differing) >= length;
  }
  return true;
}

/** Of at most 18 digits. */
export function valueOfDigits(from: i32, to: i32): i64 {
  let value: i64 = 0;
  for (let at = from; at < to; at++) value = 10 * value + (i32(load<u8>(at)) - ZERO);
  return value;
}
