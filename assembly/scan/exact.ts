// The exact scanner: one token at a time, with everything that a grammar can ask for. It alone defines the result;
// the lanes only ever agree with it.

import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  HAS_TRAILING,
  IS_PIECE,
  KIND_ENDS_PIECES,
  KIND_FLAGS,
  KIND_GROUP_COUNT,
  LOOKS_AHEAD,
  POPS,
  PUSHES,
  RUNS_ON,
  SKIPS,
  SWITCHES,
  UNCLOSED_KIND_FIELD,
} from '../../src/compiler/tables/layout';
import { MARK_PIECES, MODES_TOO_DEEP, TOKEN_TOO_LONG, TOO_MANY_STEPS, UNCLOSED_MODE } from '../../src/runtime/protocol';
import { isLazy, learningSteps, takeLearningSteps } from '../lazy/states';
import { byteAt } from '../memory';
import { chargeToken, isOverspent } from './allowance';
import { passesAfterBackUp } from './backward-pass';
import { addToken, endAt, keepsSkipped, kindAt, setTokenCount, startAt, tokenCount } from './batch';
import { beginCloser, CLOSED, dropCloserTable, findCloser, NOT_YET_CLOSED, searchedLength } from './closer';
import { runContest } from './contest';
import { noteMatch } from './inner-matches';
import { beginLead, followLead, forgetLead, hasLead, shiftLead } from './lead';
import { beginMatch, continueMatch, matchCell, matchEnd, readEnd, setMatch, shiftMatch } from './longest-match';
import { beginLooks, continueLook, isLookOpen, lookEnd, shiftLooks } from './look-ahead';
import { HARMLESS_OVERRUN, LAZY_OVERRUN, LONGEST_MATCH, remember, renewStatesAt } from './memo';
import { changeMode, mode, modeDepth, switchMode } from './modes';
import { countSteps, stepsTaken } from './steps';
import { acceptedBefore, edgeKind, endsToken, errorKind, kindRecord, nextCell, startState } from './tables';
import { isComplete, textEnd } from './text';
import { findHeadEnd, headSteps } from './trailing';
import { characterLength } from './utf8';

/** Where the next match is tried. */
export let position = 0;
/** Where the text that is in no token yet begins. From here to `position` is an error run that may still grow. */
export let pendingStart = 0;
/** So much of that text has been matched by rules with `more`. If it is all of it, it is the start of the next token. */
export let piecesLength = 0;
export let failure = 0;
let isMidMatch = false;
/** The match is over, and its rule's `until` is being searched for. */
let awaitsCloser = false;
let tokenLimit = 0;
let marksPieces = false;

export function setExactOptions(options: i32, limit: i32): void {
  marksPieces = (options & MARK_PIECES) !== 0;
  tokenLimit = limit;
}

export function resetExact(start: i32): void {
  position = pendingStart = start;
  failure = piecesLength = 0;
  isMidMatch = awaitsCloser = false;
  beginLooks(start);
  forgetLead();
}

export function shiftExact(bytes: i32): void {
  position -= bytes;
  pendingStart -= bytes;
  shiftMatch(bytes);
  shiftLead(bytes);
  shiftLooks(bytes);
}

/** The modes have followed these pieces already, so they must not be scanned again. */
export function passPieces(length: i32): void {
  piecesLength = length;
  position = pendingStart + length;
}

/** Whether every token before `position` is settled, and nothing after it is begun. */
export function isBetweenTokens(): bool {
  return pendingStart === position && !isMidMatch && !awaitsCloser && !hasLead && !isLookOpen;
}

export function settle(errorStart: i32, next: i32): void {
  pendingStart = errorStart;
  position = next;
}

/** Takes over from the lanes. If their last token is an error run, it is opened again: it may go on. */
export function resumeAt(address: i32): void {
  position = pendingStart = address;
  const last = tokenCount - 1;
  if (last < 0 || kindAt(last) !== errorKind() || endAt(last) !== address) return;
  pendingStart = startAt(last);
  setTokenCount(last);
}

/** Moves past one token, a few that follow a lead, or some unmatched text. Returns false if it needs more text, or has failed. */
export function scanToken(): bool {
  const start = position;
  if (awaitsCloser) return runOn(start);
  if (hasLead) {
    position = pendingStart = followLead(start);
    return true;
  }
  if (isLookOpen) {
    continueLook();
    if (isTooLong(lookEnd - start) || isLookOpen) return false;
  }
  if (start === textEnd) {
    if (isComplete() && endsWithEmptyMatch()) return failure === 0;
    if (isComplete()) closeErrorRun();
    return false;
  }
  if (byteAt(start) === EDGE_BYTE) return endsWithEmptyMatch() ? failure === 0 : passEdge();
  if (!isMidMatch) renewStatesAt(start);
  const firstState = startState(mode, start);
  if (!isMidMatch) beginMatch(start, firstState);
  isMidMatch = !continueMatch();
  if (isTooLong(readEnd - start) || isMidMatch) return false;
  const isContested = matchEnd > start && (load<i32>(kindRecord(matchCell - 1), KIND_FLAGS) & LOOKS_AHEAD) !== 0;
  if (isContested && (!contest(mode, start) || isTooLong(lookEnd - start) || isLookOpen))
    return isOverspent ? fail(TOO_MANY_STEPS) : false;

  const matched = matchEnd > start;
  const record = kindRecord(matchCell - 1);
  const flags = matched ? load<i32>(record, KIND_FLAGS) : 0;
  const hasTrailing = (flags & HAS_TRAILING) !== 0;
  let end = matchEnd;
  if (hasTrailing)
    end =
      (isContested ? 0 : beginLead(matchCell - 1, start, matchEnd, readEnd)) || findHeadEnd(record, start, matchEnd);
  // A pass knows nothing of the limit, so all that it covers must lie within it.
  const isPassed = readEnd > end && textEnd - pendingStart <= tokenLimit && passesAfterBackUp(start, end, readEnd);
  const isNoted = !isPassed && !hasLead && !isContested && readEnd - end > (isLazy() ? LAZY_OVERRUN : HARMLESS_OVERRUN);
  if (isNoted) remember(LONGEST_MATCH, start, start, firstState, readEnd, matchEnd, matchCell);
  if (!chargeMatch(start, end, isNoted, hasTrailing && !hasLead)) return fail(TOO_MANY_STEPS);
  if (!matched) return endsWithEmptyMatch() ? failure === 0 : skipUnmatched();

  if (start !== pendingStart + piecesLength) closeErrorRun();
  if (!(flags & RUNS_ON)) return inline.always(takeToken(matchCell - 1, start, end));
  beginCloser(record, start, end);
  return isOverspent ? fail(TOO_MANY_STEPS) : runOn(start);
}

function takeToken(kind: i32, start: i32, end: i32): bool {
  const record = kindRecord(kind);
  const flags = load<i32>(record, KIND_FLAGS);
  if (flags & (PUSHES | POPS | SWITCHES) && !changeMode(record)) return fail(MODES_TOO_DEEP);
  position = end;
  if (flags & IS_PIECE) {
    if (marksPieces && flags & (PUSHES | POPS | SWITCHES)) addToken(kind, pendingStart, pendingStart);
    piecesLength = end - pendingStart;
    return true;
  }
  if (keepsSkipped || !(flags & SKIPS)) {
    addToken(kind, pendingStart, end);
    if ((piecesLength | (flags & RUNS_ON)) !== 0 && load<i32>(record, KIND_GROUP_COUNT) > 0)
      noteMatch(pendingStart, start, min(matchEnd, end));
  }
  pendingStart = end;
  piecesLength = 0;
  return true;
}

/** For a place where no rule takes a character. Returns whether it has ended a token. */
function endsWithEmptyMatch(): bool {
  if (piecesLength === 0 || position !== pendingStart + piecesLength) return false;
  const cell = acceptedBefore(startState(mode, position), byteAt(position));
  if (cell === 0 || load<i32>(kindRecord(cell - 1), KIND_ENDS_PIECES) === 0) return false;
  setMatch(position, cell);
  takeToken(cell - 1, position, position);
  return true;
}

/** Fails the scan if so. The length counts from `position`. */
function isTooLong(length: i32): bool {
  const before = position === pendingStart + piecesLength ? piecesLength : 0;
  if (before + length <= tokenLimit) return false;
  failAt(TOKEN_TOO_LONG, position - before);
  return true;
}

/** Returns false if it has taken too many steps. One that must be run again is not charged. */
export function contest(entry: i32, start: i32): bool {
  const firstStep = stepsTaken();
  runContest(entry, start);
  return isLookOpen ? !isOverspent : chargeToken(stepsTaken() - firstStep, start, matchEnd, lookEnd - start);
}

/** A token that is never closed takes the rest of the text. To try other rules there could take quadratic time. */
function runOn(start: i32): bool {
  const outcome = findCloser(start);
  awaitsCloser = outcome === NOT_YET_CLOSED;
  if (isTooLong(searchedLength)) return false;
  if (awaitsCloser) {
    // The groups of the batch's tokens will be found in the same scratch space.
    if (tokenCount > 0) dropCloserTable();
    return false;
  }
  return takeToken(outcome === CLOSED ? matchCell - 1 : load<i32>(UNCLOSED_KIND_FIELD), start, start + searchedLength);
}

/** For a failure that is found only after the token has been scanned. */
export function failAt(reason: i32, address: i32): void {
  failure = reason;
  position = address;
}

/**
 * Charges for the last match: the states that it has built; and if it has backed up, its walk, the same again for the
 * memo, and the search for its head's end. The walk counts
 * by its length, which is the same wherever a chunk has cut it.
 */
export function chargeMatch(start: i32, end: i32, isNoted: bool, hasTrailing: bool): bool {
  if (learningSteps > 0 && !chargeToken(takeLearningSteps(), start, end, max(readEnd, matchEnd) - start)) return false;
  if (!isNoted && !hasTrailing) return true;
  const steps = 2 * f64(readEnd - start) + (hasTrailing ? headSteps : 0);
  return chargeToken(steps, start, end, max(readEnd, matchEnd) - start);
}

function passEdge(): bool {
  closeErrorRun();
  if (modeDepth() > 0) return fail(UNCLOSED_MODE);
  addToken(edgeKind(), position, position + 1);
  switchMode(0);
  pendingStart = ++position;
  return true;
}

function skipUnmatched(): bool {
  let at = position + characterLength(byteAt(position));
  while (at < textEnd && byteAt(at) !== EDGE_BYTE && endsToken(nextCell(startState(mode, at), byteAt(at)))) at++;
  countSteps(at - position);
  if (at - pendingStart > tokenLimit) {
    position = pendingStart;
    return fail(TOKEN_TOO_LONG);
  }
  position = at;
  return true;
}

function closeErrorRun(): void {
  if (pendingStart < position) addToken(errorKind(), pendingStart, position);
  pendingStart = position;
  piecesLength = 0;
}

function fail(reason: i32): bool {
  failure = reason;
  return false;
}
