// The match of one type from one place: in the text as it stands, or with a name and its value put together as name=value.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { HAS_TRAILING, KIND_FLAGS, LOOKS_AHEAD } from '../../src/compiler/tables/layout';
import { EQUALS, LETTER_X } from '../bytes';
import { chargeMatch, contest } from '../scan/exact';
import { beginMatch, continueMatch, matchCell, matchEnd, readEnd } from '../scan/longest-match';
import { forgetAll, HARMLESS_OVERRUN, LONGEST_MATCH, remember } from '../scan/memo';
import { kindRecord, startState } from '../scan/tables';
import { findHeadEnd } from '../scan/trailing';
import { findGroup } from './matches';

export const LONGEST_NAME = 300;

/** The end of the last match. */
export let attemptEnd = 0;
const saved = i32(memory.data(LONGEST_NAME + 2));

/** Returns the record of its kind, or 0. */
export function matchText(mode: i32, start: i32): i32 {
  const firstState = startState(mode, start);
  beginMatch(start, firstState);
  continueMatch();
  const isContested = matchEnd > start && (load<i32>(kindRecord(matchCell - 1), KIND_FLAGS) & LOOKS_AHEAD) !== 0;
  if (isContested && !contest(mode, start)) return 0;
  const kind = matchEnd > start ? kindRecord(matchCell - 1) : 0;
  const hasTrailing = kind !== 0 && (load<i32>(kind, KIND_FLAGS) & HAS_TRAILING) !== 0;
  attemptEnd = hasTrailing ? findHeadEnd(kind, start, matchEnd) : matchEnd;
  const isNoted = !isContested && readEnd - attemptEnd > HARMLESS_OVERRUN;
  if (isNoted) remember(LONGEST_MATCH, start, start, firstState, readEnd, matchEnd, matchCell);
  return chargeMatch(start, attemptEnd, isNoted, hasTrailing) ? kind : 0;
}

/**
 * For a moment the name and "=" are written just before the value, and unless `end` is 0, an edge behind it. If `value` is
 * `end`, an x stands in for it. Returns the kind of a match that reaches into the value and passes its check, or 0.
 */
export function matchPair(mode: i32, name: i32, nameEnd: i32, value: i32, end: i32): i32 {
  const start = value - 1 - (nameEnd - name);
  const savedBytes = value - start + 1;
  const savedEnd = load<u16>(end || value);
  memory.copy(saved, start - 1, savedBytes);
  memory.copy(start - 1, name - 1, savedBytes - 1);
  store<u8>(value - 1, EQUALS);
  if (value === end) store<u16>(end, LETTER_X | (EDGE_BYTE << 8));
  else if (end !== 0) store<u8>(end, EDGE_BYTE);

  forgetAll();
  const kind = matchText(mode, start);
  const isFound = kind !== 0 && attemptEnd > value && findGroup(kind, start, attemptEnd);
  forgetAll();
  memory.copy(start - 1, saved, savedBytes);
  store<u16>(end || value, savedEnd);
  return isFound ? kind : 0;
}
