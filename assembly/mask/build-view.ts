// Builds the view of a block, level by level, and the copies of it that the searches read.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  LOOKS_LIKE_UTF16,
  MASKS,
  MOST_NESTED_LEVELS,
  NESTED_TOO_DEEP,
  SEES_EVERYTHING,
  SEES_NO_ESCAPES,
  TOO_MANY_VALUES,
  UNDOES_ESCAPES,
} from '../../src/runtime/record-protocol';
import { findByte, MINUS, SUBSTITUTE } from '../bytes';
import { LIST_BYTES, List, lastAtMost } from '../lists';
import { byteAt } from '../memory';
import { putNotingEscapes } from '../records/escapes';
import {
  ARRAY,
  HAS_ESCAPES,
  HAS_LEAD,
  IS_CUT_OFF,
  IS_READING,
  IS_TEXT,
  ITEM_BYTES,
  Item,
  items,
  OBJECT,
  RUN,
} from '../records/json';
import { input, inputEnd } from '../records/read';
import { LogRecord, RECORD_BYTES, recordAt, records, setFault } from '../records/record';
import { isOn, mostRecordBytes, mostValues } from '../records/settings';
import { Span } from '../records/spans';
import { putBytes } from '../write/output';
import { blankEscapes } from './escaping';
import { blankJson, EXTENT_BYTES, extents, readNestedJson } from './nested-json';
import { leadBytesOf, listCommands, listEscaped, listLeads, putReading } from './readings';
import { putRun, viewBytesOfRun } from './runs';
import { addressOf, endOwnEscapes, itemOf, levelOf, view } from './view';

const ANY_ITEM = -1;
const MOST_COPIES = 3;
const SMALLEST_VIEW_LIMIT = 0x200000;
/** The limit is for one record, but here a block's are counted together. A block of small records has fewer than this. */
const SMALLEST_ITEM_LIMIT = 0x40000;
/** A scan of the view needs ten times its size in addresses. */
const LARGEST_VIEW_LIMIT = 0x6000000;

const blanked = changetype<List>(memory.data(LIST_BYTES));
let hasOtherEscapes = false;
/** Whether one of the latest items starts with a hyphen. */
let hasFlags = false;
/** Where texts are cut off, as 32-bit offsets. */
const cuts = changetype<List>(memory.data(LIST_BYTES));

export function buildView(): void {
  addItems(0, false);
  endOwnEscapes();
  // Each level is another copy of a record.
  const mostBytes = min(max(MOST_COPIES * mostRecordBytes, SMALLEST_VIEW_LIMIT), LARGEST_VIEW_LIMIT);
  const fullLength = ITEM_BYTES * max(mostValues, SMALLEST_ITEM_LIMIT);
  let searched = 0;
  let searchedItems = 0;
  hasOtherEscapes = false;
  for (let level = 1; isOn(UNDOES_ESCAPES) && searched < view.length; level++) {
    const firstItem = items.length;
    const firstExtent = extents.length;
    if (isOn(MASKS)) readNestedJson(view.start, view.start + searched, view.end, level, fullLength);
    const isFull = items.length > fullLength;
    const firstReading = items.length;
    if (listEscaped(searched, firstItem, level, level < MOST_NESTED_LEVELS)) hasOtherEscapes = true;
    if (level === 1 && isOn(MASKS)) listLeads();
    if (hasFlags && isOn(MASKS) && level < MOST_NESTED_LEVELS) listCommands(searchedItems, firstItem, level);
    searchedItems = firstItem;
    searched = view.length;
    if (isFull || level > MOST_NESTED_LEVELS || view.length + bytesOfItems(firstItem) > mostBytes) {
      const fault = isFull ? TOO_MANY_VALUES : NESTED_TOO_DEEP;
      const readingsEnd = items.end;
      items.cutTo(firstItem);
      for (let extent = extents.start + firstExtent; extent < extents.end; extent += EXTENT_BYTES)
        setFault(recordOf(changetype<Span>(extent).start), fault);
      for (let reading = items.start + firstReading; reading < readingsEnd; reading += ITEM_BYTES)
        setFault(recordOf(changetype<Item>(reading).start), fault);
    }
    addItems(firstItem, true);
  }
  refuseUtf16();
}

/** Of nested ones. */
function bytesOfItems(firstItem: i32): i32 {
  let bytes = 0;
  for (let address = items.start + firstItem; address < items.end; address += ITEM_BYTES) {
    const item = changetype<Item>(address);
    if (item.flags & RUN) bytes += viewBytesOfRun(item, view.start);
    else bytes += select(1, item.end - item.start, item.flags & (OBJECT | ARRAY)) + 1;
    if (item.flags & HAS_LEAD) bytes += leadBytesOf(item);
  }
  return bytes;
}

function addItems(firstItem: i32, areNested: bool): void {
  // At most, each byte of the input is an opening bracket with its edge.
  let out = view.reserve((areNested ? bytesOfItems(firstItem) : 2 * (inputEnd - input)) + 1);
  const start = view.start;
  const base = areNested ? start : 0;
  // The byte before a list is spare, and the first item needs an edge too.
  store<u8>(start - 1, EDGE_BYTE);
  const wanted = isOn(MASKS) ? ANY_ITEM : IS_TEXT | IS_READING;
  const end = items.end;
  let hyphens = false;
  for (let address = items.start + firstItem; address < end; address += ITEM_BYTES) {
    const item = changetype<Item>(address);
    const flags = item.flags;
    item.view = out - start;
    if (!(flags & wanted)) continue;
    const from = base + item.start;
    const length = item.end - item.start;
    hyphens = bool(i32(hyphens) | i32(byteAt(from) === MINUS));
    if (flags & (OBJECT | ARRAY)) store<u8>(out++, SUBSTITUTE);
    else if (flags & (RUN | HAS_ESCAPES | IS_CUT_OFF)) out = putRare(out, item, base);
    else out = inline.always(putBytes(out, from, length));
    store<u8>(out++, EDGE_BYTE);
  }
  hasFlags = hyphens;
  view.end = out;
}

function putRare(start: i32, item: Item, base: i32): i32 {
  if (item.flags & RUN) return putRun(start, item, base);
  let end = 0;
  if (item.flags & IS_READING) end = putReading(start, item);
  else if (item.flags & HAS_ESCAPES)
    end = putNotingEscapes(start, base + item.start, base + item.end, view.start, base);
  else end = putBytes(start, base + item.start, item.end - item.start);
  if (item.flags & IS_CUT_OFF) store<i32>(cuts.push(4), end - view.start);
  return end;
}

export function cutList(): i32 {
  return changetype<i32>(cuts);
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
 * Returns the list that a search is to read. What is escaped is in the view twice, spelled out and as items, and
 * `visibility` says how much of the first to overwrite. Nothing moves, so the offsets are always those of the view.
 */
export function viewFor(visibility: i32): i32 {
  const blanksOthers = visibility === SEES_NO_ESCAPES && hasOtherEscapes;
  if (visibility === SEES_EVERYTHING || (extents.length === 0 && !blanksOthers)) return changetype<i32>(view);
  blanked.cutTo(0);
  blanked.append(view.start, view.length);
  blankJson(0, view.length, blanked.start, visibility === SEES_NO_ESCAPES);
  if (blanksOthers) blankEscapes(blanked.start, blanked.end);
  return changetype<i32>(blanked);
}

function recordOf(position: i32): LogRecord {
  const address = addressOf(position, levelOf(itemOf(position)) + 1, false);
  return recordAt(lastAtMost(records.start, records.end, RECORD_BYTES, offsetof<LogRecord>('start'), address));
}
