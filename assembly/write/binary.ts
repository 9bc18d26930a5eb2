// Writes the batch as token frames of the binary format, which docs/http.md describes.
import {
  BATCH_ENDS,
  BATCH_STARTS,
  BATCH_WRITTEN,
  FRAME_HEADER_BYTES,
  OUTPUT_FULL,
  TOKENS_FRAME,
  TOKENS_HEADER_BYTES,
} from '../../src/runtime/protocol';
import { endAt, startAt, tokenCount } from '../scan/batch';
import { errorKind } from '../scan/tables';
import { offsetOf, textStart } from '../scan/text';
import { isFull, nextToken, noteProgress, outputEnd, putBytes, putLowBytes } from './output';

const NARROW_SPAN = 0xffff;

/** `types` is the address of the batch's column of types. */
export function writeBinary(types: i32): i32 {
  while (nextToken < tokenCount) {
    if (isFull(outputEnd)) return OUTPUT_FULL;
    const count = max(1, countInNarrowSpan(nextToken));
    noteProgress(putFrame(outputEnd, types, nextToken, count), nextToken + count);
  }
  return BATCH_WRITTEN;
}

/** How many tokens from `first` on have 16-bit positions, counted from its start. */
function countInNarrowSpan(first: i32): i32 {
  const limit = startAt(first) + NARROW_SPAN;
  let low = first;
  let high = tokenCount;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (endAt(middle) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - first;
}

function putFrame(frame: i32, types: i32, first: i32, count: i32): i32 {
  const base = startAt(first);
  const isNarrow = endAt(first) - base <= NARROW_SPAN;
  const hasByteTypes = errorKind() < 256;
  const payload = frame + FRAME_HEADER_BYTES;
  store<i64>(payload, offsetOf(base));
  store<i32>(payload, count, 8);
  store<u16>(payload, isNarrow ? 2 : 4, 12);
  store<u16>(payload, hasByteTypes ? 1 : 2, 14);

  let out = payload + TOKENS_HEADER_BYTES;
  out = padded(
    frame,
    hasByteTypes ? putLowBytes(out, types + 2 * first, count) : putBytes(out, types + 2 * first, 2 * count),
  );
  if (isNarrow) {
    out = putNarrowPositions(out, BATCH_STARTS + 4 * first, count, base - textStart);
    out = putNarrowPositions(out, BATCH_ENDS + 4 * first, count, base - textStart);
  } else {
    store<i32>(out, 0);
    store<i32>(out, endAt(first) - base, 4);
    out += 8;
  }
  store<i32>(frame, TOKENS_FRAME);
  store<i32>(frame, out - payload, 4);
  return out;
}

/** With zeros, to a multiple of four bytes from the frame's start. */
function padded(frame: i32, out: i32): i32 {
  store<i32>(out, 0);
  return out + ((frame - out) & 3);
}

function putNarrowPositions(out: i32, positions: i32, count: i32, base: i32): i32 {
  const bases = i32x4.splat(base);
  for (let i = 0; i < count; i += 8) {
    const low = i32x4.sub(v128.load(positions + 4 * i), bases);
    const high = i32x4.sub(v128.load(positions + 4 * i, 16), bases);
    v128.store(out + 2 * i, i16x8.narrow_i32x4_u(low, high));
  }
  return out + 2 * count;
}
