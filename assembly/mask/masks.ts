import { allocate, LIST_BYTES, List } from '../lists';

/** A stretch to replace. */
@shared
@unmanaged
export class Mask {
  /** A search gives offsets in the view. They become addresses in the input, and for `textMasks` offsets in the text. */
  start: i32;
  end: i32;
  label: i32;
  flags: i32;
  /** Of two masks with the same place, the lower gives the label. */
  rank: i32;
  /** In the masked text. */
  newStart: i32;
  newEnd: i32;
  /** 0 inside a string. For a number or an object, which needs quotes: 1, plus the strings that it is spelled out in. */
  quoting: i32;
  /** The address and length of the secret without its escapes, for its hash. */
  text: i32;
  textBytes: i32;
}

export const MASK_BYTES = i32(offsetof<Mask>());
export const masks = changetype<List>(memory.data(LIST_BYTES));

export function maskAt(address: i32): Mask {
  return changetype<Mask>(address);
}

export function copyMask(to: i32, from: i32): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  store<i64>(to, load<i64>(from, 32), 32);
}

function precedes(a: Mask, b: Mask): bool {
  if (a.start !== b.start) return a.start < b.start;
  return a.end !== b.end ? a.end > b.end : a.rank <= b.rank;
}

/** By start, and the longer first. */
export function sortMasks(list: List): void {
  const length = list.length;
  let sorted = list.start + MASK_BYTES;
  while (sorted < list.end && precedes(maskAt(sorted - MASK_BYTES), maskAt(sorted))) sorted += MASK_BYTES;
  if (sorted >= list.end) return;

  let from = list.start;
  let to = allocate(length);
  for (let run = MASK_BYTES; run < length; run *= 2) {
    for (let start = 0; start < length; start += 2 * run)
      mergeRuns(to + start, from + start, from + min(start + run, length), from + min(start + 2 * run, length));
    const merged = to;
    to = from;
    from = merged;
  }
  if (from !== list.start) memory.copy(list.start, from, length);
}

function mergeRuns(start: i32, leftStart: i32, middle: i32, end: i32): void {
  let left = leftStart;
  let right = middle;
  for (let out = start; left < middle || right < end; out += MASK_BYTES) {
    const takesLeft = right === end || (left < middle && precedes(maskAt(left), maskAt(right)));
    copyMask(out, takesLeft ? left : right);
    if (takesLeft) left += MASK_BYTES;
    else right += MASK_BYTES;
  }
}

/** Sorted masks that overlap become one, named after the first. Returns their new end. */
export function mergeOverlapping(first: i32, end: i32): i32 {
  let out = first;
  for (let address = first; address < end; address += MASK_BYTES) {
    const last = maskAt(out - MASK_BYTES);
    if (out > first && maskAt(address).start < last.end) {
      last.end = max(last.end, maskAt(address).end);
      continue;
    }
    copyMask(out, address);
    out += MASK_BYTES;
  }
  return out;
}
