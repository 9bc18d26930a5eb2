// Walks the fused table over a block of text and leaves each byte's tag in the trace.
//
// One walk is slow because each look-up waits for the one before. So the block is cut into seven lanes, walked in one
// loop, whose look-ups overlap. Each lane guesses that a token starts where it does. Afterwards the true walk is
// carried from the end of each lane into the next until the two fall in step, which usually takes a token or two,
// or with modes the rest of a line.

import {
  CELLS,
  ENDING_BYTES,
  ENDING_MODE,
  ENDINGS,
  EXACT_TAG,
  TAG_BITS,
  TAG_MASK,
} from '../../src/compiler/tables/layout';
import { PAIRS_AT_ONCE, USE_LANES, USE_PAIRS } from '../../src/runtime/protocol';
import { byteAt, LANE_END_STATES, STATE_TRACE, TRACE } from '../memory';
import { applyBackUps } from './back-ups';
import { arePairsNear, hasPairsFor, nextPairCell, pairCellOf, stateOfPairCell } from './pairs';
import { countSteps } from './steps';
import {
  endsToken,
  isDirect,
  laneStartState,
  looksUpEndings,
  moveCell,
  startState,
  stateOf,
  tagsSuffice,
} from './tables';

// An x64 compiler has registers for seven. Lanes lie at constant offsets from one pointer, and the only constant that
// a generic function can be given is the size of a type: a lane is LANE_UNIT times that. The blocks then come to
// just under 4, 16 and 64 KiB, the sizes of common chunks.
const LANES = 7;
const LANE_UNIT = 584;
const SHORTEST_BLOCK = 32;
const IN_STEP = -1;

let options = 0;

export function setLaneOptions(scanOptions: i32): void {
  options = scanOptions;
}

/** A block must open with a byte that can begin a token: a tag there would end an empty one. */
export function canOpenBlock(start: i32, available: i32, mode: i32): bool {
  if (!(options & USE_LANES)) return false;
  return available >= SHORTEST_BLOCK && !endsToken(moveCell(startState(mode, start), byteAt(start)));
}

/** Walks a prefix of the text, which starts a token in this mode, and returns its length. */
export function walkBlock(start: i32, available: i32, mode: i32): i32 {
  let length = available;
  // Lanes that run on past the text cost less than a smaller block would.
  if (2 * available >= LANES * LANE_UNIT * sizeof<v128>()) length = walkInLanes<v128>(start, available, mode);
  else if (2 * available >= LANES * LANE_UNIT * sizeof<u32>()) length = walkInLanes<u32>(start, available, mode);
  else if (available > 2 * LANE_UNIT) length = walkInLanes<u8>(start, available, mode);
  else walkFromStart(start, available, laneStartState(mode, start));
  applyBackUps(length);
  return length;
}

function walkInLanes<Scale>(start: i32, available: i32, mode: i32): i32 {
  const lane = LANE_UNIT * i32(sizeof<Scale>());
  if (!tagsSuffice()) walkSideBySide<Scale, u32, u8>(start, mode);
  else if (!isDirect()) walkSideBySide<Scale, i8, u8>(start, mode);
  else if (!(options & USE_PAIRS && hasPairsFor(LANES * lane, (options & PAIRS_AT_ONCE) !== 0)))
    walkSideBySide<Scale, u8, u8>(start, mode);
  else if (arePairsNear()) walkSideBySide<Scale, i16, u16>(start, mode);
  else walkSideBySide<Scale, u16, u16>(start, mode);
  countSteps(LANES * lane);

  const length = min(available, LANES * lane);
  let state = IN_STEP;
  for (let index = 1; index * lane < length; index++) {
    if (state === IN_STEP) state = load<i32>((index - 1) << 2, LANE_END_STATES);
    state = stitch(start, index * lane, min((index + 1) * lane, length), state, mode);
  }
  return length;
}

// `Step` says which table a lane walks, and its size is what one step leaves in the traces:
//
//   u8        the direct table, for a tag          i16, u16   the table of pairs, near or far, for two tags
//   i8        the table by class, for a tag        u32        the table by class, for the whole cell

function firstCell<Step>(mode: i32, address: i32): i32 {
  return sizeof<Step>() === 2 ? pairCellOf(laneStartState(mode, address)) : laneStartState(mode, address) << TAG_BITS;
}

function nextCell<Step>(cell: i32, input: i32): i32 {
  if (sizeof<Step>() === 1 && !isSigned<Step>()) return load<i32>(stateOf(cell) + (input << 2), CELLS);
  return sizeof<Step>() === 2 ? nextPairCell<Step>(cell, input) : moveCell(stateOf(cell), input);
}

function lastState<Step>(cell: i32): i32 {
  return sizeof<Step>() === 2 ? stateOfPairCell(cell) : stateOf(cell);
}

/** `Input` is the text that one step reads. */
function walkSideBySide<Scale, Step, Input>(start: i32, mode: i32): void {
  const lane = LANE_UNIT * i32(sizeof<Scale>());
  let cell0 = firstCell<Step>(mode, start);
  let cell1 = firstCell<Step>(mode, start + lane);
  let cell2 = firstCell<Step>(mode, start + 2 * lane);
  let cell3 = firstCell<Step>(mode, start + 3 * lane);
  let cell4 = firstCell<Step>(mode, start + 4 * lane);
  let cell5 = firstCell<Step>(mode, start + 5 * lane);
  let cell6 = firstCell<Step>(mode, start + 6 * lane);
  let at = start;
  let offset = 0;
  do {
    cell0 = nextCell<Step>(cell0, load<Input>(at, 0));
    store<Input>(offset, cell0, TRACE);
    cell1 = nextCell<Step>(cell1, load<Input>(at, lane));
    store<Input>(offset, cell1, TRACE + lane);
    cell2 = nextCell<Step>(cell2, load<Input>(at, 2 * lane));
    store<Input>(offset, cell2, TRACE + 2 * lane);
    cell3 = nextCell<Step>(cell3, load<Input>(at, 3 * lane));
    store<Input>(offset, cell3, TRACE + 3 * lane);
    cell4 = nextCell<Step>(cell4, load<Input>(at, 4 * lane));
    store<Input>(offset, cell4, TRACE + 4 * lane);
    cell5 = nextCell<Step>(cell5, load<Input>(at, 5 * lane));
    store<Input>(offset, cell5, TRACE + 5 * lane);
    cell6 = nextCell<Step>(cell6, load<Input>(at, 6 * lane));
    store<Input>(offset, cell6, TRACE + 6 * lane);
    if (sizeof<Step>() === 4) {
      store<i32>(offset << 2, cell0, STATE_TRACE);
      store<i32>(offset << 2, cell1, STATE_TRACE + 4 * lane);
      store<i32>(offset << 2, cell2, STATE_TRACE + 8 * lane);
      store<i32>(offset << 2, cell3, STATE_TRACE + 12 * lane);
      store<i32>(offset << 2, cell4, STATE_TRACE + 16 * lane);
      store<i32>(offset << 2, cell5, STATE_TRACE + 20 * lane);
      store<i32>(offset << 2, cell6, STATE_TRACE + 24 * lane);
    }
    at += i32(sizeof<Input>());
    offset += i32(sizeof<Input>());
  } while (offset < lane);
  store<i32>(LANE_END_STATES, lastState<Step>(cell0), 0);
  store<i32>(LANE_END_STATES, lastState<Step>(cell1), 4);
  store<i32>(LANE_END_STATES, lastState<Step>(cell2), 8);
  store<i32>(LANE_END_STATES, lastState<Step>(cell3), 12);
  store<i32>(LANE_END_STATES, lastState<Step>(cell4), 16);
  store<i32>(LANE_END_STATES, lastState<Step>(cell5), 20);
}

/** A text too short for lanes, such as a log record, is still spared a branch for each token. */
function walkFromStart(start: i32, length: i32, firstState: i32): void {
  let cell = firstState << TAG_BITS;
  if (isDirect()) {
    for (let offset = 0; offset < length; offset++) {
      cell = nextCell<u8>(cell, byteAt(start + offset));
      store<u8>(offset, cell, TRACE);
    }
  } else {
    for (let offset = 0; offset < length; offset++) {
      cell = nextCell<u32>(cell, byteAt(start + offset));
      store<u8>(offset, cell, TRACE);
      store<i32>(offset << 2, cell, STATE_TRACE);
    }
  }
  countSteps(length);
}

/** Carries the true walk into a lane. Returns IN_STEP once it has joined the lane's own, or else its last state. */
function stitch(start: i32, from: i32, to: i32, firstState: i32, laneMode: i32): i32 {
  const byTags = tagsSuffice();
  let state = firstState;
  // The lane's states were not kept, so its walk is repeated alongside.
  let laneState = laneStartState(laneMode, start + from);
  let offset = from;
  for (; offset < to && state !== IN_STEP; offset++) {
    const cell = moveCell(state, byteAt(start + offset));
    laneState = stateOf(moveCell(laneState, byteAt(start + offset)));
    store<u8>(offset, cell & TAG_MASK, TRACE);
    if (!byTags) store<i32>(offset << 2, cell, STATE_TRACE);
    state = stateOf(cell) === laneState ? IN_STEP : stateOf(cell);
  }
  countSteps(offset - from);
  return state;
}

/** Only where tags do not suffice. */
export function stateAfter(offset: i32): i32 {
  return stateOf(load<i32>(offset << 2, STATE_TRACE));
}

/** Whether the walk began a token at this offset of the block just as a scanner in this mode would. */
export function beginsTokenAt(start: i32, offset: i32, mode: i32): bool {
  const tag = i32(load<u8>(offset, TRACE));
  if (tag === 0) return false;
  if (looksUpEndings()) return tag !== EXACT_TAG && i32(load<u16>(tag * ENDING_BYTES, ENDINGS + ENDING_MODE)) === mode;
  if (tagsSuffice()) return true;
  // A cell that ends a token leads to a guess, which proves nothing.
  const cell = moveCell(startState(mode, start + offset), byteAt(start + offset));
  return !endsToken(cell) && stateAfter(offset) === stateOf(cell);
}
