// Checks a JSON value as JSON.parse would, and lists its items in the order of the text. Nothing is converted: a record
// is written back from its own bytes.
//
//     {"a":[1,"b",2,[3]]}     OBJECT, NAME a, ARRAY, NUMBER 1, STRING b, RUN 2,[3
//
// An array may have millions of elements of a byte or two. So those that are no strings share an item, a run, with
// their neighbours, and an object or array among them is only its opening bracket.
//
// The text must be followed by EDGE_BYTE, which no JSON can hold, so no loop has to look for its end.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  CR,
  DOT,
  isDigit,
  LETTER_E,
  LETTER_U,
  LF,
  LOWER_CASE,
  lanesWith,
  MINUS,
  OPEN_ARRAY,
  OPEN_OBJECT,
  PLUS,
  QUOTE,
  SPACE,
  TAB,
  ZERO,
} from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { hexValue, unescapedByte } from './escapes';

export const STRING = 1;
export const NAME = 2;
export const NUMBER = 4;
/** true, false or null. */
export const LITERAL = 8;
export const OBJECT = 16;
export const ARRAY = 32;
export const HAS_ESCAPES = 64;
/** The record's text. */
export const IS_TEXT = 128;
export const RUN = 256;
/** The next element may be added to this item. */
const STARTS_RUN = 512;
/** See mask/readings.ts. */
export const IS_READING = 1024;
export const HAS_LEAD = 2048;
export const IS_COMMAND = 4096;
/** The text goes on where no search sees it. */
export const IS_CUT_OFF = 8192;
/** Above the flags: in how many strings the item is spelled out. */
export const LEVEL_SHIFT = 14;

@unmanaged
export class Item {
  /** A string's are inside its quotes. They count from the `base` that it was read with. */
  start: i32;
  end: i32;
  flags: i32;
  /** The item after all that this one holds. While an object or array is open, the one around it. */
  next: i32;
  /** See mask/view.ts. */
  view: i32;
}

export const ITEM_BYTES = 20;
export const items = changetype<List>(memory.data(LIST_BYTES));
const NO_ITEM = -1;
/** A run is walked from its start to find one of its values. */
const LONGEST_RUN = 256;
/** The stack of open objects and arrays, with a byte for each: OBJECT or ARRAY, and perhaps IS_LISTED. */
const brackets = changetype<List>(memory.data(LIST_BYTES));
const IS_LISTED = 1;

/** Where the last value that was not valid went wrong. */
export let failedAt = 0;
/** Whether the last value had a line end between its parts. */
export let hasLineEnds = false;
let stringFlags = 0;

export function itemAt(offset: i32): Item {
  return changetype<Item>(items.start + offset);
}

export function addItem(start: i32, end: i32, flags: i32): void {
  const item = changetype<Item>(items.push(ITEM_BYTES));
  item.start = start;
  item.end = end;
  item.flags = flags;
  item.next = items.length;
}

function addElement(start: i32, end: i32, flags: i32): void {
  const last = itemAt(items.length - ITEM_BYTES);
  if (last.flags & STARTS_RUN && end - last.start <= LONGEST_RUN) {
    last.flags = (flags & (-1 << LEVEL_SHIFT)) | RUN | STARTS_RUN;
    last.end = end;
  } else addItem(start, end, flags | STARTS_RUN);
}

/**
 * Returns the end of the value that starts here. If it is not valid, that is 0 and no items are added. Once `items` is
 * longer than `fullLength`, the rest is only checked. So is the inside of each array, unless `listsArrays`.
 */
export function readValue(start: i32, base: i32, level: i32, fullLength: i32, listsArrays: bool): i32 {
  const length = items.length;
  hasLineEnds = false;
  brackets.cutTo(0);
  const end = listItems(start, base, level << LEVEL_SHIFT, fullLength, listsArrays);
  if (end === 0) items.cutTo(length);
  return end;
}

/** Lists nothing. */
export function checkValue(start: i32): i32 {
  return readValue(start, 0, 0, -1, false);
}

/** Without recursion: the open objects and arrays that are listed form a stack through their `next`, and `open` is its top. */
function listItems(start: i32, base: i32, level: i32, fullLength: i32, listsArrays: bool): i32 {
  let at = start;
  let open = NO_ITEM;
  let isInObject = false;
  let isInArray = false;
  let isInListed = true;
  while (true) {
    const lists = items.length <= fullLength && (listsArrays || (isInListed && !isInArray));
    if (isInObject) {
      if (byteAt(at) !== QUOTE) return fail(at);
      const nameEnd = inline.always(endOfString(at + 1));
      if (nameEnd === 0) return 0;
      if (lists) inline.always(addItem(at + 1 - base, nameEnd - base, level | NAME | stringFlags));
      at = inline.always(skipSpace(nameEnd + 1));
      if (byteAt(at) !== COLON) return fail(at);
      at = inline.always(skipSpace(at + 1));
    }

    const first = byteAt(at);
    if (first === QUOTE) {
      const end = inline.always(endOfString(at + 1));
      if (end === 0) return 0;
      if (lists) inline.always(addItem(at + 1 - base, end - base, level | STRING | stringFlags));
      at = end + 1;
    } else if (first === OPEN_OBJECT || first === OPEN_ARRAY) {
      const kind = first === OPEN_OBJECT ? OBJECT : ARRAY;
      isInListed = lists && !isInArray;
      if (isInListed) {
        addItem(at - base, 0, level | kind);
        itemAt(items.length - ITEM_BYTES).next = open;
        open = items.length - ITEM_BYTES;
      } else if (lists) addElement(at - base, at + 1 - base, level | kind);
      store<u8>(brackets.push(1), kind | (isInListed ? IS_LISTED : 0));
      isInObject = kind === OBJECT;
      isInArray = !isInObject;
      at = inline.always(skipSpace(at + 1));
      // Each closing bracket is two after its opening one.
      if (byteAt(at) !== first + 2) continue;
    } else {
      const isNumber = first === MINUS || isDigit(first);
      const end = isNumber ? endOfNumber(at) : endOfLiteral(at);
      if (end === 0) return fail(at);
      const flags = level | (isNumber ? NUMBER : LITERAL);
      if (lists && isInArray) addElement(at - base, end - base, flags);
      else if (lists) inline.always(addItem(at - base, end - base, flags));
      at = end;
    }

    while (true) {
      if (!isInObject && !isInArray) return at;
      at = inline.always(skipSpace(at));
      if (byteAt(at) === COMMA) break;
      if (byteAt(at) !== (isInObject ? CLOSE_OBJECT : CLOSE_ARRAY)) return fail(at);
      at++;
      if (isInListed) {
        const closed = itemAt(open);
        closed.end = at - base;
        open = closed.next;
        closed.next = items.length;
      }
      brackets.end--;
      const outer = brackets.length > 0 ? byteAt(brackets.end - 1) : 0;
      isInObject = (outer & OBJECT) !== 0;
      isInArray = (outer & ARRAY) !== 0;
      isInListed = (outer & IS_LISTED) !== 0;
    }
    at = inline.always(skipSpace(at + 1));
  }
}

function fail(at: i32): i32 {
  failedAt = at;
  return 0;
}

export function skipSpace(start: i32): i32 {
  let at = start;
  while (byteAt(at) <= SPACE) {
    const byte = byteAt(at);
    if (byte === LF || byte === CR) hasLineEnds = true;
    else if (byte !== SPACE && byte !== TAB) break;
    at++;
  }
  return at;
}

/** The closing quote, or 0. */
export function endOfString(start: i32): i32 {
  let at = start;
  stringFlags = 0;
  while (true) {
    const bytes = v128.load(at);
    const forbidden = v128.or(i8x16.lt_u(bytes, i8x16.splat(i8(SPACE))), lanesWith(bytes, EDGE_BYTE));
    const found = i8x16.bitmask(v128.or(forbidden, v128.or(lanesWith(bytes, QUOTE), lanesWith(bytes, BACKSLASH))));
    if (found === 0) {
      at += 16;
      continue;
    }
    at += ctz(found);
    if (byteAt(at) === QUOTE) return at;
    if (byteAt(at) !== BACKSLASH) return fail(at);
    stringFlags = HAS_ESCAPES;
    if (unescapedByte(byteAt(at + 1)) !== 0) at += 2;
    else if (byteAt(at + 1) === LETTER_U && hexValue(at + 2) >= 0) at += 6;
    else return fail(at);
  }
}

function endOfNumber(start: i32): i32 {
  let at = start + i32(byteAt(start) === MINUS);
  at = byteAt(at) === ZERO ? at + 1 : endOfDigits(at);
  if (at !== 0 && byteAt(at) === DOT) at = endOfDigits(at + 1);
  if (at === 0 || (byteAt(at) | LOWER_CASE) !== LETTER_E) return at;
  return endOfDigits(at + 1 + i32(byteAt(at + 1) === MINUS || byteAt(at + 1) === PLUS));
}

/** 0 if there are none. */
function endOfDigits(start: i32): i32 {
  let at = start;
  while (isDigit(byteAt(at))) at++;
  return at > start ? at : 0;
}

// Four letters at a time, as a little-endian word has them.
const TRUE = 0x65757274;
const NULL = 0x6c6c756e;
const FALS = 0x736c6166;

function endOfLiteral(at: i32): i32 {
  const word = load<i32>(at);
  if (word === TRUE || word === NULL) return at + 4;
  return word === FALS && byteAt(at + 4) === LETTER_E ? at + 5 : 0;
}
