// Searches a view for the rules of some types, each type by itself: from the left, the longest match, then on from its
// end. The tables are those of a search grammar (src/logs/masking/search-grammar.ts), with an entry for each type.
//
// A member of a JSON object is also searched as the text `name=value`, by putting "=" in place of the edge between
// the two for a moment. If that finds nothing, `name=x` is tried, for a value that is an object or starts with a space.

import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { HAS_TRAILING, KIND_CHECK, KIND_FLAGS, KIND_WANTED, RUNS_ON } from '../../src/compiler/tables/layout';
import { IS_REST_OF_VALUE, IS_WHOLE_VALUE } from '../../src/runtime/record-protocol';
import { EQUALS, isDigit, isLetter, LETTER_X, SPACE } from '../bytes';
import { allocate } from '../lists';
import { byteAt } from '../memory';
import { isOverspent } from '../scan/allowance';
import { beginCloser, findCloser, searchedLength } from '../scan/closer';
import { chargeMatch } from '../scan/exact';
import { beginMatch, continueMatch, matchCell, matchEnd, readEnd } from '../scan/longest-match';
import { forgetAll, HARMLESS_OVERRUN, LONGEST_MATCH, remember, renewStatesAt } from '../scan/memo';
import { forgetOpenings, noteOpening } from '../scan/openings';
import { countSteps, isSliceOver, renewSlice } from '../scan/steps';
import { acceptedBefore, endsToken, kindRecord, nextCell, startState, stateOf } from '../scan/tables';
import { textEnd, textStart } from '../scan/text';
import { findHeadEnd } from '../scan/trailing';
import { ENTRY_BYTES, entryAt } from './entries';
import { addMask, addSecret, findSecret, isHarmless, secretEnd, secretStart } from './matches';
import { IS_QUIET, MAY_NAME_SECRET, markOf, sieve } from './sieve';

/** A match that fails its check is tried shorter, and from its next word, only up to this length. That keeps time linear. */
const LONGEST_RETRY = 80;
const LONGEST_KEY = 40;
/** "=x" and an edge, as a little-endian word has them. */
const STAND_IN_VALUE = EQUALS | (LETTER_X << 8) | (EDGE_BYTE << 16);

/** The ways in which one entry searches a region, in their order. With | for an edge: `pin|`, `pin=1234|` and `pin=x|`. */
const AS_TEXT = 0;
const AS_MEMBER = 1;
const AS_NAME = 2;

let entries = 0;
let entriesEnd = 0;
let firstRank = 0;
let markDistance = 0;
/** The marks before this address are dealt with. */
let sieved = 0;

/** A region lies between two quiet places, so no match crosses its ends. */
let regionStart = 0;
let regionEnd = 0;
let regionMarks = 0;
let entry = 0;
let way = AS_TEXT;
let isMemberSettled = false;
/** Where the next match is tried. */
let position = 0;
/** The bytes around the region, while others stand in for them. */
let savedBefore = 0;
let savedAfter = 0;

/** Readies a search of the whole view. Each entry's masks get a rank, from `rank` on. */
export function beginSearch(firstEntry: i32, entryCount: i32, rank: i32): void {
  entries = firstEntry;
  entry = entriesEnd = firstEntry + ENTRY_BYTES * entryCount;
  firstRank = rank;
  for (let at = entries; at < entriesEnd; at += ENTRY_BYTES) entryAt(at).runEnd = 0;
  const marks = allocate(textEnd - textStart);
  markDistance = marks - textStart;
  sieve(textStart, textEnd, markDistance, firstEntry, entryCount);
  sieved = position = regionEnd = textStart;
}

/** Readies a search by one entry of a stretch of the view, as if that were a text by itself. */
export function beginStretch(onlyEntry: i32, rank: i32, start: i32, end: i32): void {
  entry = entries = onlyEntry;
  entriesEnd = onlyEntry + ENTRY_BYTES;
  firstRank = rank;
  entryAt(entry).runEnd = 0;
  sieved = textEnd;
  openRegion(textStart + start, textStart + end, 0);
  store<u8>(regionStart - 1, EDGE_BYTE);
  store<u8>(regionEnd, EDGE_BYTE);
  beginWay(AS_TEXT);
}

/** Returns false at the end of a slice of work, to be called again unless the search is overspent. */
export function search(): bool {
  renewSlice();
  while (!isSliceOver() && !isOverspent) {
    if (position < regionEnd) tryMatch();
    else if (!nextWay() && !nextRegion()) return true;
  }
  return false;
}

function openRegion(start: i32, end: i32, marks: i32): void {
  regionStart = start;
  regionEnd = end;
  regionMarks = marks;
  savedBefore = byteAt(start - 1);
  savedAfter = load<i32>(end);
}

function beginWay(next: i32): bool {
  way = next;
  position = max(regionStart, entryAt(entry).runEnd);
  isMemberSettled = false;
  if (way === AS_MEMBER) store<u8>(regionEnd, EQUALS);
  if (way === AS_NAME) store<i32>(regionEnd, STAND_IN_VALUE);
  forgetAll();
  return true;
}

function nextWay(): bool {
  if (entry === entriesEnd) return false;
  store<u8>(regionStart - 1, savedBefore);
  store<i32>(regionEnd, savedAfter);
  if (way === AS_TEXT && mayFindMember()) return beginWay(AS_MEMBER);
  if (way === AS_MEMBER && !isMemberSettled) return beginWay(AS_NAME);
  return nextEntry(entry + ENTRY_BYTES);
}

function mayFindMember(): bool {
  return (regionMarks & MAY_NAME_SECRET) !== 0 && entryAt(entry).findsMembers !== 0 && regionEnd + 1 < textEnd;
}

function nextEntry(from: i32): bool {
  for (entry = from; entry < entriesEnd; entry += ENTRY_BYTES) {
    if (regionMarks & markOf(entryAt(entry).label)) return beginWay(AS_TEXT);
    if (mayFindMember()) return beginWay(AS_MEMBER);
  }
  return false;
}

function nextRegion(): bool {
  while (true) {
    let at = nextMarked(sieved);
    if (at >= textEnd) return false;
    let start = at - 1;
    while (!(markAt(start) & IS_QUIET)) start--;
    let marks = markAt(at);
    while (!(markAt(at) & IS_QUIET)) marks |= markAt(++at);
    sieved = at + 1;
    openRegion(start, at, marks);
    if (nextEntry(entries)) return true;
  }
}

function markAt(address: i32): i32 {
  return byteAt(address + markDistance);
}

function nextMarked(from: i32): i32 {
  let at = from;
  for (; at < textEnd; at += 16) {
    const marks = v128.and(v128.load(at + markDistance), i8x16.splat(i8(~IS_QUIET)));
    const found = i8x16.bitmask(i8x16.ne(marks, i8x16.splat(0)));
    if (found !== 0) return at + ctz(found);
  }
  return at;
}

function tryMatch(): void {
  const start = position++;
  renewStatesAt(start);
  const firstState = startState(entryAt(entry).mode, start);
  countSteps(1);
  if (endsToken(nextCell(firstState, byteAt(start)))) return;
  beginMatch(start, firstState);
  continueMatch();
  let kind = matchEnd > start ? kindRecord(matchCell - 1) : 0;
  const hasTrailing = kind !== 0 && (load<i32>(kind, KIND_FLAGS) & HAS_TRAILING) !== 0;
  let end = hasTrailing ? findHeadEnd(kind, start, matchEnd) : matchEnd;
  const isNoted = readEnd - end > HARMLESS_OVERRUN;
  if (isNoted) remember(LONGEST_MATCH, start, start, firstState, readEnd, matchEnd, matchCell);
  if (!chargeMatch(start, end, isNoted, hasTrailing)) return;
  if (kind === 0) return;
  if (load<i32>(kind, KIND_FLAGS) & RUNS_ON) end = runOn(kind, start, end);

  if (!findSecret(kind, start, end)) {
    // What is inside a word or a number is no match of its own.
    while (position < end && (end - start > LONGEST_RETRY || !isBorder(position))) position++;
    if (end - start > LONGEST_RETRY || hasTrailing) return;
    end = findShorterMatch(start, firstState, end);
    if (end === start) return;
    kind = shorterKind;
  }
  position = hasKey(kind, start) ? max(secretStart, end - LONGEST_KEY) : end;
  const rank = firstRank + (entry - entries) / ENTRY_BYTES;
  if (way === AS_TEXT) addSecret(kind, rank);
  else if (end > regionEnd + 1) addMember(kind, rank);
}

/** Returns the end of the closer. A secret that is never closed runs to the end of its text. */
function runOn(kind: i32, start: i32, openingEnd: i32): i32 {
  forgetOpenings();
  noteOpening(start, openingEnd);
  if (way !== AS_TEXT) return openingEnd;
  beginCloser(kind, start, openingEnd);
  findCloser(start);
  entryAt(entry).runEnd = start + searchedLength;
  return start + searchedLength;
}

/** Such a value may have taken in the next key, as in `token=a|secret: b`, so its end is searched again. */
function hasKey(kind: i32, start: i32): bool {
  const isPlain = load<i32>(kind, KIND_CHECK) === 0 && !(load<i32>(kind, KIND_FLAGS) & RUNS_ON);
  return secretStart > start && secretStart < secretEnd && isPlain && way === AS_TEXT;
}

function isBorder(at: i32): bool {
  return !isInWord(byteAt(at - 1)) || !isInWord(byteAt(at));
}

function isInWord(byte: i32): bool {
  return isLetter(byte) || isDigit(byte);
}

let shorterKind = 0;

/** In "4111 1111 1111 1111 123" the longest match fails its check. Returns the end of the longest that passes, or `start`. */
function findShorterMatch(start: i32, firstState: i32, longestEnd: i32): i32 {
  let end = start;
  let state = firstState;
  for (let at = start + 1; at < longestEnd; at++) {
    state = stateOf(nextCell(state, byteAt(at - 1)));
    const accepted = acceptedBefore(state, byteAt(at));
    const kind = kindRecord(accepted - 1);
    if (accepted === 0 || !isBorder(at) || load<i32>(kind, KIND_FLAGS) & HAS_TRAILING || !findSecret(kind, start, at))
      continue;
    end = at;
    shorterKind = kind;
  }
  countSteps(longestEnd - start);
  if (end > start) findSecret(shorterKind, start, end);
  return end;
}

/** A secret in a member's value runs to its end. What comes before it stays only if it is a word, such as "Bearer ". */
function addMember(kind: i32, rank: i32): void {
  const value = regionEnd + 1;
  if (isHarmless) isMemberSettled = true;
  if (secretStart === secretEnd || secretStart < value) return;
  isMemberSettled = true;
  const keepsOpening = secretStart > value && isLetter(byteAt(value)) && byteAt(secretStart - 1) === SPACE;
  const start = keepsOpening ? secretStart : value;
  addMask(load<i32>(kind, KIND_WANTED) | (keepsOpening ? IS_REST_OF_VALUE : IS_WHOLE_VALUE), rank, start, start);
}
