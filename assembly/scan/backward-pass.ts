// Where the scan keeps backing up, it is quicker to read the text once from the right and note the live states at each
// position. The pruned scan then ends each token at its last byte, and never backs up at all.
//
// A pass is made only once back-ups have wasted a fair share of its cost, and it is given up when the text needs too
// many sets. So it adds no more than a constant factor, and the memo still bounds every other case.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  CONTESTS_FIELD,
  HAS_PIECES_FIELD,
  HAS_TRAILING_FIELD,
  INDENTATION_FIELD,
  UNCLOSED_KIND_FIELD,
} from '../../src/compiler/tables/layout';
import { PIECE_BYTES, PRUNE_AT_ONCE, USE_PRUNING } from '../../src/runtime/protocol';
import { byteAt, WINDOW_END_SETS, WINDOW_SETS } from '../memory';
import { ALL_LIVE, addSetBefore, knownSetBefore, prepareLiveSets } from './live-sets';
import { countSteps, stepsTaken } from './steps';
import { isComplete, textEnd } from './text';

/** Sets are kept for one window at a time, which holds no more tokens than a block. */
export const WINDOW_BYTES = PIECE_BYTES;
/** In steps: what a back-up costs beside its length, as the lanes hand over to the exact scanner. */
const HANDOVER = 8;
const SHORTEST_PASS = 1024;
const BYTES_FOR_A_WASTED_STEP = 8;
const MOST_STEPS_FOR_A_BYTE = 4;

/** The pass covers the text from here to its end so far. 0 if there is none. */
export let passStart = 0;
let windowStart = 0;
let isAllowed = false;
let isEager = false;
/** Steps lost to back-ups lately: each byte of progress takes one off. */
let waste = 0;
let lastBackUp = 0;
/** After a pass has been given up, the next waits for this many steps in all. */
let nextTry: f64 = 0;

export function setPassOptions(options: i32): void {
  // With these, the longest match may not be the token. And a window leaves no room in the batch for indents.
  const needsMemo =
    load<i32>(HAS_TRAILING_FIELD) |
    load<i32>(CONTESTS_FIELD) |
    load<i32>(UNCLOSED_KIND_FIELD) |
    load<i32>(HAS_PIECES_FIELD) |
    load<i32>(INDENTATION_FIELD);
  isAllowed = (options & USE_PRUNING) !== 0 && needsMemo === 0;
  isEager = (options & PRUNE_AT_ONCE) !== 0;
  nextTry = 0;
}

export function closePass(): void {
  passStart = waste = 0;
}

/** Told of each back-up, from `readEnd` to `end`. Returns whether a pass now covers the text from `start` on. */
export function passesAfterBackUp(start: i32, end: i32, readEnd: i32): bool {
  if (!isAllowed) return false;
  const length = textEnd - start;
  waste = min(max(waste - max(end - lastBackUp, 0), 0) + (readEnd - end) + HANDOVER, length + SHORTEST_PASS);
  lastBackUp = end;
  const pays = length >= SHORTEST_PASS && waste * BYTES_FOR_A_WASTED_STEP >= length + 2 * SHORTEST_PASS;
  return (pays || isEager) && stepsTaken() >= nextTry && passBackward(start);
}

function passBackward(start: i32): bool {
  if (!prepareLiveSets()) return false;
  const firstStep = stepsTaken();
  const lastStep = firstStep + MOST_STEPS_FOR_A_BYTE * f64(isEager ? WINDOW_BYTES + textEnd - start : textEnd - start);
  let set = isComplete() ? knownSetBefore(ALL_LIVE, EDGE_BYTE) || addSetBefore(ALL_LIVE, EDGE_BYTE) : ALL_LIVE;
  for (let window = (textEnd - 1 - start) / WINDOW_BYTES; window >= 0 && set !== 0; window--) {
    store<i32>(window << 2, set, WINDOW_END_SETS);
    set = fillWindow(start + window * WINDOW_BYTES, set, lastStep);
  }
  if (set === 0) nextTry = stepsTaken() + MOST_STEPS_FOR_A_BYTE * (stepsTaken() - firstStep);
  else passStart = start;
  return set !== 0;
}

/** Returns the set at the start of the window, or 0 if the pass is given up. */
function fillWindow(start: i32, setAtEnd: i32, lastStep: f64): i32 {
  const length = min(textEnd - start, WINDOW_BYTES);
  windowStart = start;
  countSteps(length);
  let set = setAtEnd;
  for (let offset = length - 1; offset >= 0; offset--) {
    store<i32>(offset << 2, set, WINDOW_SETS);
    const byte = byteAt(start + offset);
    let before = inline.always(knownSetBefore(set, byte));
    if (before === 0) {
      before = stepsTaken() < lastStep ? addSetBefore(set, byte) : 0;
      if (before === 0) return 0;
    }
    set = before;
  }
  return set;
}

/** Makes WINDOW_SETS hold the set after each byte of the window round this address, and returns the window's start. */
export function openWindow(address: i32): i32 {
  const window = (address - passStart) / WINDOW_BYTES;
  const start = passStart + window * WINDOW_BYTES;
  if (start !== windowStart) fillWindow(start, load<i32>(window << 2, WINDOW_END_SETS), Infinity);
  return start;
}
