// What the searches see of a block: every name and value of every record, without escapes, each followed by EDGE_BYTE.
// JSON that is spelled out in a string is read too, and its items are added in the same way:
//
//     the record   {"n":1,"log":"sent {\"to\":\"a\\u0040b.cd\"}"}
//     the view     …|n|1|log|sent {"to":"a\u0040b.cd"}|…|to|a@b.cd|      (… stands for an object)
//
// A place in the view leads back, through each string that it is spelled out in, to its own bytes in the input. So a
// mask replaces just those, and every other escape stays as it was.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  LOOKS_LIKE_UTF16,
  MASKS,
  MOST_NESTED_LEVELS,
  NESTED_TOO_DEEP,
  SEES_EVERYTHING,
  SEES_NO_JSON,
  TOO_MANY_VALUES,
} from '../../src/runtime/record-protocol';
import { BACKSLASH, findByte, LETTER_U, QUOTE } from '../bytes';
import { LIST_BYTES, List, lastAtMost } from '../lists';
import { byteAt } from '../memory';
import { ESCAPE_BYTES, Escape, escapes, hexValue, putNotingEscapes, unescapedByte } from '../records/escapes';
import { ARRAY, HAS_ESCAPES, IS_TEXT, ITEM_BYTES, Item, items, LEVEL_SHIFT, OBJECT, RUN } from '../records/json';
import { LogRecord, RECORD_BYTES, recordAt, records, setFault } from '../records/record';
import { isOn, mostRecordBytes, mostValues } from '../records/settings';
import { Span } from '../records/spans';
import { putBytes } from '../write/output';
import { EXTENT_BYTES, extents, readNestedJson } from './nested-json';
import { putRun, SUBSTITUTE, viewBytesOfRun } from './runs';

const ANY_ITEM = -1;
const MOST_COPIES = 3;
const SMALLEST_VIEW_LIMIT = 0x200000;
/** The limit is for one record, but here a block's are counted together. A block of small records has fewer than this. */
const SMALLEST_ITEM_LIMIT = 0x40000;
/** A scan of the view needs ten times its size in addresses. */
const LARGEST_VIEW_LIMIT = 0x6000000;

export const view = changetype<List>(memory.data(LIST_BYTES));
const blanked = changetype<List>(memory.data(LIST_BYTES));
/** The escapes of the records' own strings come first, and end here. */
let ownEscapesEnd = 0;

export function buildView(): void {
  addItems(0, false);
  ownEscapesEnd = escapes.length;
  // Each level is another copy of a record.
  const mostBytes = min(max(MOST_COPIES * mostRecordBytes, SMALLEST_VIEW_LIMIT), LARGEST_VIEW_LIMIT);
  const fullLength = ITEM_BYTES * max(mostValues, SMALLEST_ITEM_LIMIT);
  let searched = 0;
  for (let level = 1; isOn(MASKS) && searched < view.length; level++) {
    const firstItem = items.length;
    const firstExtent = extents.length;
    readNestedJson(view.start, view.start + searched, view.end, level, fullLength);
    searched = view.length;
    const isFull = items.length > fullLength;
    if (isFull || level > MOST_NESTED_LEVELS || view.length + bytesOfItems(firstItem, view.start) > mostBytes) {
      items.cutTo(firstItem);
      for (let extent = extents.start + firstExtent; extent < extents.end; extent += EXTENT_BYTES)
        setFault(recordOf(changetype<Span>(extent).start), isFull ? TOO_MANY_VALUES : NESTED_TOO_DEEP);
    }
    addItems(firstItem, true);
  }
  refuseUtf16();
}

function bytesOfItems(firstItem: i32, base: i32): i32 {
  let bytes = 0;
  for (let address = items.start + firstItem; address < items.end; address += ITEM_BYTES) {
    const item = changetype<Item>(address);
    if (item.flags & RUN) bytes += viewBytesOfRun(item, base);
    else bytes += select(1, item.end - item.start, item.flags & (OBJECT | ARRAY)) + 1;
  }
  return bytes;
}

function addItems(firstItem: i32, areNested: bool): void {
  let out = view.reserve(bytesOfItems(firstItem, areNested ? view.start : 0) + 1);
  const start = view.start;
  const base = areNested ? start : 0;
  // The byte before a list is spare, and the first item needs an edge too.
  store<u8>(start - 1, EDGE_BYTE);
  const wanted = isOn(MASKS) ? ANY_ITEM : IS_TEXT;
  for (let address = items.start + firstItem; address < items.end; address += ITEM_BYTES) {
    const item = changetype<Item>(address);
    const flags = item.flags;
    item.view = out - start;
    if (!(flags & wanted)) continue;
    if (flags & (OBJECT | ARRAY)) store<u8>(out++, SUBSTITUTE);
    else if (flags & RUN) out = putRun(out, item, base);
    else if (flags & HAS_ESCAPES) out = putNotingEscapes(out, base + item.start, base + item.end, start, base);
    else out = putBytes(out, base + item.start, item.end - item.start);
    store<u8>(out++, EDGE_BYTE);
  }
  view.end = out;
}

/** Read as UTF-8, a secret would go through between its NULs. The start of the input may not have shown that. */
function refuseUtf16(): void {
  for (let at = findByte(view.start, view.end, 0); at < view.end; at = findByte(at + 1, view.end, 0)) {
    if (!isWide(at) || !isWide(at + 2) || !isWide(at + 4)) continue;
    setFault(recordOf(at - view.start), LOOKS_LIKE_UTF16);
    at = findByte(at, view.end, EDGE_BYTE);
  }
}

function isWide(at: i32): bool {
  return byteAt(at) === 0 && byteAt(at + 1) !== 0 && byteAt(at + 1) !== EDGE_BYTE;
}

/**
 * Returns the list that a search is to read. JSON inside a string is in the view twice, spelled out and as items, and
 * `sight` says how much of the first to overwrite. Nothing moves, so the offsets are always those of the view.
 */
export function viewFor(sight: i32): i32 {
  if (sight === SEES_EVERYTHING || extents.length === 0) return changetype<i32>(view);
  blanked.cutTo(0);
  blanked.append(view.start, view.length);
  for (let extent = extents.start; extent < extents.end; extent += EXTENT_BYTES) {
    const start = blanked.start + changetype<Span>(extent).start;
    const end = blanked.start + changetype<Span>(extent).end;
    if (sight !== SEES_NO_JSON) blankEscapes(start, end);
    else if (byteAt(start) !== QUOTE) memory.fill(start, u8(SUBSTITUTE), end - start);
    // The plain end of a string stays, since it may be a name whose value follows: "CORP\\password": …
    else memory.fill(start + 1, u8(SUBSTITUTE), blankEscapes(start, end) - start - 1);
  }
  return changetype<i32>(blanked);
}

/** Overwrites each escape, also one of a string further in, such as \\n. Returns the end of the last. */
function blankEscapes(start: i32, end: i32): i32 {
  let last = start + 1;
  for (let at = findByte(start, end, BACKSLASH); at < end; at = findByte(last, end, BACKSLASH)) {
    for (last = at; byteAt(last) === BACKSLASH; ) last++;
    const isClosingQuote = byteAt(last) === QUOTE && ((last - at) & 1) === 0;
    if (byteAt(last) === LETTER_U && hexValue(last + 1) >= 0) last += 5;
    else if (unescapedByte(byteAt(last)) !== 0 && !isClosingQuote) last++;
    memory.fill(at, u8(SUBSTITUTE), last - at);
  }
  return last;
}

export function itemOf(position: i32): Item {
  return changetype<Item>(lastAtMost(items.start, items.end, ITEM_BYTES, offsetof<Item>('view'), position));
}

export function levelOf(item: Item): i32 {
  return item.flags >> LEVEL_SHIFT;
}

/** Where a position in this item's view comes from, one level out. */
export function sourceOf(item: Item, position: i32): i32 {
  if (item.flags & HAS_ESCAPES) {
    const address = lastAtMost(escapes.start, escapes.end, ESCAPE_BYTES, offsetof<Escape>('decoded'), position);
    const last = changetype<Escape>(address);
    if (address >= escapes.start && last.decoded > item.view) return last.source + position - last.decoded;
  }
  return item.start + position - item.view;
}

/** The address in the input for a place in the source of an item of this level. */
export function addressOf(source: i32, level: i32): i32 {
  let place = source;
  for (let outer = level; outer > 0; outer--) place = sourceOf(itemOf(place), place);
  return place;
}

/** The other way, for one of a record's own strings: the offset in its unescaped text. */
export function offsetIn(item: Item, address: i32): i32 {
  if (item.flags & HAS_ESCAPES) {
    const found = lastAtMost(
      escapes.start,
      escapes.start + ownEscapesEnd,
      ESCAPE_BYTES,
      offsetof<Escape>('source'),
      address,
    );
    const last = changetype<Escape>(found);
    if (found >= escapes.start && last.source > item.start) return last.decoded - item.view + address - last.source;
  }
  return address - item.start;
}

function recordOf(position: i32): LogRecord {
  const address = addressOf(position, levelOf(itemOf(position)) + 1);
  return recordAt(lastAtMost(records.start, records.end, RECORD_BYTES, offsetof<LogRecord>('start'), address));
}
