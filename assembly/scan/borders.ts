// Turns the trace into tokens without a branch for each: a bit mask picks a shuffle that packs eight items at once.
//
//     trace     0  0  WORD  SPACE  0  0  INT  0        for "ab 123;…"
//     borders   2  3  6, with the tags WORD, SPACE and INT
//     tokens    WORD 0-2, INT 3-6
import { EXACT_TAG, SKIP_TAG } from '../../src/compiler/tables/layout';
import { BATCH_ENDS, BATCH_KINDS, BATCH_STARTS } from '../../src/runtime/protocol';
import { BORDER_TAGS, BORDERS, byteAt, HIGH_BYTE_PACKERS, LOW_BYTE_PACKERS, TRACE, WORD_PACKERS } from '../memory';
import { endAt, keepsSkipped, setTokenCount, tokenCount } from './batch';
import { stateAfter } from './lanes';
import { acceptCell, tagsSuffice } from './tables';
import { textStart } from './text';

/** In a shuffle, this picks a zero. It is the high byte of each word that a byte is widened to. */
const ZERO_ABOVE = 0x8000;

export function fillPackers(): void {
  for (let mask = 0; mask < 256; mask++) {
    let packed = mask * 16;
    for (let rest = mask; rest !== 0; rest &= rest - 1) {
      const item = ctz(rest);
      store<u16>(packed, ZERO_ABOVE + item, LOW_BYTE_PACKERS);
      store<u16>(packed, ZERO_ABOVE + 8 + item, HIGH_BYTE_PACKERS);
      store<u16>(packed, 2 * item + ((2 * item + 1) << 8), WORD_PACKERS);
      packed += 2;
    }
  }
}

/** By way of memory, so that it stays in a register: V8 builds a constant vector anew at each use. */
function eightTimes(word: i32): v128 {
  store<u16>(BORDER_TAGS, word);
  return v128.load16_splat(BORDER_TAGS);
}

export function borderAt(index: i32): i32 {
  return load<u16>(index << 1, BORDERS);
}

/** The tag of a token is at the border that ends it. */
export function tagOfToken(border: i32): i32 {
  return load<u16>(border << 1, BORDER_TAGS + 2);
}

/** Those of sixteen tokens, as bytes. */
export function tagsOfTokens(border: i32): v128 {
  return i8x16.narrow_i16x8_u(v128.load(border << 1, BORDER_TAGS + 2), v128.load(border << 1, BORDER_TAGS + 18));
}

/** Lists the borders in the trace. Border 0 is the start of the block, and the token after the last is marked inexact. */
export function listBorders(length: i32): void {
  // A packer's words are also the offsets of the bytes that it picks, plus ZERO_ABOVE.
  let offsets = i16x8.splat(i16(-ZERO_ABOVE));
  const sixteen = eightTimes(16);
  let listEnd = 2;
  for (let offset = 0; offset < length; offset += 64) {
    listEnd = inline.always(listSixteen(listEnd, v128.load(offset, TRACE), offsets));
    offsets = i16x8.add(offsets, sixteen);
    listEnd = inline.always(listSixteen(listEnd, v128.load(offset, TRACE + 16), offsets));
    offsets = i16x8.add(offsets, sixteen);
    listEnd = inline.always(listSixteen(listEnd, v128.load(offset, TRACE + 32), offsets));
    offsets = i16x8.add(offsets, sixteen);
    listEnd = inline.always(listSixteen(listEnd, v128.load(offset, TRACE + 48), offsets));
    offsets = i16x8.add(offsets, sixteen);
  }
  store<u16>(listEnd, EXACT_TAG, BORDER_TAGS);
}

function listSixteen(listEnd: i32, tags: v128, offsets: v128): i32 {
  const found = ~i8x16.bitmask(i8x16.eq(tags, i8x16.splat(0)));
  const low = (found << 4) & 0xff0;
  const high = (found >> 4) & 0xff0;
  const middle = listEnd + (popcnt(low) << 1);
  inline.always(listEight(listEnd, v128.load(low, LOW_BYTE_PACKERS), tags, offsets));
  inline.always(listEight(middle, v128.load(high, HIGH_BYTE_PACKERS), tags, offsets));
  return middle + (popcnt(high) << 1);
}

function listEight(listEnd: i32, packer: v128, tags: v128, offsets: v128): void {
  v128.store(listEnd, i8x16.swizzle(tags, packer), BORDER_TAGS);
  v128.store(listEnd, i16x8.add(packer, offsets), BORDERS);
}

/** Adds the tokens from a border on, up to the first that needs the exact scanner. Returns the border at its start. */
export function takeTokens(blockStart: i32, firstBorder: i32): i32 {
  const base = i32x4.splat(blockStart - textStart);
  const droppable = keepsSkipped ? 0 : 0xffff;
  const kindMask = eightTimes(SKIP_TAG - 1);
  const one = eightTimes(1);
  const exactTag = eightTimes(EXACT_TAG * 0x101);
  let kindsEnd = tokenCount << 1;
  let item = firstBorder << 1;
  let inexact = 0;
  do {
    const lowTags = v128.load(item, BORDER_TAGS + 2);
    const highTags = v128.load(item, BORDER_TAGS + 18);
    const tags = i8x16.narrow_i16x8_u(lowTags, highTags);
    inexact = i8x16.bitmask(i8x16.eq(tags, exactTag));
    const kept = ~((i8x16.bitmask(tags) & droppable) | inexact | -inexact);
    const lowKinds = i16x8.sub(v128.and(lowTags, kindMask), one);
    const highKinds = i16x8.sub(v128.and(highTags, kindMask), one);
    kindsEnd = inline.always(takeSixteen(kindsEnd, item, kept, lowKinds, highKinds, base));
    item += 32;
  } while (inexact === 0);

  const count = kindsEnd >> 1;
  if (!tagsSuffice()) lookUpKinds(blockStart, tokenCount, count);
  setTokenCount(count);
  return (item >> 1) - 16 + ctz(inexact);
}

/** Adds those tokens from a border on whose bits are in `kept`. `item` and `kindsEnd` are twice their indices. */
export function takeSixteen(kindsEnd: i32, item: i32, kept: i32, lowKinds: v128, highKinds: v128, base: v128): i32 {
  const middle = inline.always(
    takeEight(kindsEnd, (kept << 4) & 0xff0, lowKinds, v128.load(item, BORDERS), v128.load(item, BORDERS + 2), base),
  );
  return inline.always(
    takeEight(
      middle,
      (kept >> 4) & 0xff0,
      highKinds,
      v128.load(item, BORDERS + 16),
      v128.load(item, BORDERS + 18),
      base,
    ),
  );
}

function takeEight(kindsEnd: i32, kept: i32, kinds: v128, allStarts: v128, allEnds: v128, base: v128): i32 {
  const packer = v128.load(kept, WORD_PACKERS);
  const starts = i8x16.swizzle(allStarts, packer);
  const ends = i8x16.swizzle(allEnds, packer);
  v128.store(kindsEnd, i8x16.swizzle(kinds, packer), BATCH_KINDS);
  v128.store(kindsEnd << 1, i32x4.add(i32x4.extend_low_i16x8_u(starts), base), BATCH_STARTS);
  v128.store(kindsEnd << 1, i32x4.add(i32x4.extend_high_i16x8_u(starts), base), BATCH_STARTS + 16);
  v128.store(kindsEnd << 1, i32x4.add(i32x4.extend_low_i16x8_u(ends), base), BATCH_ENDS);
  v128.store(kindsEnd << 1, i32x4.add(i32x4.extend_high_i16x8_u(ends), base), BATCH_ENDS + 16);
  return kindsEnd + (popcnt(kept) << 1);
}

// Where a tag does not name the kind, the state in which the token ended does.
function lookUpKinds(blockStart: i32, from: i32, to: i32): void {
  for (let index = from; index < to; index++) {
    const end = endAt(index);
    store<u16>(index << 1, acceptCell(stateAfter(end - blockStart - 1), byteAt(end)) - 1, BATCH_KINDS);
  }
}
