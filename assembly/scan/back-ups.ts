// Puts in the borders that the walk learnt of one byte late. src/compiler/tables/back-ups.ts explains them.
import { BACK_UP_COUNT_FIELD, BACK_UPS, ENDING_COUNT_FIELD, SKIP_TAG } from '../../src/compiler/tables/layout';
import { TRACE } from '../memory';

const STRIDE = 32;

export function applyBackUps(length: i32): void {
  if (load<i32>(BACK_UP_COUNT_FIELD) === 0) return;
  const endingMask = i8x16.splat(i8(SKIP_TAG - 1));
  const lastEnding = i8x16.splat(i8(load<i32>(ENDING_COUNT_FIELD)));
  v128.store(length, i8x16.splat(0), TRACE);
  v128.store(length, i8x16.splat(0), TRACE + 16);
  for (let offset = 0; offset < length; offset += STRIDE) {
    const low = i8x16.gt_s(v128.and(v128.load(offset, TRACE), endingMask), lastEnding);
    const high = i8x16.gt_s(v128.and(v128.load(offset, TRACE + 16), endingMask), lastEnding);
    for (let found = i8x16.bitmask(low) | (i8x16.bitmask(high) << 16); found !== 0; found &= found - 1) {
      const at = offset + ctz(found);
      // EXACT_TAG is among those found, and has no change to make.
      store<u16>(at, load<u16>(at, TRACE - 1) ^ load<i32>(i32(load<u8>(at, TRACE)) << 2, BACK_UPS), TRACE - 1);
    }
  }
}
