// The text of the record that is being written, and the pieces of JSON that are made of it.
import { COMMA, lanesWith, QUOTE, STAR } from '../bytes';
import { byteAt } from '../memory';
import { isFull, needEscapes, putByte, putBytes, putEscaped, putLongText, TEXT_SLICE } from '../write/output';
import { Span } from './spans';

/** In a template, a variable of one byte takes this many. */
export const PLACEHOLDER_BYTES = 3;
/** "<*>", as a little-endian word has it. */
export const PLACEHOLDER = 0x3e2a3c;

/** The text to write, masked or not, and the address that its spans count from. */
export let shownStart = 0;
export let shownEnd = 0;
export let spanBase = 0;
/** Even its template fits in the slack of the output buffer, with every byte escaped. */
let isShort = false;
/** The text is short, and no part of it needs an escape. */
export let isPlain = false;
export let mayHavePlaceholder = false;

/** For a text that is only read. */
export function pointAtText(start: i32, end: i32, base: i32): void {
  shownStart = start;
  shownEnd = end;
  spanBase = base;
}

export function showText(start: i32, end: i32, base: i32): void {
  pointAtText(start, end, base);
  let special = 0;
  let stars = 0;
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const inside = (1 << min(end - at, 16)) - 1;
    special |= inline.always(needEscapes(bytes)) & inside;
    stars |= i8x16.bitmask(lanesWith(bytes, STAR)) & inside;
  }
  isShort = end - start < TEXT_SLICE / PLACEHOLDER_BYTES;
  isPlain = isShort && special === 0;
  mayHavePlaceholder = stars !== 0;
}

/** A part of the text, or its template, as the inside of a JSON string. */
export function putText(out: i32, from: i32, to: i32): i32 {
  if (!isShort || isFull(out)) return putLongText(out, from, to);
  return isPlain ? inline.always(putBytes(out, from, to - from)) : inline.always(putEscaped(out, from, to));
}

export function startOf(span: i32): i32 {
  return spanBase + changetype<Span>(span).start;
}

export function endOf(span: i32): i32 {
  return spanBase + changetype<Span>(span).end;
}

/** With the comma that follows it. */
export function putItem(out: i32, from: i32, to: i32): i32 {
  const end = inline.always(putText(putByte(out, QUOTE), from, to));
  store<u16>(end, QUOTE | (COMMA << 8));
  return end + 2;
}

/** Each item has been followed by a comma, and the bracket takes the place of the last. */
export function putClosing(out: i32, bracket: i32): i32 {
  return putByte(out - i32(byteAt(out - 1) === COMMA), bracket);
}
