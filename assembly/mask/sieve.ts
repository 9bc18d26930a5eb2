// Finds the few places where a search has to look, in one walk without branches for all its types.
//
// A search could begin a match at every byte. The sieve follows all those attempts at once: its state is the set of
// their states. There can be very many such sets, so only those that the text calls for are built. For each byte the
// walk leaves a mark that says whose matches end before it, and whether every earlier attempt is over.
//
// Where a set would be too large or there is no room for it, the rest of that string is marked as if it all matched.
// So is every string where the DFA is lazy, since its states do not last.
// The marks thus never decide what is masked, only what the search may skip.

import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  BYTE_CLASSES,
  CLASS_COUNT_FIELD,
  KIND_WANTED,
  START_COLUMNS,
  STARTS_FIELD,
} from '../../src/compiler/tables/layout';
import { LABEL_SHIFT } from '../../src/runtime/record-protocol';
import { EQUALS, findByte } from '../bytes';
import { isLazy } from '../lazy/states';
import { byteAt, SIEVE_BUCKETS, SIEVE_CELLS, SIEVE_COLUMNS, SIEVE_END, SIEVE_SETS } from '../memory';
import { countSteps } from '../scan/steps';
import { acceptCell, endsToken, kindRecord, moveCell, startAfter, stateOf } from '../scan/tables';
import { ENTRY_BYTES, entryAt } from './entries';

/** No attempt that began before this byte goes on through it. */
export const IS_QUIET = 0x80;
/** At an edge: an attempt could go on with "=", so the string before may be the name of a secret. */
export const MAY_NAME_SECRET = 0x40;
/** The other bits of a mark. Labels share them. */
const LABEL_BITS = 6;
const ALL_LABELS = (1 << LABEL_BITS) - 1;

const MOST_ATTEMPTS = 48;
const STRIDE = 16;
/** A cell is `row << 8 | mark`. One that is not worked out yet is 0, and so is every cell of row 0, where it leads. */
const UNKNOWN = 0;

/** A set of states, with the byte before, which decides where the next attempts start. */
@unmanaged
class Attempts {
  row: i32;
  nextInBucket: i32;
  previousByte: i32;
  count: i32;
}
/** The offset of its states, which follow it in order. */
const STATES = 16;

let entries = 0;
let entriesEnd = 0;
let rowBytes = 0;
let rowsEnd = 0;
let setsEnd = 0;
let firstRow = 0;
let overflowRow = 0;
let isFull = false;

/** The sets are kept from one block to the next, unless they are forgotten or have filled their room. */
export function forgetSieve(): void {
  setsEnd = 0;
}

export function markOf(label: i32): i32 {
  return 1 << (label % LABEL_BITS);
}

/** Leaves the mark of each byte `distance` after it. */
export function sieve(start: i32, end: i32, distance: i32, firstEntry: i32, entryCount: i32): void {
  entries = firstEntry;
  entriesEnd = firstEntry + ENTRY_BYTES * entryCount;
  if (setsEnd === 0 || isFull) clear();
  countSteps(end - start);

  // Each string starts in the same state, so four lanes that start at strings need no stitching.
  const quarter = (end - start) >> 2;
  const start1 = nextString(start + quarter, end);
  const start2 = nextString(start + 2 * quarter, end);
  const start3 = nextString(start + 3 * quarter, end);
  const shortest = min(min(start1 - start, start2 - start1), min(start3 - start2, end - start3)) & -STRIDE;
  let cell0 = firstRow << 8;
  let cell1 = cell0;
  let cell2 = cell0;
  let cell3 = cell0;
  // The lanes do not look for unknown cells. One that meets any stays in row 0, and walks its stride again afterwards.
  for (let done = 0; done < shortest; done += STRIDE) {
    const before = i32x4(cell0, cell1, cell2, cell3);
    for (let offset = done; offset < done + STRIDE; offset++) {
      cell0 = inline.always(step(cell0, start + offset, distance));
      cell1 = inline.always(step(cell1, start1 + offset, distance));
      cell2 = inline.always(step(cell2, start2 + offset, distance));
      cell3 = inline.always(step(cell3, start3 + offset, distance));
    }
    if (cell0 === UNKNOWN) cell0 = walkAndLearn(i32x4.extract_lane(before, 0), start + done, STRIDE, distance);
    if (cell1 === UNKNOWN) cell1 = walkAndLearn(i32x4.extract_lane(before, 1), start1 + done, STRIDE, distance);
    if (cell2 === UNKNOWN) cell2 = walkAndLearn(i32x4.extract_lane(before, 2), start2 + done, STRIDE, distance);
    if (cell3 === UNKNOWN) cell3 = walkAndLearn(i32x4.extract_lane(before, 3), start3 + done, STRIDE, distance);
  }
  walkAndLearn(cell0, start + shortest, start1 - start - shortest, distance);
  walkAndLearn(cell1, start1 + shortest, start2 - start1 - shortest, distance);
  walkAndLearn(cell2, start2 + shortest, start3 - start2 - shortest, distance);
  walkAndLearn(cell3, start3 + shortest, end - start3 - shortest, distance);
}

function nextString(from: i32, end: i32): i32 {
  return min(findByte(from, end, EDGE_BYTE) + 1, end);
}

function cellOffset(cell: i32, byte: i32): i32 {
  return (cell >>> 8) + load<u16>(byte << 1, SIEVE_COLUMNS);
}

/** The low byte of a cell is its mark, so storing a byte of it needs no masking. */
function step(cell: i32, at: i32, distance: i32): i32 {
  const next = load<i32>(cellOffset(cell, byteAt(at)), SIEVE_CELLS);
  store<u8>(at + distance, next);
  return next;
}

function walkAndLearn(first: i32, start: i32, length: i32, distance: i32): i32 {
  let cell = first;
  for (let at = start; at < start + length; at++) {
    const offset = cellOffset(cell, byteAt(at));
    if (load<i32>(offset, SIEVE_CELLS) === UNKNOWN) store<i32>(offset, workOut(cell >>> 8, byteAt(at)), SIEVE_CELLS);
    cell = inline.always(step(cell, at, distance));
  }
  return cell;
}

function clear(): void {
  // A row's first word is the address of its set. Its last is for the edge, which has no class of its own in a lazy DFA.
  rowBytes = 4 * (load<i32>(CLASS_COUNT_FIELD) + 2);
  for (let byte = 0; byte < 256; byte++)
    store<u16>(byte << 1, 4 * (load<i32>(byte << 2, BYTE_CLASSES) + 1), SIEVE_COLUMNS);
  store<u16>(EDGE_BYTE << 1, rowBytes - 4, SIEVE_COLUMNS);
  memory.fill(SIEVE_BUCKETS, 0, SIEVE_SETS - SIEVE_BUCKETS);
  memory.fill(SIEVE_CELLS, 0, 2 * rowBytes);
  overflowRow = rowBytes;
  rowsEnd = 2 * rowBytes;
  setsEnd = SIEVE_SETS;
  isFull = false;
  const first = changetype<Attempts>(setsEnd);
  first.previousByte = EDGE_BYTE;
  first.count = 0;
  firstRow = rowOf(first);
}

/** The cell for a row and a byte: every attempt takes the byte, and each entry begins a new one with it. */
function workOut(row: i32, byte: i32): i32 {
  if (row === overflowRow)
    return byte === EDGE_BYTE ? (firstRow << 8) | IS_QUIET | MAY_NAME_SECRET | ALL_LABELS : (row << 8) | ALL_LABELS;
  if (isLazy()) return ((byte === EDGE_BYTE ? firstRow : overflowRow) << 8) | IS_QUIET;
  const set = changetype<Attempts>(load<i32>(row, SIEVE_CELLS));
  const next = changetype<Attempts>(setsEnd);
  next.previousByte = byte;
  next.count = 0;
  let mark = 0;
  for (let index = 0; index < set.count; index++) {
    const state = stateIn(set, index);
    const accepted = acceptCell(state, byte);
    if (accepted !== 0) mark |= markOf(load<i32>(kindRecord(accepted - 1), KIND_WANTED) >>> LABEL_SHIFT);
    if (byte === EDGE_BYTE && !endsToken(moveCell(state, EQUALS))) mark |= MAY_NAME_SECRET;
    addAttempt(next, moveCell(state, byte));
  }
  if (next.count === 0) mark |= IS_QUIET;
  for (let entry = entries; entry < entriesEnd; entry += ENTRY_BYTES)
    addAttempt(next, moveCell(startAfter(load<i32>(STARTS_FIELD), entryAt(entry).mode, set.previousByte), byte));
  countSteps(set.count + (entriesEnd - entries));
  return ((byte === EDGE_BYTE ? firstRow : rowOf(next)) << 8) | mark;
}

function stateIn(set: Attempts, index: i32): i32 {
  return load<i32>(changetype<i32>(set) + 4 * index, STATES);
}

/** Keeps the states in order, each once. */
function addAttempt(set: Attempts, cell: i32): void {
  if (endsToken(cell) || set.count > MOST_ATTEMPTS) return;
  let index = 0;
  while (index < set.count && stateIn(set, index) < stateOf(cell)) index++;
  if (index < set.count && stateIn(set, index) === stateOf(cell)) return;
  const place = changetype<i32>(set) + STATES + 4 * index;
  memory.copy(place + 4, place, 4 * (set.count++ - index));
  store<i32>(place, stateOf(cell));
}

function contextOf(set: Attempts): i32 {
  return load<i32>(set.previousByte << 2, START_COLUMNS);
}

/** Finds the row of the set at `setsEnd`, or keeps the set and gives it one. */
function rowOf(set: Attempts): i32 {
  if (set.count > MOST_ATTEMPTS) return overflowRow;
  let hash = contextOf(set);
  for (let index = 0; index < set.count; index++) hash = (hash + stateIn(set, index)) * 0x9e3779b1;
  const bucket = SIEVE_BUCKETS + 4 * (hash >>> 20);
  for (let address = load<i32>(bucket); address !== 0; address = changetype<Attempts>(address).nextInBucket) {
    const known = changetype<Attempts>(address);
    const isAlike = known.count === set.count && contextOf(known) === contextOf(set);
    if (isAlike && memory.compare(address + STATES, setsEnd + STATES, 4 * set.count) === 0) return known.row;
  }
  // There must be room to work out one more.
  if (SIEVE_CELLS + rowsEnd + rowBytes > SIEVE_END || setsEnd + 2 * (STATES + 4 * (MOST_ATTEMPTS + 1)) > SIEVE_CELLS) {
    isFull = true;
    return overflowRow;
  }
  set.row = rowsEnd;
  set.nextInBucket = load<i32>(bucket);
  store<i32>(bucket, setsEnd);
  memory.fill(SIEVE_CELLS + rowsEnd, 0, rowBytes);
  store<i32>(rowsEnd, setsEnd, SIEVE_CELLS);
  rowsEnd += rowBytes;
  setsEnd += STATES + 4 * set.count;
  return set.row;
}
