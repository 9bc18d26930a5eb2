// Walks the fused table over a block of text and leaves each byte's tag in the trace.
//
// One walk is slow because each look-up waits for the one before. So the block is cut into seven lanes, walked in one
// loop, whose look-ups overlap. Each lane guesses that a token starts where it does. Afterwards the true walk is
// carried from the end of each lane into the next until the two fall in step, which usually takes a token or two,
// or with modes the rest of a line.

import { ENDING_BYTES, ENDING_MODE, ENDINGS, EXACT_TAG, TAG_BITS, TAG_MASK } from '../../src/compiler/tables/layout';
import { PAIRS_AT_ONCE, USE_LANES, USE_PAIRS } from '../../src/runtime/protocol';
import { byteAt, LANE_STATES, STATE_TRACE, TRACE } from '../memory';
import { applyBackUps } from './back-ups';
import { isLost, pairCellOf, relearn, stateOfPairCell, takesPairs } from './pairs';
import {
  ClassStep,
  DirectStep,
  LANE_UNIT,
  LANES,
  LargeBlock,
  laneCell,
  MediumBlock,
  nextCell,
  SmallBlock,
  setLaneCell,
  stepByBytes,
  stepByPairs,
  TracingStep,
} from './side-by-side';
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
  // Lanes may run on a little past the text, since each further block has a cost of its own.
  if (available >= (LANES * LANE_UNIT * sizeof<LargeBlock>() * 7) / 8)
    length = walkInLanes<LargeBlock>(start, available, mode);
  else if (available >= (LANES * LANE_UNIT * sizeof<MediumBlock>() * 3) / 4)
    length = walkInLanes<MediumBlock>(start, available, mode);
  else if (available > 2 * LANE_UNIT) length = walkInLanes<SmallBlock>(start, available, mode);
  else walkFromStart(start, available, laneStartState(mode, start));
  // The trace is read 64 bytes at a time, so no tag may lie just behind its end.
  for (let offset = 0; offset < 64; offset += 16) v128.store(length + offset, i8x16.splat(0), TRACE);
  applyBackUps(start, length);
  return length;
}

function walkInLanes<Block>(start: i32, available: i32, mode: i32): i32 {
  const lane = LANE_UNIT * i32(sizeof<Block>());
  for (let index = 0; index < LANES; index++) setLaneState(index, laneStartState(mode, start + index * lane));
  if (!tagsSuffice()) walkInBytes<Block, TracingStep>(start);
  else if (options & USE_PAIRS && takesPairs(LANES * lane, (options & PAIRS_AT_ONCE) !== 0)) walkInPairs<Block>(start);
  else if (isDirect()) walkInBytes<Block, DirectStep>(start);
  else walkInBytes<Block, ClassStep>(start);
  countSteps(LANES * lane);

  const length = min(available, LANES * lane);
  let state = IN_STEP;
  for (let index = 1; index * lane < length; index++) {
    if (state === IN_STEP) state = laneState(index - 1);
    state = stitch(start, index * lane, min((index + 1) * lane, length), state, mode);
  }
  return length;
}

function laneState(index: i32): i32 {
  return load<i32>(index << 2, LANE_STATES);
}

function setLaneState(index: i32, state: i32): void {
  store<i32>(index << 2, state, LANE_STATES);
}

function walkInBytes<Block, Step>(start: i32): void {
  for (let index = 0; index < LANES; index++) setLaneCell(index, laneState(index) << TAG_BITS);
  for (let from = 0; from < LANE_UNIT * i32(sizeof<Block>()); from += LANE_UNIT) stepByBytes<Block, Step>(start, from);
  for (let index = 0; index < LANES; index++) setLaneState(index, stateOf(laneCell(index)));
}

/** Looks at the lanes after each LANE_UNIT, so that one that is lost has little to walk again. */
function walkInPairs<Block>(start: i32): void {
  const lane = LANE_UNIT * i32(sizeof<Block>());
  for (let index = 0; index < LANES; index++) setLaneCell(index, pairCellOf(laneState(index), 0));
  for (let from = 0; from < lane; from += LANE_UNIT) {
    stepByPairs<Block>(start, from);
    for (let index = 0; index < LANES; index++) {
      const offset = index * lane + from;
      if (isLost(laneCell(index))) {
        setLaneState(index, relearn(laneState(index), start, offset, offset + LANE_UNIT));
        setLaneCell(index, pairCellOf(laneState(index), 0));
      } else {
        setLaneState(index, stateOfPairCell(laneCell(index)));
      }
    }
  }
}

/** A text too short for lanes, such as a log record, is still spared a branch for each token. */
function walkFromStart(start: i32, length: i32, firstState: i32): void {
  let cell = firstState << TAG_BITS;
  if (isDirect()) {
    for (let offset = 0; offset < length; offset++) {
      cell = nextCell<DirectStep>(cell, byteAt(start + offset));
      store<u8>(offset, cell, TRACE);
    }
  } else {
    for (let offset = 0; offset < length; offset++) {
      cell = nextCell<ClassStep>(cell, byteAt(start + offset));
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
  let ownState = laneStartState(laneMode, start + from);
  let offset = from;
  for (; offset < to && state !== IN_STEP; offset++) {
    const cell = moveCell(state, byteAt(start + offset));
    ownState = stateOf(moveCell(ownState, byteAt(start + offset)));
    store<u8>(offset, cell & TAG_MASK, TRACE);
    if (!byTags) store<i32>(offset << 2, cell, STATE_TRACE);
    state = stateOf(cell) === ownState ? IN_STEP : stateOf(cell);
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
  if (looksUpEndings()) return tag !== EXACT_TAG && load<i32>(tag * ENDING_BYTES, ENDINGS + ENDING_MODE) === mode;
  if (tagsSuffice()) return true;
  // A cell that ends a token leads to a guess, which proves nothing.
  const cell = moveCell(startState(mode, start + offset), byteAt(start + offset));
  return !endsToken(cell) && stateAfter(offset) === stateOf(cell);
}
