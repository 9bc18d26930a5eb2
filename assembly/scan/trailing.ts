// A rule with trailing context matches its head and its tail as one. This finds the border between them: the last
// place where the head can end and the tail can cover the rest. For a lazy rule it is the place that JavaScript
// prefers. Both walks use the memo, since many short tokens can share one long tail.
//
// A rule with look-aheads has a head too, which ends at the last place where they hold.
import { TAIL_MATCHED_BYTE } from '../../src/compiler/automata/bytes';
import { HAS_LAZY_HEAD, KIND_FLAGS, KIND_HEAD_ENTRY } from '../../src/compiler/tables/layout';
import { byteAt } from '../memory';
import { allows } from './allowance';
import { isLookOpen, looksHold } from './look-ahead';
import { HARMLESS_OVERRUN, HEAD, isCheckpoint, notedResult, recall, remember, TAIL } from './memo';
import { countSteps, stepsTaken } from './steps';
import { acceptedBefore, endsToken, nextCell, startState, stateOf } from './tables';

/** In place of the end of a match, for a rule with look-aheads. */
export const NO_TAIL = 0;

/** What the last `findHeadEnd` has cost. */
export let headSteps: f64 = 0;

/** The result means nothing if the scan is overspent afterwards. */
export function findHeadEnd(record: i32, start: i32, matchEnd: i32): i32 {
  const firstStep = stepsTaken();
  const border = walkHead(record, start, matchEnd, firstStep);
  headSteps = stepsTaken() - firstStep;
  return border;
}

function walkHead(record: i32, start: i32, matchEnd: i32, firstStep: f64): i32 {
  const headEntry = load<i32>(record, KIND_HEAD_ENTRY);
  const isLazy = (load<i32>(record, KIND_FLAGS) & HAS_LAZY_HEAD) !== 0;
  let state = startState(headEntry, start);
  // A lazy rule whose first match is empty has no other that it prefers less.
  if (matchEnd === NO_TAIL && isLazy && acceptedBefore(state, byteAt(start)) !== 0 && looksHold(record, start, start))
    state = stateOf(nextCell(state, TAIL_MATCHED_BYTE));
  let border = start;
  let borderState = state;
  let costliestTail: f64 = 0;
  let at = start;
  while (at !== matchEnd && !isLookOpen) {
    const cell = nextCell(state, byteAt(at));
    if (endsToken(cell)) break;
    state = stateOf(cell);
    at++;
    // A note says that no border lies at or after it.
    if (isCheckpoint(at) && recall(HEAD, at, state, matchEnd) !== 0) break;
    if (acceptedBefore(state, byteAt(at)) === 0) continue;
    // The rule has matched, so there is a border. If none came before and the head can go no further, it is here.
    if (matchEnd !== NO_TAIL && border === start && endsToken(nextCell(state, byteAt(at)))) return at;
    const stepsBefore = stepsTaken();
    const isBorder =
      matchEnd === NO_TAIL ? looksHold(record, start, at) : tailMatches(headEntry + 1, start, at, matchEnd);
    // One token can hold millions of costly tails, as with a+ before a{2000}b, so the limit cannot wait for its end.
    costliestTail = max(costliestTail, stepsTaken() - stepsBefore);
    if (!allows(stepsTaken() - firstStep, f64(at - start) + costliestTail / 2)) return at;
    if (!isBorder) continue;
    if (isLazy) state = stateOf(nextCell(state, TAIL_MATCHED_BYTE));
    border = at;
    borderState = state;
  }
  countSteps(at - start);
  if (at - border > HARMLESS_OVERRUN && !isLookOpen) remember(HEAD, start, border, borderState, at, matchEnd, 0);
  return border;
}

function tailMatches(entry: i32, tokenStart: i32, start: i32, matchEnd: i32): bool {
  const firstState = startState(entry, start);
  let state = firstState;
  let matches = false;
  let at = start;
  while (true) {
    if (at === matchEnd) {
      matches = acceptedBefore(state, byteAt(at)) !== 0;
      break;
    }
    const cell = nextCell(state, byteAt(at));
    if (endsToken(cell)) break;
    state = stateOf(cell);
    at++;
    const note = isCheckpoint(at) ? recall(TAIL, at, state, matchEnd) : 0;
    if (note !== 0) {
      matches = notedResult(note) !== 0;
      break;
    }
  }
  countSteps(at - start + 1);
  if (at - start > HARMLESS_OVERRUN) remember(TAIL, tokenStart, start, firstState, at, matchEnd, i32(matches));
  return matches;
}
