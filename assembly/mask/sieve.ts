// Finds where a search has to look, in one walk without branches for all its types.
//
// A search could begin a match at every byte. The sieve follows all those attempts at once: its state is the set of
// their states. There can be very many such sets, so only those that the text calls for are built. The walk leaves a trace
// of its sets, and each set knows three things about each type: whether a match has just ended, whether a name has, and
// whether any attempt is alive. So a match's start is found from its end, by going back while its own type was alive:
//
//     text          a t   1 0 . 0 . 0 . 7 : 8 0
//     IPV4 alive          x x x x x x x x   x x
//     IPV4 ended                          x            the search tries from the 1 on, and only IPV4
//
// Where a set would be too large or there is no room for it, the rest of that string is traced as if it all matched.
// So is every string where the DFA is lazy, since its states do not last.
// The trace thus never decides what is masked, only what the search may skip.

import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { BYTE_CLASSES, START_COLUMNS, STARTS_FIELD } from '../../src/compiler/tables/layout';
import { isLazy } from '../lazy/states';
import { allocate } from '../lists';
import { byteAt, SIEVE_BUCKETS, SIEVE_CELLS, SIEVE_COLUMNS, SIEVE_END, SIEVE_SETS } from '../memory';
import { countSteps } from '../scan/steps';
import { acceptCell, endsToken, moveCell, startAfter, stateOf } from '../scan/tables';
import { textEnd, textStart } from '../scan/text';
import { ENTRY_BYTES, entryAt, mayEndName, mayFollowName } from './entries';

const MOST_ATTEMPTS = 48;
/** Eight lanes are walked side by side, so that none waits for the cache. */
const LANE = 256;
export const WINDOW = 8 * LANE;
/** A cell is 16 bits: the offset of a row, in units of this many bits. Row 0 is for what is not worked out yet, and leads to itself. */
const ROW_SHIFT = 8;
const UNKNOWN = 0;
/** The rows at which something has ended lie from this cell on, so that its top bit tells. */
const FIRST_NOTABLE = 0x8000;

/** What a row opens with. Each is a bit for each entry, which entries share where there are more than 32. */
export const ALIVE = 0;
export const MATCH_ENDED = 4;
export const NAME_ENDED = 8;
const ROW_SET = 12;
const ROW_MOVES = 16;

/** A set of attempts, with the byte before, which decides where the next ones start. */
@unmanaged
class Attempts {
  cell: i32;
  nextInBucket: i32;
  previousByte: i32;
  matchEnded: i32;
  nameEnded: i32;
  count: i32;
}
/** The offset of its attempts, which follow it in order. Each is a state, and above it the bit number of its entry. */
const ATTEMPTS = 24;
const ENTRY_SHIFT = 24;
const STATE_MASK = (1 << ENTRY_SHIFT) - 1;

let entries = 0;
let entriesEnd = 0;
let rowCells = 0;
let nextPlain = 0;
let nextNotable = 0;
let setsEnd = 0;
let firstCell = 0;
let overflow = 0;
let edgeAfterOverflow = 0;
let isFull = false;
/** The cell after the byte at an address lies at twice that address, plus this. */
let trace = 0;

/** The sets are kept from one block to the next, unless they are forgotten or have filled their room. */
export function forgetSieve(): void {
  setsEnd = 0;
}

export function bitOf(entry: i32): i32 {
  return 1 << ((entry - entries) / ENTRY_BYTES);
}

function cellAt(address: i32): i32 {
  return load<u16>(trace + 2 * address);
}

function rowAt(address: i32): i32 {
  return cellAt(address) << ROW_SHIFT;
}

/** One of the row's three facts, as it is after the byte at this address. */
export function factAt(address: i32, fact: i32): i32 {
  return load<i32>(rowAt(address) + fact, SIEVE_CELLS);
}

/** A bit for each of 16 bytes. Narrowing keeps the signs. */
function notableFrom(address: i32): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(v128.load(trace + 2 * address), v128.load(trace + 2 * address, 16)));
}

/** The first address from `start` on where this fact holds for one of these entries, or `textEnd`. */
export function nextWith(start: i32, fact: i32, bits: i32): i32 {
  for (let at = start; at < textEnd; at += 16) {
    for (let found = inline.always(notableFrom(at)); found !== 0; found &= found - 1) {
      const address = at + ctz(found);
      if (address >= textEnd) return textEnd;
      if (factAt(address, fact) & bits) return address;
    }
  }
  return textEnd;
}

/** The entries of which a match has ended anywhere, and above them those of which a name has. */
export function entriesSeen(): i64 {
  let seen: i64 = 0;
  for (let at = textStart; at < textEnd; at += 16) {
    for (let found = inline.always(notableFrom(at)); found !== 0; found &= found - 1)
      seen |= load<i64>(rowAt(at + ctz(found)) + MATCH_ENDED, SIEVE_CELLS);
  }
  return seen;
}

/** The text must have room for WINDOW more bytes. */
export function sieve(firstEntry: i32, entryCount: i32): void {
  entries = firstEntry;
  entriesEnd = firstEntry + ENTRY_BYTES * entryCount;
  if (setsEnd === 0 || isFull) clear();
  countSteps(textEnd - textStart);
  trace = allocate(2 * (textEnd - textStart + WINDOW)) - 2 * textStart;
  memory.fill(textEnd, u8(EDGE_BYTE), WINDOW);
  let cell = firstCell;
  for (let window = textStart; window < textEnd; window += WINDOW) {
    walkLanes(window);
    for (let lane = window; lane < window + WINDOW; lane += LANE) cell = stitch(cell, lane);
  }
}

/** Each lane starts as if a string did. None looks for unknown cells: one that meets any stays in row 0. */
function walkLanes(window: i32): void {
  let cell0 = firstCell;
  let cell1 = cell0;
  let cell2 = cell0;
  let cell3 = cell0;
  let cell4 = cell0;
  let cell5 = cell0;
  let cell6 = cell0;
  let cell7 = cell0;
  for (let at = window, out = trace + 2 * window; at < window + LANE; at++, out += 2) {
    cell0 = inline.always(move(cell0, load<u8>(at)));
    store<u16>(out, cell0);
    cell1 = inline.always(move(cell1, load<u8>(at, LANE)));
    store<u16>(out, cell1, 2 * LANE);
    cell2 = inline.always(move(cell2, load<u8>(at, 2 * LANE)));
    store<u16>(out, cell2, 4 * LANE);
    cell3 = inline.always(move(cell3, load<u8>(at, 3 * LANE)));
    store<u16>(out, cell3, 6 * LANE);
    cell4 = inline.always(move(cell4, load<u8>(at, 4 * LANE)));
    store<u16>(out, cell4, 8 * LANE);
    cell5 = inline.always(move(cell5, load<u8>(at, 5 * LANE)));
    store<u16>(out, cell5, 10 * LANE);
    cell6 = inline.always(move(cell6, load<u8>(at, 6 * LANE)));
    store<u16>(out, cell6, 12 * LANE);
    cell7 = inline.always(move(cell7, load<u8>(at, 7 * LANE)));
    store<u16>(out, cell7, 14 * LANE);
  }
}

/** Walks a lane again from its true state, until that agrees with its trace. Returns the cell at its end. */
function stitch(first: i32, lane: i32): i32 {
  const end = lane + LANE;
  if (cellAt(end - 1) === UNKNOWN) {
    let guess = firstCell;
    for (let at = lane; at < end; at++) {
      guess = inline.always(moveAndLearn(guess, byteAt(at)));
      store<u16>(trace + 2 * at, guess);
    }
  }
  let cell = first;
  for (let at = lane; at < end; at++) {
    cell = inline.always(moveAndLearn(cell, byteAt(at)));
    if (cell === cellAt(at)) break;
    store<u16>(trace + 2 * at, cell);
  }
  return cellAt(end - 1);
}

function moveOffset(cell: i32, byte: i32): i32 {
  return (cell << ROW_SHIFT) + load<u8>(byte, SIEVE_COLUMNS) * 2;
}

function move(cell: i32, byte: i32): i32 {
  return load<u16>(inline.always(moveOffset(cell, byte)), SIEVE_CELLS + ROW_MOVES);
}

function moveAndLearn(cell: i32, byte: i32): i32 {
  if (inline.always(move(cell, byte)) === UNKNOWN)
    store<u16>(moveOffset(cell, byte), workOut(cell, byte), SIEVE_CELLS + ROW_MOVES);
  return inline.always(move(cell, byte));
}

/** Bytes of one class share a column, unless only one of them may follow a name. Returns how many there are. */
function assignColumns(): i32 {
  let count = 0;
  for (let byte = 0; byte < 256; byte++) {
    let alike = 0;
    while (columnKey(alike) !== columnKey(byte)) alike++;
    store<u8>(byte, alike < byte ? load<u8>(alike, SIEVE_COLUMNS) : count++, SIEVE_COLUMNS);
  }
  return count;
}

/** The edge has no class of its own in a lazy DFA. */
function columnKey(byte: i32): i32 {
  return byte === EDGE_BYTE ? -1 : 2 * load<i32>(byte << 2, BYTE_CLASSES) + i32(mayFollowName(byte));
}

function clear(): void {
  rowCells = ((ROW_MOVES + 2 * assignColumns() - 1) >> ROW_SHIFT) + 1;
  memory.fill(SIEVE_BUCKETS, 0, SIEVE_SETS - SIEVE_BUCKETS);
  nextPlain = UNKNOWN;
  nextNotable = FIRST_NOTABLE;
  setsEnd = SIEVE_SETS;
  isFull = false;
  addRow(0, 0, 0);
  overflow = addRow(-1, -1, -1);
  firstCell = cellOf(beginSet(EDGE_BYTE, 0));
  edgeAfterOverflow = cellOf(beginSet(EDGE_BYTE, -1));
}

function beginSet(previousByte: i32, ended: i32): Attempts {
  const set = changetype<Attempts>(setsEnd);
  set.previousByte = previousByte;
  set.matchEnded = set.nameEnded = ended;
  set.count = 0;
  return set;
}

/** The move of a row on a byte: every attempt takes the byte, and each entry begins a new one with it. */
function workOut(cell: i32, byte: i32): i32 {
  if (cell === overflow || isLazy()) return byte === EDGE_BYTE ? edgeAfterOverflow : overflow;
  const set = changetype<Attempts>(load<i32>(cell << ROW_SHIFT, SIEVE_CELLS + ROW_SET));
  const next = beginSet(byte, 0);
  for (let index = 0; index < set.count; index++) {
    const state = attemptIn(set, index) & STATE_MASK;
    const number = attemptIn(set, index) >> ENTRY_SHIFT;
    if (acceptCell(state, byte) !== 0) next.matchEnded |= 1 << number;
    for (let entry = entries + number * ENTRY_BYTES; entry < entriesEnd; entry += 32 * ENTRY_BYTES)
      if (mayEndName(entry, state, byte)) next.nameEnded |= 1 << number;
    addAttempt(next, moveCell(state, byte), number);
  }
  for (let entry = entries; entry < entriesEnd; entry += ENTRY_BYTES) {
    const first = startAfter(load<i32>(STARTS_FIELD), entryAt(entry).mode, set.previousByte);
    addAttempt(next, moveCell(first, byte), ctz(bitOf(entry)));
  }
  countSteps(set.count + (entriesEnd - entries));
  const found = cellOf(next);
  return found === overflow && byte === EDGE_BYTE ? edgeAfterOverflow : found;
}

function attemptIn(set: Attempts, index: i32): i32 {
  return load<i32>(changetype<i32>(set) + 4 * index, ATTEMPTS);
}

/** Keeps them in order, each once. */
function addAttempt(set: Attempts, cell: i32, number: i32): void {
  if (endsToken(cell) || set.count > MOST_ATTEMPTS || set.previousByte === EDGE_BYTE) return;
  const attempt = stateOf(cell) | (number << ENTRY_SHIFT);
  let index = 0;
  while (index < set.count && attemptIn(set, index) < attempt) index++;
  if (index < set.count && attemptIn(set, index) === attempt) return;
  const place = changetype<i32>(set) + ATTEMPTS + 4 * index;
  memory.copy(place + 4, place, 4 * (set.count++ - index));
  store<i32>(place, attempt);
}

function contextOf(set: Attempts): i32 {
  return load<i32>(set.previousByte << 2, START_COLUMNS);
}

/** Finds the row of the set at `setsEnd`, or keeps the set and gives it one. */
function cellOf(set: Attempts): i32 {
  if (set.count > MOST_ATTEMPTS) return overflow;
  const compared = i32(offsetof<Attempts>('matchEnded'));
  const bytes = ATTEMPTS + 4 * set.count;
  let hash = contextOf(set);
  for (let at = compared; at < bytes; at += 4) hash = (hash + load<i32>(setsEnd + at)) * 0x9e3779b1;
  const bucket = SIEVE_BUCKETS + 4 * (hash >>> 18);
  for (let address = load<i32>(bucket); address !== 0; address = changetype<Attempts>(address).nextInBucket) {
    const known = changetype<Attempts>(address);
    const isAlike = memory.compare(address + compared, setsEnd + compared, bytes - compared) === 0;
    if (isAlike && contextOf(known) === contextOf(set)) return known.cell;
  }
  // There must be room to work out one more.
  const hasRoom =
    setsEnd + 2 * (ATTEMPTS + 4 * (MOST_ATTEMPTS + 1)) <= SIEVE_CELLS &&
    nextPlain + rowCells <= FIRST_NOTABLE &&
    SIEVE_CELLS + ((nextNotable + rowCells) << ROW_SHIFT) <= SIEVE_END;
  isFull = isFull || !hasRoom;
  if (!hasRoom) return overflow;
  let alive = 0;
  for (let index = 0; index < set.count; index++) alive |= 1 << (attemptIn(set, index) >> ENTRY_SHIFT);
  set.cell = addRow(alive, set.matchEnded, set.nameEnded);
  set.nextInBucket = load<i32>(bucket);
  store<i32>(bucket, setsEnd);
  setsEnd += bytes;
  return set.cell;
}

function addRow(alive: i32, matchEnded: i32, nameEnded: i32): i32 {
  const cell = matchEnded | nameEnded ? nextNotable : nextPlain;
  if (matchEnded | nameEnded) nextNotable += rowCells;
  else nextPlain += rowCells;
  const row = SIEVE_CELLS + (cell << ROW_SHIFT);
  memory.fill(row, 0, rowCells << ROW_SHIFT);
  v128.store(row, i32x4(alive, matchEnded, nameEnded, setsEnd));
  return cell;
}
