// Counts the events of one block. The host adds them to its tally, so it has work for each event and none for each record.
import { IS_EARLIER, IS_MASKED, IS_UNTIMED, WRITES_EVENT } from '../../src/runtime/record-protocol';
import { LIST_BYTES, List } from '../lists';
import { hash64, putHex } from '../records/hash';
import { LogRecord, RECORD_BYTES, records } from '../records/record';
import { isOn } from '../records/settings';
import { endOf, shownEnd, shownStart, startOf } from '../records/shown-text';
import { buildEvent, eventRoom } from './build';
import { isFreeText, messageOf } from './message';
import { shapeOf } from './shape';
import { MOST_TEXT_BYTES, shorten } from './shorten';

/** The ID in hex, the event and its example follow one another in `texts`. */
@shared
@unmanaged
export class Counted {
  id: u64;
  count: i32;
  /** How many of those are before the time of `newSince`. */
  earlier: i32;
  eventStart: i32;
  exampleStart: i32;
  exampleEnd: i32;
  /** And how many have no time. */
  untimed: i32;
}

/** Finding the variables of a message costs more than recognising one that differs only in its digits. */
@unmanaged
class SeenShape {
  shape: u64;
  countedEnd: i32;
}

const SHAPE_BYTES = 16;
const COUNTED_BYTES = i32(offsetof<Counted>());
export const ID_DIGITS = 16;

export let isCounting = false;
const counted = changetype<List>(memory.data(LIST_BYTES));
export const texts = changetype<List>(memory.data(LIST_BYTES));
/** A hash table that is at most half full. A slot has the end of an item in `counted`, or 0. */
const slots = changetype<List>(memory.data(LIST_BYTES));
/** A cache, with one slot for each hash. */
const shapes = changetype<List>(memory.data(LIST_BYTES));
let shapeSlots = 0;

/** For each block, once it is read. */
export function beginCounts(isWanted: bool): void {
  isCounting = isWanted;
  if (!isOn(WRITES_EVENT)) return;
  // The first power of two above the number of records.
  shapeSlots = 1 << (32 - clz(records.length / RECORD_BYTES));
  memory.fill(slots.push(8 * shapeSlots), 0, 8 * shapeSlots);
  memory.fill(shapes.push(SHAPE_BYTES * shapeSlots), 0, SHAPE_BYTES * shapeSlots);
}

/** In place of writing the record that is shown. */
export function countRecord(record: LogRecord): void {
  const message = inline.always(messageOf(record));
  const known = hasShape(record, message)
    ? countByShape(record, message)
    : countedBefore(buildAndCount(record, message));
  known.earlier += i32((record.flags & IS_EARLIER) !== 0);
  known.untimed += i32((record.flags & IS_UNTIMED) !== 0);
}

/** Whether the event follows from the shape of the message alone. */
export function hasShape(record: LogRecord, message: i32): bool {
  return isFreeText(record, message) && !(record.flags & IS_MASKED);
}

export function countByShape(record: LogRecord, message: i32): Counted {
  const shape = inline.always(shapeOf(startOf(message), endOf(message)));
  const seen = changetype<SeenShape>(shapes.start + SHAPE_BYTES * (i32(shape) & (shapeSlots - 1)));
  if (seen.shape === shape && seen.countedEnd !== 0) countedBefore(seen.countedEnd).count++;
  else seen.countedEnd = buildAndCount(record, message);
  seen.shape = shape;
  return countedBefore(seen.countedEnd);
}

function buildAndCount(record: LogRecord, message: i32): i32 {
  const start = eventRoom();
  return countEvent(start, buildEvent(start, record, message));
}

function countedBefore(end: i32): Counted {
  return changetype<Counted>(counted.start + end - COUNTED_BYTES);
}

/** Returns the end of its item in `counted`. */
function countEvent(start: i32, end: i32): i32 {
  const id = hash64(start, end - start);
  const lastSlot = slots.length - 4;
  let slot = i32(id) & lastSlot;
  for (; load<i32>(slots.start + slot) !== 0; slot = (slot + 4) & lastSlot) {
    const known = countedBefore(load<i32>(slots.start + slot));
    if (known.id !== id) continue;
    known.count++;
    return load<i32>(slots.start + slot);
  }
  const added = changetype<Counted>(counted.push(COUNTED_BYTES));
  store<i32>(slots.start + slot, counted.length);
  added.id = id;
  added.count = 1;
  added.earlier = added.untimed = 0;
  texts.end = putHex(texts.reserve(ID_DIGITS), id);
  added.eventStart = texts.length;
  texts.append(start, end - start);
  added.exampleStart = texts.length;
  if (!isCounting) return counted.length;
  texts.append(shownStart, min(shownEnd - shownStart, MOST_TEXT_BYTES + 1));
  texts.end = shorten(texts.start + added.exampleStart, texts.end);
  added.exampleEnd = texts.length;
  return counted.length;
}

export function countedList(): i32 {
  return changetype<i32>(counted);
}

export function countedTexts(): i32 {
  return changetype<i32>(texts);
}
