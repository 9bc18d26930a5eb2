// Adds the empty tokens of `indentation` to a batch. Skipped tokens are mostly left out of it: their text is in its gaps.
//
// A line's code begins with its first token that is not skipped, blank or a comment. The white space at the start of that
// line is compared with a stack of levels, and the indent or the dedents go right before the token:
//
//   if a:⏎··b⏎c      NAME NAME OP NEWLINE  SPACE INDENT NAME NEWLINE  DEDENT NAME
import {
  BLANK_KIND,
  DEDENT_KIND,
  ENDS_LINE,
  INCONSISTENT_KIND,
  INDENT_KIND,
  INDENTATION_FIELD,
  IS_COMMENT,
  KIND_FLAGS,
  LAST_NEWLINE_KIND,
  LINE_END_SIEVE,
  SEES_SKIPPED,
  SKIPS,
  TAB_WIDTH,
} from '../../src/compiler/tables/layout';
import { BATCH_CAPACITY, BATCH_ENDS, BATCH_KINDS, BATCH_STARTS, MODES_TOO_DEEP } from '../../src/runtime/protocol';
import { BACKSLASH, CR, LF, lanesWith, SPACE, TAB } from '../bytes';
import { List } from '../lists';
import { byteAt, INDENT_LEVELS, MOST_INDENT_LEVELS, onlyWith } from '../memory';
import { addToken, endAt, keepSkipped, kindAt, setTokenCount, startAt, tokenCount } from './batch';
import { failAt, pendingStart } from './exact';
import { countSteps } from './steps';
import { edgeKind, kindRecord } from './tables';

/** Two tokens can add three, and the levels may all close. With blocks this short, that still fits in the batch. */
export const LONGEST_INDENTED_BLOCK = 0x4000;

const FORM_FEED = 0x0c;

/** Where the line is. Only in the first does white space add to its width. */
const IN_MARGIN = 0;
const PAST_MARGIN = 1;
/** A backslash has ended the margin, so a skipped line break does not begin another. */
const CONTINUED = 2;
const IN_CODE = 3;

let dropsSkipped = false;
let levelLimit = 0;
let depth = 0;
let place = IN_MARGIN;
let width: i64 = 0;
let hasComment = false;

export function beginIndentation(keepsSkipped: bool, depthLimit: i32): void {
  dropsSkipped = !keepsSkipped && setting(SEES_SKIPPED) !== 0;
  if (dropsSkipped) keepSkipped(true);
  levelLimit = min(depthLimit, MOST_INDENT_LEVELS);
}

export function resetIndentation(): void {
  width = depth = 0;
  place = IN_MARGIN;
  hasComment = false;
}

/** In code, nothing of the margin counts any more. */
export function saveIndentation(state: List): void {
  store<i64>(state.push(8), place === IN_CODE ? 0 : width);
  store<u16>(state.push(2), place);
  store<u16>(state.push(2), i32(hasComment && place !== IN_CODE));
  store<i32>(state.push(4), depth);
  state.append(INDENT_LEVELS + 8, 8 * depth);
}

export function restoreIndentation(saved: i32): i32 {
  width = load<i64>(saved);
  place = load<u16>(saved, 8);
  hasComment = load<u16>(saved, 10) !== 0;
  depth = load<i32>(saved, 12);
  memory.copy(INDENT_LEVELS + 8, saved + 16, 8 * depth);
  return saved + 16 + 8 * depth;
}

/** For a batch whose text begins at `from`. Returns false if there are too many levels. */
export function addIndents(from: i32): bool {
  onlyWith(INDENTATION_FIELD);
  // The batch moves to the end of its columns, and is written back from their start.
  const first = BATCH_CAPACITY - tokenCount;
  memory.copy(BATCH_KINDS + 2 * first, BATCH_KINDS, 2 * tokenCount);
  memory.copy(BATCH_STARTS + 4 * first, BATCH_STARTS, 4 * tokenCount);
  memory.copy(BATCH_ENDS + 4 * first, BATCH_ENDS, 4 * tokenCount);
  countSteps(tokenCount);
  setTokenCount(0);
  let measured = from;
  for (let index = first; index < BATCH_CAPACITY; index++) {
    if (place === IN_CODE) index = copyCode(index);
    else if (measured < startAt(index)) measure(measured, startAt(index), false);
    if (index === BATCH_CAPACITY) break;
    measured = endAt(index);
    if (!follow(kindAt(index), startAt(index), measured)) return false;
  }
  if (place !== IN_CODE) measure(measured, pendingStart, false);
  return true;
}

/** Eight tokens at a time. Returns the index of the first that ends the line or the text. */
function copyCode(from: i32): i32 {
  const sieve = v128.load(load<i32>(INDENTATION_FIELD), LINE_END_SIEVE);
  const powersOfTwo = i32x4(0x08040201, i32(0x80402010), 0, 0);
  const shift = tokenCount - from;
  let index = from;
  while (index < BATCH_CAPACITY) {
    const kinds = v128.load(index << 1, BATCH_KINDS);
    v128.store((index + shift) << 1, kinds, BATCH_KINDS);
    v128.store((index + shift) << 2, v128.load(index << 2, BATCH_STARTS), BATCH_STARTS);
    v128.store((index + shift) << 2, v128.load(index << 2, BATCH_STARTS + 16), BATCH_STARTS + 16);
    v128.store((index + shift) << 2, v128.load(index << 2, BATCH_ENDS), BATCH_ENDS);
    v128.store((index + shift) << 2, v128.load(index << 2, BATCH_ENDS + 16), BATCH_ENDS + 16);
    const rows = i8x16.swizzle(sieve, v128.and(kinds, i16x8.splat(15)));
    const bits = i8x16.swizzle(powersOfTwo, v128.and(i16x8.shr_u(kinds, 4), i16x8.splat(7)));
    const suspects = i16x8.bitmask(i16x8.shl(i8x16.ne(v128.and(rows, bits), i8x16.splat(0)), 8));
    if (suspects === 0) {
      index += 8;
      continue;
    }
    index += ctz(suspects);
    if (index >= BATCH_CAPACITY || kindAt(index) === edgeKind() || flagsOf(kindAt(index)) & ENDS_LINE) break;
    index++;
  }
  index = min(index, BATCH_CAPACITY);
  setTokenCount(index + shift);
  return index;
}

/** For a batch that has needed its skipped tokens only for its indents. */
export function dropSkipped(): void {
  if (!dropsSkipped) return;
  const count = tokenCount;
  setTokenCount(0);
  for (let index = 0; index < count; index++) {
    const kind = kindAt(index);
    addToken(kind, startAt(index), endAt(index));
    setTokenCount(tokenCount - (flagsOf(kind) & SKIPS));
  }
}

function follow(kind: i32, start: i32, end: i32): bool {
  const flags = flagsOf(kind);
  if (kind === edgeKind()) {
    closeLevels(start);
  } else if (flags & ENDS_LINE) {
    addToken(place === IN_CODE ? kind : setting(BLANK_KIND), start, end);
    // What follows a newline such as ";" on its line stays at its level.
    width = levelAt(depth);
    place = PAST_MARGIN;
    hasComment = false;
    measure(start, end, false);
    return true;
  } else if (flags & (SKIPS | IS_COMMENT)) {
    measure(start, end, false);
    if (flags & IS_COMMENT) hasComment = true;
  } else if (measure(start, end, true) < end && !beginCode(start)) {
    failAt(MODES_TOO_DEEP, start);
    return false;
  }
  addToken(kind, start, end);
  return true;
}

/** Follows the margin through a token. Returns where its code begins if it may be code, and otherwise its end. */
function measure(start: i32, end: i32, mayBeCode: bool): i32 {
  let at = start;
  for (; at < end; at++) {
    if (place === IN_MARGIN) at = pastSpaces(at, end);
    else if (!mayBeCode) at = nextLineEnd(at, end);
    if (at === end) break;
    const byte = byteAt(at);
    if (byte === SPACE) continue;
    if (byte === TAB) width += place === IN_MARGIN ? setting(TAB_WIDTH) - (width % setting(TAB_WIDTH)) : 0;
    else if (byte === FORM_FEED) width = place === IN_MARGIN ? 0 : width;
    else if (byte === LF || byte === CR) beginMargin();
    else if (mayBeCode) break;
    else if (place === IN_MARGIN) place = byte === BACKSLASH ? CONTINUED : PAST_MARGIN;
  }
  countSteps(at - start);
  return at;
}

/** Adds them to the width. */
function pastSpaces(from: i32, end: i32): i32 {
  let at = from;
  for (let run = 16; run === 16 && at < end; at += run) run = ctz(~i8x16.bitmask(lanesWith(v128.load(at), SPACE)));
  width += min(at, end) - from;
  return min(at, end);
}

function nextLineEnd(from: i32, end: i32): i32 {
  for (let at = from; at < end; at += 16) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(lanesWith(bytes, LF), lanesWith(bytes, CR)));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

function beginMargin(): void {
  hasComment = false;
  if (place === CONTINUED) return;
  place = IN_MARGIN;
  width = 0;
}

function beginCode(at: i32): bool {
  place = IN_CODE;
  if (width > levelAt(depth)) {
    if (depth === levelLimit) return false;
    depth++;
    addToken(setting(INDENT_KIND), at, at);
  } else {
    for (; depth > 0 && width <= levelAt(depth - 1); depth--) addToken(setting(DEDENT_KIND), at, at);
    // The level moves to this line, so that one slip is one error, and each indent still has its dedent.
    if (width < levelAt(depth)) addToken(setting(INCONSISTENT_KIND), at, at);
  }
  store<i64>(INDENT_LEVELS + 8 * depth, width);
  return true;
}

/** At the end of a text. */
export function closeLevels(at: i32): void {
  onlyWith(INDENTATION_FIELD);
  if (place === IN_CODE) addToken(setting(LAST_NEWLINE_KIND), at, at);
  else if (hasComment) addToken(setting(BLANK_KIND), at, at);
  for (; depth > 0; depth--) addToken(setting(DEDENT_KIND), at, at);
  resetIndentation();
}

/** The level at depth 0 is always 0. */
function levelAt(index: i32): i64 {
  return load<i64>(INDENT_LEVELS + 8 * index);
}

function setting(offset: i32): i32 {
  return load<i32>(load<i32>(INDENTATION_FIELD) + offset);
}

function flagsOf(kind: i32): i32 {
  return load<i32>(kindRecord(kind), KIND_FLAGS);
}
