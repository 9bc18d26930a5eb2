// Finds the text that closes a token of a rule with `until`. For r##"…"## that is "##, spelled out from the opening's group.
//
// The search is Knuth, Morris and Pratt's, so no byte is read twice, and it can stop at the end of a chunk. The closer
// and its table lie in the scratch space, and are made again if that has moved or been used in between.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  CLOSER_IGNORES_CASE,
  CLOSER_PART_BYTES,
  GROUP_UNSET,
  KIND_CLOSER,
  KIND_CLOSER_END,
  KIND_FLAGS,
  KIND_GROUP_COUNT,
  UNCLOSED_KIND_FIELD,
} from '../../src/compiler/tables/layout';
import { findByte, isLetter, lanesWith } from '../bytes';
import { byteAt, ensureMemory, onlyWith } from '../memory';
import { groupsOfOpening } from './groups';
import { trailStart } from './scratch';
import { countSteps } from './steps';
import { readableEnd, textStart } from './text';

export const CLOSED = 0;
export const NEVER_CLOSED = 1;
export const NOT_YET_CLOSED = 2;

const LOWER_CASE_BIT = 0x20;

/** How far the search has come, from the token's start. That is the token's length once it is over. */
export let searchedLength = 0;
let kind = 0;
let openingLength = 0;
let closerLength = 0;
let ignoresCase = false;
/** How much of the closer the last bytes spell. */
let spelled = 0;
/** The table, with the closer behind it; or 0. */
let fallbacks = 0;

export function beginCloser(record: i32, start: i32, openingEnd: i32): void {
  onlyWith(UNCLOSED_KIND_FIELD);
  kind = record;
  searchedLength = openingLength = openingEnd - start;
  ignoresCase = (load<i32>(record, KIND_FLAGS) & CLOSER_IGNORES_CASE) !== 0;
  spelled = fallbacks = 0;
  closerLength = spellCloser(start, 0);
}

/** To be called when the scratch space may be used for something else. */
export function dropCloserTable(): void {
  fallbacks = 0;
}

export function findCloser(start: i32): i32 {
  onlyWith(UNCLOSED_KIND_FIELD);
  if (closerLength === 0) return CLOSED;
  // A closer costs nothing until there is text enough to hold it.
  if (searchedLength - openingLength < closerLength && fallbacks === 0) {
    const from = start + openingLength;
    const stop = from + min(closerLength, readableEnd - from);
    const edge = findByte(start + searchedLength, stop, EDGE_BYTE);
    countSteps(edge - start - searchedLength);
    searchedLength = edge - start;
    if (edge - from < closerLength) return edge < stop ? NEVER_CLOSED : NOT_YET_CLOSED;
    searchedLength = openingLength;
  }
  if (fallbacks !== trailStart()) buildTable(start);
  return search(start);
}

function search(start: i32): i32 {
  const closer = fallbacks + 4 * closerLength;
  const from = start + searchedLength;
  let at = from;
  let length = spelled;
  while (length < closerLength) {
    if (length === 0) at = skipTo(at, byteAt(closer));
    if (at >= readableEnd || byteAt(at) === EDGE_BYTE) break;
    length = afterByte(length, folded(byteAt(at++)));
  }
  countSteps(at - from + 1);
  searchedLength = at - start;
  spelled = length;
  if (length === closerLength) return CLOSED;
  return at < readableEnd ? NEVER_CLOSED : NOT_YET_CLOSED;
}

/** The next place with this byte or an edge. */
function skipTo(from: i32, byte: i32): i32 {
  const caseBit = i8x16.splat(i8(ignoresCase && isLetter(byte) ? LOWER_CASE_BIT : 0));
  for (let at = from; at < readableEnd; at += 16) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(lanesWith(v128.or(bytes, caseBit), byte), lanesWith(bytes, EDGE_BYTE)));
    if (found !== 0) return min(at + ctz(found), readableEnd);
  }
  return readableEnd;
}

/** How much of the closer is spelled after one more byte. */
function afterByte(before: i32, byte: i32): i32 {
  const closer = fallbacks + 4 * closerLength;
  let length = before;
  while (length > 0 && byteAt(closer + length) !== byte) length = load<i32>(fallbacks + 4 * (length - 1));
  return length + i32(byteAt(closer + length) === byte);
}

function folded(byte: i32): i32 {
  return ignoresCase && isLetter(byte) ? byte | LOWER_CASE_BIT : byte;
}

function buildTable(start: i32): void {
  fallbacks = trailStart();
  const closer = fallbacks + 4 * closerLength;
  ensureMemory(closer + closerLength);
  spellCloser(start, closer);
  store<i32>(fallbacks, 0);
  for (let index = 1, length = 0; index < closerLength; index++) {
    length = afterByte(length, byteAt(closer + index));
    store<i32>(fallbacks + 4 * index, length);
  }
  countSteps(closerLength);
}

/** Returns the closer's length, and writes it unless `out` is 0. */
function spellCloser(start: i32, out: i32): i32 {
  const hasGroups = load<i32>(kind, KIND_GROUP_COUNT) > 0;
  const slots = hasGroups ? groupsOfOpening(kind, start, start + openingLength, out === 0) : 0;
  let total: i64 = 0;
  for (let part = load<i32>(kind, KIND_CLOSER); part < load<i32>(kind, KIND_CLOSER_END); part += CLOSER_PART_BYTES) {
    let from = load<i32>(part);
    let length = load<i32>(part, 4);
    if (from === 0) {
      const slot = slots + 8 * length;
      from = textStart + load<i32>(slot);
      length = load<i32>(slot) === GROUP_UNSET ? 0 : load<i32>(slot, 4) - load<i32>(slot);
    }
    for (let i = 0; out !== 0 && i < length; i++) store<u8>(out + i32(total) + i, folded(byteAt(from + i)));
    total += length;
  }
  countSteps((load<i32>(kind, KIND_CLOSER_END) - load<i32>(kind, KIND_CLOSER)) / CLOSER_PART_BYTES);
  return i32(min(total, i64(i32.MAX_VALUE)));
}
