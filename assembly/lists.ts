// Memory for what a block of records needs. It is taken from the end of the scratch space and given back all at once.
import { ensureMemory } from './memory';

/** Vector stores run past the end of what they write. */
const SLACK = 64;
const FIRST_CAPACITY = 0x800;
const LARGEST_USUAL_CAPACITY = 0x40000;

let top = 0;
let newestList = 0;

/** Empties every list, and hands out memory from this address on. */
export function resetLists(start: i32): void {
  ensureMemory(start);
  top = (start + SLACK + 15) & ~15;
  for (let address = newestList; address !== 0; address = changetype<List>(address).older) {
    const list = changetype<List>(address);
    list.usualCapacity = min(list.limit - list.start, LARGEST_USUAL_CAPACITY);
    list.start = list.end = list.limit = 0;
  }
  newestList = 0;
}

export function allocate(bytes: i32): i32 {
  const start = top;
  top = (top + bytes + SLACK + 15) & ~15;
  ensureMemory(top);
  return start;
}

/** Bytes or fixed-size items. A list moves when it grows, so an item is remembered by its offset. */
@shared
@unmanaged
export class List {
  start: i32;
  end: i32;
  limit: i32;
  older: i32;
  /** What the last block needed. Starting with that spares the copies of growing. */
  usualCapacity: i32;

  @inline
  get length(): i32 {
    return this.end - this.start;
  }

  cutTo(length: i32): void {
    this.end = this.start + length;
  }

  /** Makes room at the end, and returns the end. */
  @inline
  reserve(bytes: i32): i32 {
    if (this.end + bytes > this.limit) this.grow(bytes);
    return this.end;
  }

  /** Returns the address of the new item. */
  @inline
  push(bytes: i32): i32 {
    const item = this.reserve(bytes);
    this.end = item + bytes;
    return item;
  }

  append(from: i32, length: i32): void {
    const to = this.push(length);
    for (let i = 0; i < length; i += 16) v128.store(to + i, v128.load(from + i));
  }

  private grow(bytes: i32): void {
    if (this.limit === 0) {
      this.older = newestList;
      newestList = changetype<i32>(this);
    }
    const length = this.length;
    const capacity = (max(length + max(bytes, length), max(this.usualCapacity, FIRST_CAPACITY)) + 15) & ~15;
    const isLast = this.limit + SLACK === top;
    if (isLast) top = this.start;
    const start = allocate(capacity);
    if (!isLast) memory.copy(start, this.start, length);
    this.start = start;
    this.end = start + length;
    this.limit = start + capacity;
  }
}

export const LIST_BYTES = 20;

/** The address of the last item of a sorted list whose word at this offset is at most `value`, or that before the list. */
export function lastAtMost(start: i32, end: i32, itemBytes: i32, wordOffset: i32, value: i32): i32 {
  let last = start - itemBytes;
  for (let count = (end - start) / itemBytes; count > 0; count >>= 1) {
    const middle = last + ((count + 1) >> 1) * itemBytes;
    last = select(middle, last, load<i32>(middle + wordOffset) <= value);
  }
  return last;
}
