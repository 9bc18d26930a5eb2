// Adds further readings to the view. Each is an item one level in, whose places lead back to its source's:
//
//     a string with its outermost style of escapes undone     to%3Da%2540b     to=a%40b
//     the rest of a split line, behind its lead               word=x           password=x
//     a list of arguments as its command                      ["db","-p","x"]  db -p x
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { HAS_TEXT } from '../../src/runtime/record-protocol';
import { findByte, isLetter, MINUS, PLUS, QUESTION_MARK, QUOTE, SPACE, startsWith } from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { noteEscape, putCharacter } from '../records/escapes';
import {
  addItem,
  HAS_ESCAPES,
  HAS_LEAD,
  IS_COMMAND,
  IS_CUT_OFF,
  IS_READING,
  IS_TEXT,
  ITEM_BYTES,
  Item,
  itemAt,
  items,
  LEVEL_SHIFT,
  STRING,
} from '../records/json';
import { RECORD_BYTES, recordAt, records } from '../records/record';
import { putBytes } from '../write/output';
import { escapeEnd, meaning, NOTHING, nextEscape, PERCENTS, style } from './escaping';
import { blankJson, endOfJsonAt } from './nested-json';
import { itemOf, view } from './view';

/** Each is the offset of a text's item, a length, and that many bytes. */
const leads = changetype<List>(memory.data(LIST_BYTES));
const LEAD_LENGTH = 4;
const LEAD_TEXT = 8;
const NO_STYLE = -1;

/** This record's text is a piece of a line. Returns the address for the bytes that came before it. */
export function markPiece(index: i32, isCutOff: bool, leadBytes: i32): i32 {
  const record = recordAt(records.start + index * RECORD_BYTES);
  const textItem = record.textItem;
  const hasText = (record.flags & HAS_TEXT) !== 0;
  if (isCutOff && hasText) itemAt(textItem).flags |= IS_CUT_OFF;
  if (leadBytes === 0 || !hasText) return leads.reserve(leadBytes);
  const lead = leads.push(LEAD_TEXT + leadBytes);
  store<i32>(lead, textItem);
  store<i32>(lead, leadBytes, LEAD_LENGTH);
  return lead + LEAD_TEXT;
}

export function listLeads(): void {
  for (let lead = 0; lead < leads.length; lead += LEAD_TEXT + load<i32>(leads.start + lead, LEAD_LENGTH))
    addReading(itemAt(load<i32>(leads.start + lead)), (1 << LEVEL_SHIFT) | HAS_LEAD, lead);
}

/** Of the strings from this offset in the view on, whose items end at `itemsEnd`. Returns whether any has an escape. */
export function listEscaped(from: i32, itemsEnd: i32, level: i32, mayAdd: bool): bool {
  const first = nextEscape(view.start + from, view.end);
  for (let at = nextOutsideJson(first, view.end); at < view.end && mayAdd; at = nextOutsideJson(at, view.end)) {
    const item = itemOf(at - view.start, itemsEnd);
    const end = findByte(at, view.end, EDGE_BYTE);
    let outermost = style;
    for (; at < end; at = nextOutsideJson(escapeEnd, end)) outermost = min(outermost, style);
    addReading(item, level << LEVEL_SHIFT, outermost);
  }
  return first < view.end;
}

/** The escapes in spelled-out JSON are undone where its own items are read. */
function nextOutsideJson(start: i32, end: i32): i32 {
  let at = nextEscape(start, end);
  while (at < end && endOfJsonAt(at - view.start) > 0) at = nextEscape(view.start + endOfJsonAt(at - view.start), end);
  return at;
}

/** Of the items between two offsets. */
export function listCommands(from: i32, to: i32, level: i32): void {
  for (let first = from; first < to; first += ITEM_BYTES) {
    let end = first;
    let hasFlag = false;
    for (; end < to && (itemAt(end).flags & (STRING | IS_TEXT | IS_READING)) === STRING; end += ITEM_BYTES) {
      const text = view.start + itemAt(end).view;
      hasFlag = hasFlag || (end > first && byteAt(text) === MINUS && isLetter(byteAt(text + 1)));
    }
    if (hasFlag) {
      addReading(itemAt(end - ITEM_BYTES), (level << LEVEL_SHIFT) | IS_COMMAND, NO_STYLE);
      itemAt(items.length - ITEM_BYTES).start = itemAt(first).view;
    }
    first = end;
  }
}

/** A string holds no items, so its `next` is free for the style or the lead. */
function addReading(source: Item, flags: i32, detail: i32): void {
  const end = findByte(view.start + source.view, view.end, EDGE_BYTE) - view.start;
  addItem(source.view, end, flags | STRING | HAS_ESCAPES | IS_READING | (source.flags & IS_CUT_OFF));
  itemAt(items.length - ITEM_BYTES).next = detail;
}

export function leadBytesOf(item: Item): i32 {
  return item.flags & HAS_LEAD ? load<i32>(leads.start + item.next, LEAD_LENGTH) : 0;
}

export function putReading(start: i32, item: Item): i32 {
  if (item.flags & HAS_LEAD) return putBehindLead(start, item);
  const end = putDecoded(start, view.start + item.start, view.start + item.end, item.next);
  for (let at = findByte(start, end, EDGE_BYTE); at < end; at = findByte(at, end, EDGE_BYTE)) store<u8>(at, SPACE);
  return end;
}

function putBehindLead(start: i32, item: Item): i32 {
  const out = putBytes(start, leads.start + item.next + LEAD_TEXT, leadBytesOf(item));
  noteEscape(out - view.start, item.start);
  return putBytes(out, view.start + item.start, item.end - item.start);
}

/** The text is copied first and shrinks where it lies. */
function putDecoded(start: i32, from: i32, to: i32, outermost: i32): i32 {
  const end = putBytes(start, from, to - from);
  store<u8>(end, EDGE_BYTE);
  blankJson(from - view.start, to - view.start, start - from + view.start, true);
  const toSource = from - view.start - start;
  let out = start;
  let copied = start;
  let wordEnd = start;
  // A URL inside the word has no spaces, so what looks like one belongs to a value.
  let isInUrl = false;
  for (let at = nextEscape(start, end); at < end; at = nextEscape(escapeEnd, end)) {
    if (style !== outermost) continue;
    if (style === PERCENTS && at >= wordEnd) {
      wordEnd = spaceOutWord(at, copied);
      isInUrl = false;
    }
    if (style === PERCENTS && !isInUrl && (meaning === QUESTION_MARK || startsWith(at, '%3a%2f%2f'))) {
      isInUrl = true;
      for (let space = findByte(at, wordEnd, SPACE); space < wordEnd; space = findByte(space, wordEnd, SPACE))
        store<u8>(space, PLUS);
    }
    memory.copy(out, copied, at - copied);
    out += at - copied;
    // What starts or ends at a colour code leaves it out, so both of its sides are noted.
    if (meaning === NOTHING) noteEscape(out - view.start, at + toSource);
    else out = putCharacter(out, isInUrl && meaning === SPACE ? PLUS : meaning);
    noteEscape(out - view.start, escapeEnd + toSource);
    copied = escapeEnd;
  }
  memory.copy(out, copied, end - copied);
  return out + end - copied;
}

/** In a word that is percent-encoded, a plus is a space. Returns the word's end. */
function spaceOutWord(inside: i32, floor: i32): i32 {
  let at = inside;
  while (at > floor && isInWord(byteAt(at - 1))) at--;
  for (; isInWord(byteAt(at)); at++) if (byteAt(at) === PLUS) store<u8>(at, SPACE);
  return at;
}

function isInWord(byte: i32): bool {
  return byte > SPACE && byte !== QUOTE && byte !== EDGE_BYTE;
}
