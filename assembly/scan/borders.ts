// Turns the trace into tokens without a branch for each: a bit mask picks a shuffle that packs eight items at once.
import { EXACT_TAG, SKIP_TAG } from '../../src/compiler/tables/layout';
import { BATCH_ENDS, BATCH_KINDS, BATCH_STARTS } from '../../src/runtime/protocol';
import { BORDER_TAGS, BORDERS, BYTE_PACKERS, byteAt, TRACE, WORD_PACKERS } from '../memory';
import { endAt, keepsSkipped, setTokenCount, tokenCount } from './batch';
import { stateAfter } from './lanes';
import { acceptCell, tagsSuffice } from './tables';
import { textStart } from './text';

export function fillPackers(): void {
  for (let mask = 0; mask < 256; mask++) {
    let packed = 0;
    for (let rest = mask; rest !== 0; rest &= rest - 1) {
      const item = ctz(rest);
      store<u8>(mask * 8 + packed, item, BYTE_PACKERS);
      store<u16>(mask * 16 + 2 * packed, 2 * item + ((2 * item + 1) << 8), WORD_PACKERS);
      packed++;
    }
  }
}

export function borderAt(index: i32): i32 {
  return load<u16>(index << 1, BORDERS);
}

/** Lists the borders in the trace. Border 0 is the start of the block, and the token after the last is marked inexact. */
export function listBorders(length: i32): void {
  const zero = i8x16.splat(0);
  const eight = i16x8.splat(8);
  v128.store(length, zero, TRACE);
  let offsets = zero;
  let count = 1;
  for (let offset = 0; offset < length; offset += 16) {
    const tags = v128.load(offset, TRACE);
    const found = i8x16.bitmask(i8x16.eq(tags, zero)) ^ 0xffff;
    count = inline.always(listEight(count, found & 0xff, tags, offsets));
    offsets = i16x8.add(offsets, eight);
    count = inline.always(listEight(count, found >>> 8, v128.load(offset, TRACE + 8), offsets));
    offsets = i16x8.add(offsets, eight);
  }
  store<u8>(count, EXACT_TAG, BORDER_TAGS);
}

function listEight(count: i32, found: i32, tags: v128, offsets: v128): i32 {
  const packer = v128.load(found << 3, BYTE_PACKERS);
  v128.store(count, i8x16.swizzle(tags, packer), BORDER_TAGS);
  v128.store(count << 1, i16x8.add(i16x8.extend_low_i8x16_u(packer), offsets), BORDERS);
  return count + popcnt(found);
}

/** Adds the tokens from a border on, up to the first that needs the exact scanner. Returns the border at its start. */
export function takeTokens(blockStart: i32, firstBorder: i32): i32 {
  const base = i32x4.splat(blockStart - textStart);
  const exactTag = i8x16.splat(i8(EXACT_TAG));
  const kindMask = i8x16.splat(i8(SKIP_TAG - 1));
  const one = i8x16.splat(1);
  const droppable = keepsSkipped ? 0 : 0xff;
  let count = tokenCount;
  let border = firstBorder;
  let inexact = 0;
  do {
    // The tag of a token is at the border that ends it.
    const tags = v128.load(border, BORDER_TAGS + 1);
    inexact = i8x16.bitmask(i8x16.eq(tags, exactTag)) & 0xff;
    const kept = ~((i8x16.bitmask(tags) & droppable) | inexact | -inexact) & 0xff;
    const packer = v128.load(kept << 4, WORD_PACKERS);
    const kinds = i16x8.extend_low_i8x16_u(i8x16.sub(v128.and(tags, kindMask), one));
    const starts = i8x16.swizzle(v128.load(border << 1, BORDERS), packer);
    const ends = i8x16.swizzle(v128.load(border << 1, BORDERS + 2), packer);
    v128.store(count << 1, i8x16.swizzle(kinds, packer), BATCH_KINDS);
    v128.store(count << 2, i32x4.add(i32x4.extend_low_i16x8_u(starts), base), BATCH_STARTS);
    v128.store(count << 2, i32x4.add(i32x4.extend_high_i16x8_u(starts), base), BATCH_STARTS + 16);
    v128.store(count << 2, i32x4.add(i32x4.extend_low_i16x8_u(ends), base), BATCH_ENDS);
    v128.store(count << 2, i32x4.add(i32x4.extend_high_i16x8_u(ends), base), BATCH_ENDS + 16);
    count += popcnt(kept);
    border += 8;
  } while (inexact === 0);

  if (!tagsSuffice()) lookUpKinds(blockStart, tokenCount, count);
  setTokenCount(count);
  return border - 8 + ctz(inexact);
}

// Where a tag does not name the kind, the state in which the token ended does.
function lookUpKinds(blockStart: i32, from: i32, to: i32): void {
  for (let index = from; index < to; index++) {
    const end = endAt(index);
    store<u16>(index << 1, acceptCell(stateAfter(end - blockStart - 1), byteAt(end)) - 1, BATCH_KINDS);
  }
}
