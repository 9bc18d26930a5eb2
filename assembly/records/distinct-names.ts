// Masking may have made two names of an object the same, and a parser would keep only one. The second gains "#2".
import { COLON, findByte } from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { fillDigits, putAscii, putNumber } from '../write/output';
import { hash64 } from './hash';

/** A name is known by its hash. Two that collide would only get a number that they do not need. */
@unmanaged
class Slot {
  key: u64;
  count: i32;
}

const SLOT_BYTES = 16;
const LONGEST_SUFFIX = 16;

const slots = changetype<List>(memory.data(LIST_BYTES));
/** A stack with the number of each open object. */
const objects = changetype<List>(memory.data(LIST_BYTES));
let objectCount = 0;

/** Before a record, which lies between these addresses. Each name takes at most one slot. */
export function forgetNames(start: i32, end: i32): void {
  let colons = 0;
  for (let at = findByte(start, end, COLON); at < end; at = findByte(at + 1, end, COLON)) colons++;
  const bytes = SLOT_BYTES << (32 - clz(colons + (colons >> 1)));
  slots.cutTo(0);
  memory.fill(slots.push(bytes), 0, bytes);
  objects.cutTo(0);
  fillDigits();
}

export function openObject(): void {
  store<i32>(objects.push(4), ++objectCount);
}

export function closeObject(): void {
  objects.end -= 4;
}

/** Adds a number to `name` and to `json`, if the open object has had that name. */
export function numberName(name: List, json: List): void {
  const length = name.length;
  const slot = slotOf(name);
  if (++slot.count === 1) return;
  for (; ; slot.count++) {
    name.cutTo(length);
    name.end = putNumber(putAscii(name.reserve(LONGEST_SUFFIX), '#'), slot.count);
    if (slotOf(name).count === 0) break;
  }
  slotOf(name).count = 1;
  json.append(name.start + length, name.length - length);
}

function slotOf(name: List): Slot {
  store<u64>(objects.reserve(8), hash64(name.start, name.length));
  const key = hash64(objects.end - 4, 12);
  const last = slots.length - SLOT_BYTES;
  let offset = i32(key) & last;
  while (slotAt(offset).count !== 0 && slotAt(offset).key !== key) offset = (offset + SLOT_BYTES) & last;
  slotAt(offset).key = key;
  return slotAt(offset);
}

function slotAt(offset: i32): Slot {
  return changetype<Slot>(slots.start + offset);
}
