// The ways in which a text is escaped on its way into a log. Each is read here, and nowhere in a grammar.
//
//     rsyslog  #012      printers and nginx  \n \" \x22 \042 \u0022      HTML  &quot; &#34;      URLs  %22
//
// A colour code counts as an escape for nothing, and a no-break space inside a number as one for a space.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  AMPERSAND,
  APOSTROPHE,
  BACKSLASH,
  COLON,
  CR,
  EQUALS,
  ESCAPE,
  GREATER_THAN,
  HASH,
  isAlphanumeric,
  isDigit,
  isOneOf,
  LESS_THAN,
  LETTER_E,
  LETTER_M,
  LETTER_U,
  LETTER_X,
  LF,
  lanesWith,
  NARROW_SPACE,
  NO_BREAK_SPACE,
  OPEN_ARRAY,
  PERCENT,
  QUOTE,
  SEMICOLON,
  SPACE,
  SUBSTITUTE,
  startsWith,
  TAB,
  ZERO,
} from '../bytes';
import { byteAt } from '../memory';
import { hexValue, REPLACEMENT, unescapedByte } from '../records/escapes';

/** Of several styles in one text, the first is undone first. Percent-encoding would have escaped the marks of any other. */
export const CONTROLS = 0;
export const ENTITIES = 1;
export const BACKSLASHES = 2;
export const PERCENTS = 3;
export const NOTHING = -1;

/** Of the escape that was read last: where it ends, its style, and its code point or NOTHING. */
export let escapeEnd = 0;
export let style = 0;
export let meaning = 0;

/** It is a control character other than a tab or a line end, and reads as a tab. */
let isRare = false;

const LONGEST_COLOUR = 40;
const LONGEST_LOOK_AHEAD = 256;

/** Reads the first escape from `start` on and returns its address, or `end` if there is none before it. */
export function nextEscape(start: i32, end: i32): i32 {
  for (let at = start; at < end; at += 64) {
    let found = inline.always(marksAt(at)) | (inline.always(marksAt(at + 16)) << 16);
    found |= (inline.always(marksAt(at + 32)) << 32) | (inline.always(marksAt(at + 48)) << 48);
    for (; found !== 0 && at + i32(ctz(found)) < end; found &= found - 1)
      if (readEscape(at + i32(ctz(found)))) return at + i32(ctz(found));
  }
  return end;
}

/** A bit for each of 16 bytes that may open an escape. # $ % & are neighbours, and the spaces' first bytes differ in one bit. */
function marksAt(at: i32): i64 {
  const bytes = v128.load(at);
  const signs = i8x16.le_u(i8x16.sub(bytes, i8x16.splat(i8(HASH))), i8x16.splat(i8(AMPERSAND - HASH)));
  const spaces = lanesWith(v128.or(bytes, i8x16.splat(0x20)), NARROW_SPACE & 0xff);
  const others = v128.or(lanesWith(bytes, BACKSLASH), lanesWith(bytes, ESCAPE));
  return i8x16.bitmask(v128.or(v128.or(signs, spaces), others));
}

function readEscape(at: i32): bool {
  const mark = byteAt(at);
  if (mark === ESCAPE) return readColour(at);
  if (mark > 0x7f) return readSpace(at);
  if (mark === AMPERSAND) return readEntity(at);
  if (mark === PERCENT) return readBytes(at, PERCENTS);
  if (mark === BACKSLASH) return readBytes(at, BACKSLASHES) || readBackslash(at);
  return mark === HASH && u32(octalValue(at + 1)) < u32(SPACE) && found(at + 4, CONTROLS, octalValue(at + 1));
}

function found(end: i32, inStyle: i32, codePoint: i32): bool {
  isRare = u32(codePoint) < u32(SPACE) && !isOneOf(codePoint, '\t\n\r\x1b');
  escapeEnd = end;
  style = inStyle;
  meaning = codePoint >> 11 === 0xd800 >> 11 || codePoint > 0x10ffff ? REPLACEMENT : isRare ? TAB : codePoint;
  return true;
}

function readColour(start: i32): bool {
  let at = start + 2;
  if (byteAt(start + 1) !== OPEN_ARRAY) return false;
  while (at < start + LONGEST_COLOUR && (isDigit(byteAt(at)) || byteAt(at) === SEMICOLON)) at++;
  return byteAt(at) === LETTER_M && found(at + 1, CONTROLS, NOTHING);
}

function readSpace(start: i32): bool {
  const length = load<u16>(start) === NO_BREAK_SPACE ? 2 : (load<i32>(start) & 0xffffff) === NARROW_SPACE ? 3 : 0;
  const isInNumber = length > 0 && (isDigit(byteAt(start - 1)) || isDigit(byteAt(start + length)));
  return isInNumber && found(start + length, CONTROLS, SPACE);
}

function readEntity(start: i32): bool {
  if (startsWith(start, '&quot;')) return found(start + 6, ENTITIES, QUOTE);
  if (startsWith(start, '&apos;')) return found(start + 6, ENTITIES, APOSTROPHE);
  if (startsWith(start, '&amp;')) return found(start + 5, ENTITIES, AMPERSAND);
  if (startsWith(start, '&lt;')) return found(start + 4, ENTITIES, LESS_THAN);
  if (startsWith(start, '&gt;')) return found(start + 4, ENTITIES, GREATER_THAN);
  if (byteAt(start + 1) !== HASH) return false;
  const base = startsWith(start, '&#x') ? 16 : 10;
  const first = start + (base === 16 ? 3 : 2);
  let value = 0;
  let at = first;
  for (; at < first + 6 && u32(hexValue(at, 1)) < u32(base); at++) value = base * value + hexValue(at, 1);
  return at > first && byteAt(at) === SEMICOLON && found(at + 1, ENTITIES, value);
}

function readBackslash(at: i32): bool {
  const next = byteAt(at + 1);
  if (next === LETTER_U) return hexValue(at + 2) >= 0 && found(at + 6, BACKSLASHES, hexValue(at + 2));
  if (next === LETTER_E) return byteAt(at + 2) === OPEN_ARRAY && found(at + 2, BACKSLASHES, ESCAPE);
  if (isOneOf(next, 'nrt')) return found(at + 2, BACKSLASHES, unescapedByte(next));
  if (next === AMPERSAND && readEntity(at + 1)) return false;
  return next >= SPACE && next < 0x7f && !isAlphanumeric(next) && found(at + 2, BACKSLASHES, next);
}

/** Several in a row may be the UTF-8 of one character. Otherwise a byte is its character of Latin-1. */
function readBytes(start: i32, inStyle: i32): bool {
  const width = inStyle === PERCENTS ? 3 : 4;
  const lead = byteEscapedAt(start, inStyle);
  if (lead < 0) return false;
  const length = lead < 0xc2 || lead > 0xf4 ? 1 : clz(~lead << 24);
  let codePoint = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    const byte = byteEscapedAt(start + index * width, inStyle);
    if (byte >> 6 !== 2) return found(start + width, inStyle, lead);
    codePoint = (codePoint << 6) | (byte & 0x3f);
  }
  return found(start + length * width, inStyle, length === 1 ? lead : codePoint);
}

function byteEscapedAt(at: i32, inStyle: i32): i32 {
  if (inStyle === PERCENTS) return byteAt(at) === PERCENT ? hexValue(at + 1, 2) : -1;
  if (byteAt(at) !== BACKSLASH) return -1;
  return byteAt(at + 1) === LETTER_X ? hexValue(at + 2, 2) : octalValue(at + 1);
}

/** Of three digits, up to 377; negative if they are not. */
function octalValue(start: i32): i32 {
  let value = 0;
  for (let at = start; at < start + 3; at++) {
    if (u32(byteAt(at) - ZERO) >= 8) return -1;
    value = 8 * value + byteAt(at) - ZERO;
  }
  return value <= 0xff ? value : -1;
}

/**
 * Overwrites the escapes of a text, for a search of it as it stands. A value runs on through %20, but it ends at a spelled-out
 * line end or quote. One for a letter or digit stays: no escaper writes that, so the text has it by chance.
 */
export function blankEscapes(start: i32, end: i32): void {
  for (let at = nextEscape(start, end); at < end; at = nextEscape(escapeEnd, end)) {
    if (meaning < 0x80 && isAlphanumeric(meaning)) continue;
    const isQuote = (meaning === QUOTE || meaning === APOSTROPHE) && style !== PERCENTS;
    let filler = SUBSTITUTE;
    if (isQuote || meaning === NOTHING || meaning === ESCAPE || breaks()) filler = CR;
    else if (meaning === (style === ENTITIES ? AMPERSAND : EQUALS) && style !== PERCENTS) filler = meaning;
    memory.fill(at, u8(filler), escapeEnd - at);
  }
}

/** Whether a line end or a tab is spelled out here, and is surely no part of the value before it. */
export function isBreakAt(at: i32): bool {
  return readEscape(at) && breaks();
}

/** In password=ab\ncd the password may have a backslash. It has none if a name follows, or if the text is in quotes. */
function breaks(): bool {
  if (meaning !== LF && meaning !== CR && meaning !== TAB) return false;
  if (style === CONTROLS && !isRare) return !isShortNumberAt(escapeEnd);
  if (style === BACKSLASHES && !isRare && (startsWith(escapeEnd - 4, '\\x') || !isAlphanumeric(byteAt(escapeEnd))))
    return true;
  if (meaning === CR && (startsWith(escapeEnd, '%0a') || startsWith(escapeEnd, '&#'))) return true;
  let isName = true;
  for (let at = escapeEnd; at < escapeEnd + LONGEST_LOOK_AHEAD; at++) {
    const byte = byteAt(at);
    if (isName && (byte === EQUALS || byte === COLON)) return true;
    isName = isName && (isAlphanumeric(byte) || isOneOf(byte, '_.-'));
    if (byte === EDGE_BYTE || (style !== BACKSLASHES && !isName)) return false;
    if (byte === BACKSLASH) return isOneOf(byteAt(at + 1), 'nrt"');
    if (byte === QUOTE || byte === APOSTROPHE) return !isAlphanumeric(byteAt(at + 1)) && byteAt(at - 1) !== EQUALS;
  }
  return false;
}

/** As in Summer#012345, which is more likely one word. */
function isShortNumberAt(start: i32): bool {
  let at = start;
  while (at < start + 4 && isDigit(byteAt(at))) at++;
  return at > start && (byteAt(at) === SPACE || byteAt(at) === EDGE_BYTE);
}
