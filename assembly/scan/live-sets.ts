// A state is live at a position if a walk that is there can still come to a match. The live states at one position
// follow from those at the next and the byte between, so they are the states of a DFA that reads from right to left
// (Li and Mamouras, 2025). That DFA can be exponential, so only the part that the text calls for is built.
//
// A set is the address of its record: a hash, a bit for each state, and for each byte class the set before it or 0.
import { BYTE_CLASSES, CLASS_COUNT_FIELD, ROW_BYTES_FIELD, ROW_COUNT_FIELD } from '../../src/compiler/tables/layout';
import { LIVE_SETS, LIVE_SETS_END } from '../memory';
import { countSteps } from './steps';
import { acceptCell, endsToken, moveCell, stateOf } from './tables';

/** Where the text is not known yet, every state is live. */
export const ALL_LIVE = LIVE_SETS;
const BITS = 4;

/** Shifted by this, states are small numbers and still apart. That spares a division by the size of a row. */
let stateShift = 0;
let bitBytes = 0;
let setBytes = 0;
/** The next record, or 0 before the first. */
let setsEnd = 0;

export function forgetLiveSets(): void {
  setsEnd = 0;
}

/** Returns false if the grammar is so large that hardly any sets would fit. */
export function prepareLiveSets(): bool {
  if (setsEnd !== 0) return true;
  const rowBytes = load<i32>(ROW_BYTES_FIELD);
  stateShift = 31 - clz(rowBytes);
  bitBytes = (((load<i32>(ROW_COUNT_FIELD) * rowBytes) >> (stateShift + 5)) + 1) << 2;
  setBytes = BITS + bitBytes + 4 * load<i32>(CLASS_COUNT_FIELD);
  if (LIVE_SETS + 8 * setBytes > LIVE_SETS_END) return false;
  memory.fill(ALL_LIVE, 0, setBytes);
  memory.fill(ALL_LIVE + BITS, 0xff, bitBytes);
  setsEnd = ALL_LIVE + setBytes;
  return true;
}

export function isLive(set: i32, state: i32): bool {
  const bit = state >>> stateShift;
  return (load<i32>(set + ((bit >>> 5) << 2), BITS) & (1 << bit)) !== 0;
}

function moveOffset(byte: i32): i32 {
  return bitBytes + (load<i32>(byte << 2, BYTE_CLASSES) << 2);
}

/** The set before this byte, given the one after it; or 0 if it has yet to be worked out. */
export function knownSetBefore(set: i32, byte: i32): i32 {
  return load<i32>(set + moveOffset(byte), BITS);
}

/** Works that set out. If there is no room for it, all sets are forgotten and the result is 0. */
export function addSetBefore(set: i32, byte: i32): i32 {
  if (setsEnd + setBytes > LIVE_SETS_END) {
    forgetLiveSets();
    return 0;
  }
  const fresh = setsEnd;
  const rowBytes = load<i32>(ROW_BYTES_FIELD);
  const rows = load<i32>(ROW_COUNT_FIELD);
  memory.fill(fresh, 0, setBytes);
  let hash = 0;
  for (let state = 0; state < rows * rowBytes; state += rowBytes) {
    const cell = moveCell(state, byte);
    if (acceptCell(state, byte) === 0 && (endsToken(cell) || !isLive(set, stateOf(cell)))) continue;
    const bit = state >>> stateShift;
    const word = fresh + ((bit >>> 5) << 2);
    store<i32>(word, load<i32>(word, BITS) | (1 << bit), BITS);
    hash = (hash + bit + 1) * 0x01000193;
  }
  store<i32>(fresh, hash);

  let found = ALL_LIVE;
  while (load<i32>(found) !== hash || memory.compare(found + BITS, fresh + BITS, bitBytes) !== 0) found += setBytes;
  countSteps(rows + (found - ALL_LIVE) / setBytes);
  if (found === fresh) setsEnd += setBytes;
  store<i32>(set + moveOffset(byte), found, BITS);
  return found;
}
