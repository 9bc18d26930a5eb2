// Puts in the borders that the walk learnt of late. src/compiler/tables/back-ups.ts explains them.
import {
  BACK_UP_BYTES_SHIFT,
  BACK_UP_COUNT_FIELD,
  BACK_UPS,
  ENDING_BYTES,
  ENDING_COUNT_FIELD,
  ENDING_MODE,
  ENDINGS,
  SKIP_TAG,
  TAG_MASK,
} from '../../src/compiler/tables/layout';
import { byteAt, STRIDES, TRACE } from '../memory';
import { countSteps } from './steps';
import { moveCell, startState, stateOf } from './tables';

const STRIDE = 64;

export function applyBackUps(start: i32, length: i32): void {
  if (load<i32>(BACK_UP_COUNT_FIELD) === 0) return;
  const lastEnding = i8x16.splat(i8(load<i32>(ENDING_COUNT_FIELD)));
  const listEnd = listStrides(length, lastEnding);
  for (let item = 0; item < listEnd; item += 2) {
    const offset = i32(load<u16>(item, STRIDES));
    const low = backUpsIn(endingsAt(offset), lastEnding) | (backUpsIn(endingsAt(offset + 16), lastEnding) << 16);
    const high = backUpsIn(endingsAt(offset + 32), lastEnding) | (backUpsIn(endingsAt(offset + 48), lastEnding) << 16);
    for (let found = u64(u32(low)) | (u64(high) << 32); found !== 0; found &= found - 1)
      inline.always(applyBackUp(start, offset + i32(ctz(found))));
  }
}

/** Without a branch, which would go wrong at each back-up. */
function listStrides(length: i32, lastEnding: v128): i32 {
  const withoutSkip = i8x16.splat(i8(SKIP_TAG - 1));
  let listEnd = 0;
  for (let offset = 0; offset < length; offset += STRIDE) {
    const first = v128.and(v128.load(offset, TRACE), withoutSkip);
    const second = v128.and(v128.load(offset, TRACE + 16), withoutSkip);
    const third = v128.and(v128.load(offset, TRACE + 32), withoutSkip);
    const fourth = v128.and(v128.load(offset, TRACE + 48), withoutSkip);
    const highest = i8x16.max_u(i8x16.max_u(first, second), i8x16.max_u(third, fourth));
    store<u16>(listEnd, offset, STRIDES);
    listEnd += i32(backUpsIn(highest, lastEnding) !== 0) << 1;
  }
  return listEnd;
}

function endingsAt(offset: i32): v128 {
  return v128.and(v128.load(offset, TRACE), i8x16.splat(i8(SKIP_TAG - 1)));
}

/** EXACT_TAG is among those found, and has no change to make. */
function backUpsIn(endings: v128, lastEnding: v128): i32 {
  return i8x16.bitmask(i8x16.gt_s(endings, lastEnding));
}

/** Does nothing for a tag that is no back-up. */
function applyBackUp(start: i32, offset: i32): void {
  const backUp = load<i32>(i32(load<u8>(offset, TRACE)) << 2, BACK_UPS);
  const bytes = backUp >>> BACK_UP_BYTES_SHIFT;
  if (bytes === 0) store<u16>(offset, load<u16>(offset, TRACE - 1) ^ backUp, TRACE - 1);
  else walkAgain(start, offset - bytes, offset, backUp & TAG_MASK);
}

/** Traces the second walk, from the border that was missed up to the byte that showed it. */
function walkAgain(start: i32, border: i32, last: i32, missedTag: i32): void {
  const mode = load<i32>(missedTag * ENDING_BYTES, ENDINGS + ENDING_MODE);
  const lastEnding = load<i32>(ENDING_COUNT_FIELD);
  let cell = moveCell(inline.always(startState(mode, start + border)), byteAt(start + border));
  store<u8>(border, missedTag, TRACE);
  for (let offset = border + 1; offset <= last; offset++) {
    cell = moveCell(stateOf(cell), byteAt(start + offset));
    store<u8>(offset, cell, TRACE);
    if ((cell & (SKIP_TAG - 1)) > lastEnding) applyBackUp(start, offset);
  }
  countSteps(last - border);
}
