// Offsets in UTF-16 units and in code points, worked out only where someone asks, by a cursor that moves forward.

import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import { WRITE_IN_UTF16 } from '../../src/runtime/protocol';
import { CR, LF } from '../bytes';
import { textEnd, textStart } from './text';

let cursor = 0;
/** Before the cursor. */
let codePoints: i64 = 0;
let utf16Units: i64 = 0;

/** Those before the buffer. */
export function setUnits(utf16: i64, points: i64): void {
  cursor = textStart;
  utf16Units = utf16;
  codePoints = points;
}

function countUnitsTo(address: i32): void {
  let at = cursor;
  for (; at + 32 <= address && i8x16.bitmask(v128.or(v128.load(at), v128.load(at, 16))) === 0; ) at += 32;
  codePoints += at - cursor;
  utf16Units += at - cursor;
  for (; at < address; at += 16) {
    const wanted = (1 << min(address - at, 16)) - 1;
    const bytes = v128.load(at);
    const characters = popcnt(i8x16.bitmask(i8x16.gt_s(bytes, i8x16.splat(-65))) & wanted);
    // A character of four bytes is a surrogate pair.
    const opensPair = v128.andnot(i8x16.ge_u(bytes, i8x16.splat(-16)), i8x16.eq(bytes, i8x16.splat(i8(INVALID_BYTE))));
    codePoints += characters;
    utf16Units += characters + popcnt(i8x16.bitmask(opensPair) & wanted);
  }
  cursor = max(cursor, address);
}

/** In the unit that a writer's `members` ask for. */
export function unitsBefore(address: i32, members: i32): i64 {
  countUnitsTo(address);
  return members & WRITE_IN_UTF16 ? utf16Units : codePoints;
}

/** Counts the text that is about to be dropped. */
export function dropUnits(bytes: i32): void {
  countUnitsTo(textStart + bytes);
  cursor -= bytes;
}

/** For the host: the UTF-16 offset of a position in the buffer, at or after the last one asked for. */
export function utf16At(position: i32): f64 {
  countUnitsTo(textStart + position);
  return f64(utf16Units);
}

export function lastCodePoints(): f64 {
  return f64(codePoints);
}

/** The first address from here on that has a line end or is not ASCII. The search may stop anywhere from `limit` on. */
export function plainEnd(from: i32, limit: i32): i32 {
  let at = from;
  for (; at < limit; at += 16) {
    const bytes = v128.load(at);
    const lineEnds = v128.or(i8x16.eq(bytes, i8x16.splat(i8(LF))), i8x16.eq(bytes, i8x16.splat(i8(CR))));
    const stops = i8x16.bitmask(v128.or(bytes, lineEnds));
    if (stops !== 0) return at + ctz(stops);
  }
  return at;
}

/** The same for the host, in positions. */
export function plainUntil(position: i32): i32 {
  return plainEnd(textStart + position, textEnd) - textStart;
}
