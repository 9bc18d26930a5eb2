// A mode's automaton takes every look-ahead for granted. If those of its winner hold, that is the token. If not, the rules
// are tried in order: each that has look-aheads by itself, and the others between two of those together.
//
//   rules  LET let(?! *\[)   NAME [a-z]+        "let ["   LET wins, and fails; LET has no other end; NAME takes "let"

import { CONTESTS_FIELD, HAS_LAZY_HEAD, KIND_FLAGS } from '../../src/compiler/tables/layout';
import { onlyWith } from '../memory';
import { isOverspent } from './allowance';
import { beginMatch, continueMatch, matchCell, matchEnd, readEnd, setMatch } from './longest-match';
import { beginLooks, isLookOpen, looksHold } from './look-ahead';
import { HARMLESS_OVERRUN, LONGEST_MATCH, remember } from './memo';
import { kindRecord, startState } from './tables';
import { findHeadEnd, NO_TAIL } from './trailing';

const CONTESTANT_BYTES = 8;

/** Comes after a mode's longest match, if that has look-aheads, and puts the true one in its place. Unless `isLookOpen`. */
export function runContest(mode: i32, start: i32): void {
  onlyWith(CONTESTS_FIELD);
  const favourite = kindRecord(matchCell - 1);
  beginLooks(readEnd);
  noteWalk(mode, start);
  if (!(load<i32>(favourite, KIND_FLAGS) & HAS_LAZY_HEAD) && looksHold(favourite, start, matchEnd)) {
    setMatch(matchEnd, matchCell);
    return;
  }
  const list = load<i32>(CONTESTS_FIELD) + 8 * mode;
  let bestEnd = start;
  let bestCell = 0;
  for (let item = load<i32>(list); item < load<i32>(list, 4) && !isLookOpen && !isOverspent; item += CONTESTANT_BYTES) {
    const cell = load<i32>(item, 4);
    if (cell !== 0) setMatch(findHeadEnd(kindRecord(cell - 1), start, NO_TAIL), cell);
    else {
      // It reads no further than the mode's automaton has.
      beginMatch(start, startState(load<i32>(item), start));
      continueMatch();
      noteWalk(load<i32>(item), start);
    }
    if (matchEnd <= bestEnd) continue;
    bestEnd = matchEnd;
    bestCell = matchCell;
  }
  setMatch(bestEnd, bestCell);
}

/** The token may turn out to be much shorter than this match. */
function noteWalk(entry: i32, start: i32): void {
  if (readEnd - start > HARMLESS_OVERRUN)
    remember(LONGEST_MATCH, start, start, startState(entry, start), readEnd, matchEnd, matchCell);
}
