// The buffer that the writers fill, and the pieces of JSON that they are made of. Each `put` takes the address to
// write at and returns the address after what it wrote. It may scribble on the 16 bytes behind that.
import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import { OUTPUT_BYTES } from '../../src/runtime/protocol';
import { BACKSLASH, CR, LF, lanesWith, QUOTE, TAB, ZERO } from '../bytes';
import { drainOutput } from '../host';
import { byteAt, DIGITS } from '../memory';

const FOUR_ZEROS = 0x30303030;
const REPLACEMENT_IN_UTF8 = 0xbdbfef;

/** Escaped, this much text still fits in the slack of the buffer. */
export const TEXT_SLICE = 0x8000;

let outputStart = 0;
/** Counts what the host has taken in the middle of a record. */
export let drainedBytes = 0;
export let outputEnd = 0;
/** The first token of the batch that is not written in full. */
export let nextToken = 0;

export function resetOutput(address: i32): void {
  outputStart = outputEnd = address;
}

export function rewindBatch(): void {
  nextToken = 0;
}

export function noteProgress(end: i32, token: i32): void {
  outputEnd = end;
  nextToken = token;
}

export function setOutputEnd(end: i32): void {
  outputEnd = end;
}

export function isFull(end: i32): bool {
  return end - outputStart >= OUTPUT_BYTES;
}

export function outputAddress(): i32 {
  return outputStart;
}

export function outputLength(): i32 {
  return outputEnd - outputStart;
}

/** For the host, which empties the buffer and also writes to it. */
export function setOutputLength(length: i32): void {
  outputEnd = outputStart + length;
}

export function tokensWritten(): i32 {
  return nextToken;
}

export function putByte(out: i32, byte: i32): i32 {
  store<u8>(out, byte);
  return out + 1;
}

/** For a constant of at most 16 ASCII characters, which the language stores as UTF-16. */
export function putAscii(out: i32, text: string): i32 {
  const units = changetype<usize>(text);
  v128.store(out, i8x16.narrow_i16x8_u(v128.load(units), v128.load(units, 16)));
  return out + text.length;
}

export function putBytes(out: i32, from: i32, length: i32): i32 {
  for (let i = 0; i < length; i += 16) v128.store(out + i, v128.load(from + i));
  return out + length;
}

/** Of 16-bit words. */
export function putLowBytes(out: i32, words: i32, count: i32): i32 {
  for (let i = 0; i < count; i += 16) {
    v128.store(out + i, i8x16.narrow_i16x8_u(v128.load(words + 2 * i), v128.load(words + 2 * i, 16)));
  }
  return out + count;
}

export function fillDigits(): void {
  if (load<i32>(DIGITS) !== 0) return;
  for (let n = 0; n < 10000; n++) {
    const digits = (n / 1000) | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24);
    store<i32>(n << 2, digits | FOUR_ZEROS, DIGITS);
  }
}

export function putNumber(out: i32, value: u64): i32 {
  if (value >= 10000) return putLargeNumber(out, value);
  const digits = load<i32>(i32(value) << 2, DIGITS);
  // In "0042" the XOR clears the bytes of the zeros, which come lowest. The extra bit keeps the last digit of "0000".
  const leadingZeros = ctz((digits ^ FOUR_ZEROS) | 0x1000000) >> 3;
  store<i32>(out, digits >>> (8 * leadingZeros));
  return out + 4 - leadingZeros;
}

function putLargeNumber(out: i32, value: u64): i32 {
  const high = value / 10000;
  const end = putNumber(out, high);
  store<i32>(end, load<i32>(i32(value - high * 10000) << 2, DIGITS));
  return end + 4;
}

/** A bit for each of these bytes that cannot stand in a JSON string as it is. */
export function needEscapes(bytes: v128): i32 {
  // Adding 1 brings INVALID_BYTE down next to the control characters.
  const unprintable = i8x16.le_u(i8x16.add(bytes, i8x16.splat(1)), i8x16.splat(0x20));
  return i8x16.bitmask(v128.or(unprintable, v128.or(lanesWith(bytes, QUOTE), lanesWith(bytes, BACKSLASH))));
}

/** Puts text as the inside of a JSON string, which takes up to six times the room. */
export function putEscaped(start: i32, from: i32, to: i32): i32 {
  let out = start;
  for (let at = from; at < to; at += 16) {
    const bytes = v128.load(at);
    const span = min(to - at, 16);
    v128.store(out, bytes);
    // After each escape the rest is copied again behind it, and `out` moves by the growth: `out + offset` is still the place
    // for the byte at `at + offset`.
    for (let found = inline.always(needEscapes(bytes)) & ((1 << span) - 1); found !== 0; found &= found - 1) {
      const offset = ctz(found);
      const byte = byteAt(at + offset);
      const end = byte === QUOTE ? putByte(putByte(out + offset, BACKSLASH), QUOTE) : putEscape(out + offset, byte);
      v128.store(end, v128.load(at + offset + 1));
      out = end - offset - 1;
    }
    out += span;
  }
  return out;
}

/** Like putEscaped for a text of any length, by having the host drain the buffer whenever it is full. */
export function putLongText(start: i32, from: i32, to: i32): i32 {
  let out = start;
  let at = from;
  do {
    if (isFull(out)) out = drain(out);
    out = inline.always(putEscaped(out, at, min(to, at + TEXT_SLICE)));
    at += TEXT_SLICE;
  } while (at < to);
  return out;
}

/** The same for bytes that need no escapes. */
export function putLongBytes(start: i32, from: i32, to: i32): i32 {
  let out = start;
  let at = from;
  do {
    if (isFull(out)) out = drain(out);
    out = inline.always(putBytes(out, at, min(to - at, TEXT_SLICE)));
    at += TEXT_SLICE;
  } while (at < to);
  return out;
}

function drain(out: i32): i32 {
  outputEnd = out;
  drainedBytes += outputLength();
  drainOutput();
  return outputEnd;
}

export function putReplacement(out: i32): i32 {
  store<i32>(out, REPLACEMENT_IN_UTF8);
  return out + 3;
}

function putEscape(out: i32, byte: i32): i32 {
  switch (byte) {
    case BACKSLASH:
      return putByte(putByte(out, BACKSLASH), byte);
    case LF:
      return putAscii(out, '\\n');
    case CR:
      return putAscii(out, '\\r');
    case TAB:
      return putAscii(out, '\\t');
    case INVALID_BYTE:
      return putReplacement(out);
    default:
      return putByte(putByte(putAscii(out, '\\u00'), ZERO + (byte >> 4)), '0123456789abcdef'.charCodeAt(byte & 15));
  }
}
