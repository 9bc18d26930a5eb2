// Searches a view for the rules of some types, each type by itself: from the left, the longest match, then on from its
// end. The tables are those of a search grammar (src/logs/masking/search-grammar.ts), with an entry for each type.
// It looks only where the sieve has seen a match or a name of that type end.

import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { HAS_TRAILING, KIND_CHECK, KIND_FLAGS, KIND_WANTED, RUNS_ON } from '../../src/compiler/tables/layout';
import { IS_QUOTED, IS_REST_OF_VALUE, IS_WHOLE_VALUE, MAY_OVERLAP, SPARES } from '../../src/runtime/record-protocol';
import { findByte, isAlphanumeric, isLetter, isOneOf, SPACE } from '../bytes';
import { byteAt } from '../memory';
import { chargeToken, isOverspent } from '../scan/allowance';
import { beginCloser, findCloser, searchedLength } from '../scan/closer';
import { forgetMatches, noteMatch } from '../scan/inner-matches';
import { forgetAll, renewStatesAt } from '../scan/memo';
import { countSteps, isSliceOver, renewSlice } from '../scan/steps';
import { acceptedBefore, endsToken, kindRecord, nextCell, startState, stateOf } from '../scan/tables';
import { textEnd, textStart } from '../scan/text';
import { attemptEnd, LONGEST_NAME, matchPair, matchText } from './attempt';
import { ENTRY_BYTES, entryAt, mayEndName } from './entries';
import { addMask, addSecret, findSecret, isHarmless, reachesValue, secretEnd, secretStart, widen } from './matches';
import { readValueOf } from './pairs';
import { ALIVE, bitOf, entriesSeen, factAt, MATCH_ENDED, NAME_ENDED, nextWith, sieve } from './sieve';
import { coreEnd, coreStart, isDelimited, isQuote, setValue, takeWasted, valueEnd, valueStart } from './values';

/** A match that fails its check is tried shorter, and from its next word, only up to this length. That keeps time linear. */
const LONGEST_RETRY = 80;
const LONGEST_KEY = 40;

let entries = 0;
let entriesEnd = 0;
let firstRank = 0;
/** A bit for each entry that the sieve has seen a match of, and a name. */
let withMatches = 0;
let withNames = 0;

let entry = 0;
let mode = 0;
let rank = 0;
/** Where the next match is tried. All that end by `regionEnd` start before it. */
let position = 0;
let regionEnd = 0;
/** The next places at which the sieve has seen a match and a name end. */
let nextMatchEnd = 0;
let nextNameEnd = 0;
/** The first of the latter behind `position`. */
let nameAhead = 0;
/** Of a stretch, while edges stand in for the bytes around it. */
let stretchStart = 0;
let savedBefore = 0;
let savedAfter = 0;

/** Readies a search of the whole view. Each entry's masks get a rank, from `first` on. */
export function beginSearch(firstEntry: i32, entryCount: i32, first: i32): void {
  entries = firstEntry;
  entry = firstEntry - ENTRY_BYTES;
  entriesEnd = firstEntry + ENTRY_BYTES * entryCount;
  firstRank = first;
  sieve(firstEntry, entryCount);
  const seen = entriesSeen();
  withMatches = i32(seen);
  withNames = i32(seen >> 32);
  position = regionEnd = nextMatchEnd = nextNameEnd = textEnd;
  stretchStart = 0;
}

/** Readies a search by one entry of a stretch of the view, as if that were a text by itself. */
export function beginStretch(onlyEntry: i32, onlyRank: i32, start: i32, end: i32): void {
  entry = onlyEntry;
  entriesEnd = onlyEntry + ENTRY_BYTES;
  mode = entryAt(entry).mode;
  rank = onlyRank;
  position = stretchStart = textStart + start;
  regionEnd = textStart + end;
  nextMatchEnd = nextNameEnd = nameAhead = textEnd;
  savedBefore = byteAt(position - 1);
  savedAfter = byteAt(regionEnd);
  store<u8>(position - 1, EDGE_BYTE);
  store<u8>(regionEnd, EDGE_BYTE);
  forgetAll();
}

/** Returns false at the end of a slice of work, to be called again unless the search is overspent. */
export function search(): bool {
  renewSlice();
  while (!isSliceOver() && !isOverspent) {
    if (position < regionEnd) tryAt(position++);
    else if (!nextRegion() && !nextEntry()) return true;
  }
  return false;
}

function nextEntry(): bool {
  if (stretchStart !== 0) {
    store<u8>(stretchStart - 1, savedBefore);
    store<u8>(regionEnd, savedAfter);
  }
  entry += ENTRY_BYTES;
  if (entry >= entriesEnd) return false;
  const bit = bitOf(entry);
  mode = entryAt(entry).mode;
  rank = firstRank + (entry - entries) / ENTRY_BYTES;
  position = regionEnd = textStart;
  nextMatchEnd = withMatches & bit ? nextWith(textStart, MATCH_ENDED, bit) : textEnd;
  nextNameEnd = withNames & bit ? nextWith(textStart, NAME_ENDED, bit) : textEnd;
  nameAhead = nextNameEnd;
  forgetAll();
  return true;
}

function nextRegion(): bool {
  const end = min(nextMatchEnd, nextNameEnd);
  if (end === textEnd) return false;
  const bit = bitOf(entry);
  if (end === nextMatchEnd) nextMatchEnd = nextWith(max(end, position) + 1, MATCH_ENDED, bit);
  if (end === nextNameEnd) nextNameEnd = nextWith(max(end, position) + 1, NAME_ENDED, bit);
  regionEnd = end;
  let start = end;
  while (start > position && factAt(start - 1, ALIVE) & bit) start--;
  position = max(position, start);
  return true;
}

function tryAt(start: i32): void {
  renewStatesAt(start);
  countSteps(1);
  if (endsToken(nextCell(startState(mode, start), byteAt(start)))) return;
  if (nameAhead <= start) nameAhead = nextWith(start + 1, NAME_ENDED, bitOf(entry));
  const mayBeName = nameAhead < textEnd && nameAhead - start <= LONGEST_NAME;
  const kind = matchText(mode, start);
  const end = kind !== 0 && load<i32>(kind, KIND_FLAGS) & RUNS_ON ? runOn(kind, start, attemptEnd) : attemptEnd;
  // A harmless match says that this is no name. Otherwise a pair knows better where its value is.
  if (mayBeName && (kind === 0 || !findSecret(kind, start, end) || !isHarmless)) {
    const isPair = tryPairs(start);
    const wasted = takeWasted();
    countSteps(wasted);
    if (wasted > 0 && !chargeToken(wasted, start, start, 0)) return;
    if (isPair && (kind === 0 || reachesValue(kind))) return;
  }
  if (kind !== 0) addMatch(kind, start, end);
}

function addMatch(longestKind: i32, start: i32, longestEnd: i32): void {
  let kind = longestKind;
  let end = longestEnd;
  if (!findSecret(kind, start, end)) {
    // What is inside a word or a number is no match of its own.
    while (position < end && (end - start > LONGEST_RETRY || !isBorder(position))) position++;
    if (end - start > LONGEST_RETRY || load<i32>(kind, KIND_FLAGS) & HAS_TRAILING) return;
    end = findShorterMatch(start, end);
    if (end === start) return;
    kind = shorterKind;
  }
  addSecret(kind, rank);
  position = max(start + 1, resumption(kind, start, end));
}

/** A value may have taken in the next key, as in `token=a|secret: b`, and a command may have other secrets before this one. */
function resumption(kind: i32, start: i32, end: i32): i32 {
  const isPlain = load<i32>(kind, KIND_CHECK) === 0 && !(load<i32>(kind, KIND_FLAGS) & RUNS_ON);
  if (!isPlain || secretStart === secretEnd) return end;
  const mayOverlap = load<i32>(kind, KIND_WANTED) & MAY_OVERLAP && end - start <= LONGEST_RETRY;
  if (secretStart <= start) return mayOverlap ? findByte(start, end, SPACE) : end;
  if (!reachesValue(kind)) return max(secretStart, end - LONGEST_KEY);
  const space = findByte(start, secretStart, SPACE);
  if (space >= secretStart - 1) return max(secretStart, secretEnd - LONGEST_KEY);
  chargeToken(secretEnd - space, start, space, 0);
  return space + 1;
}

/** Returns the end of the closer. A secret that is never closed runs to the end of its text. */
function runOn(kind: i32, start: i32, openingEnd: i32): i32 {
  forgetMatches();
  noteMatch(start, start, openingEnd);
  beginCloser(kind, start, openingEnd);
  findCloser(start);
  return start + searchedLength;
}

function isBorder(at: i32): bool {
  return !isAlphanumeric(byteAt(at - 1)) || !isAlphanumeric(byteAt(at));
}

let shorterKind = 0;

/** In "4111 1111 1111 1111 123" the longest match fails its check. Returns the end of the longest that passes, or `start`. */
function findShorterMatch(start: i32, longestEnd: i32): i32 {
  let end = start;
  let state = startState(mode, start);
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

/** Tries each name that starts here. Returns whether one has a value in its own string. */
function tryPairs(start: i32): bool {
  let state = startState(mode, start);
  for (let at = start; at < start + LONGEST_NAME; ) {
    const cell = nextCell(state, byteAt(at++));
    if (endsToken(cell)) break;
    countSteps(1);
    state = stateOf(cell);
    if (!mayEndName(entry, state, byteAt(at))) continue;
    if (byteAt(at) === EDGE_BYTE) {
      if (at < textEnd) tryMember(start, at);
      break;
    }
    if (readValueOf(at) && tryPair(start, at)) return true;
  }
  return false;
}

function tryPair(name: i32, nameEnd: i32): bool {
  const start = valueStart;
  const end = valueEnd;
  const isBounded = isDelimited;
  const kind = isBounded ? matchWhole(name, nameEnd) : matchPair(mode, name, nameEnd, start, 0);
  if (kind === 0 || (secretStart < start && !isHarmless)) return false;
  if (isHarmless) position = max(position, isBounded ? end : attemptEnd);
  else {
    widen(kind, name, isBounded ? openingKept(start) : secretStart, isBounded ? end : 0);
    addSecret(kind, rank, isQuote(byteAt(start - 1)) ? IS_QUOTED : 0);
    position = max(position, max(start, secretEnd - LONGEST_KEY));
  }
  return true;
}

/** The next item may be the name's value. Only the engine knows, so nothing is passed over, and the mask has the name for its end. */
function tryMember(name: i32, edge: i32): void {
  const start = edge + 1;
  const end = findByte(start, textEnd, EDGE_BYTE);
  setValue(start, end, true);
  const kind = matchWhole(name, edge);
  if (kind === 0 || (secretStart < start && !isHarmless)) return;
  const kept = isHarmless ? start : openingKept(start);
  const flags = (kept > start ? IS_REST_OF_VALUE : IS_WHOLE_VALUE) | (isHarmless ? SPARES : 0);
  addMask(load<i32>(kind, KIND_WANTED) | flags, rank, kept, name);
}

/** For a value with certain ends. It is harmless only as a whole. If no rule takes it, one that takes any value may. */
function matchWhole(name: i32, nameEnd: i32): i32 {
  const start = coreStart;
  const end = coreEnd;
  const kind = end > start ? matchPair(mode, name, nameEnd, start, end) : 0;
  if (kind !== 0 && (isHarmless ? attemptEnd === end : secretStart >= start && secretStart < secretEnd)) return kind;
  const fallback = matchPair(mode, name, nameEnd, start, start);
  return isHarmless || secretStart < start || secretStart === secretEnd ? 0 : fallback;
}

/** A secret runs to the end of its value. What comes before it stays only if it is a word, such as "Bearer " or "ann:". */
function openingKept(start: i32): i32 {
  const isWord = start === coreStart && isLetter(byteAt(start)) && isOneOf(byteAt(secretStart - 1), ' :');
  return secretStart > start && isWord ? secretStart : start;
}
