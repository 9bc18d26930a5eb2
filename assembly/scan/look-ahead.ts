// Checks the look-aheads at the end of a match: see src/compiler/regex/look-ahead.ts. Each is an automaton of its own, which
// is walked up to its first match. The memo keeps that linear where many matches ask about one long stretch.
import { CONTESTS_FIELD, KIND_HEAD_ENTRY, KIND_LOOKS } from '../../src/compiler/tables/layout';
import { byteAt, onlyWith } from '../memory';
import { HARMLESS_OVERRUN, isCheckpoint, notedResult, recall, remember, TAIL } from './memo';
import { countSteps } from './steps';
import { acceptCell, endsToken, nextCell, startState, stateOf } from './tables';
import { readableEnd } from './text';

/** The last walk has come to the end of the text so far. Whatever has asked must be begun again once that is decided. */
export let isLookOpen = false;
/** How far the walks have read since `beginLooks`. */
export let lookEnd = 0;
let openState = 0;
let walkEnd = 0;

export function beginLooks(from: i32): void {
  isLookOpen = false;
  lookEnd = from;
}

export function shiftLooks(bytes: i32): void {
  lookEnd -= bytes;
}

/** Goes on with the open walk, only to see whether the text decides it now. */
export function continueLook(): void {
  onlyWith(CONTESTS_FIELD);
  walk(openState, lookEnd);
}

/** For a match of this kind. It is false while a walk is open. */
export function looksHold(record: i32, start: i32, end: i32): bool {
  let entry = load<i32>(record, KIND_HEAD_ENTRY);
  for (let wanted = load<i32>(record, KIND_LOOKS); wanted > 1; wanted >>= 1) {
    const firstState = startState(++entry, end);
    const matches = i32(walk(firstState, end));
    if (isLookOpen) return false;
    if (walkEnd - end > HARMLESS_OVERRUN) remember(TAIL, start, end, firstState, walkEnd, 0, matches);
    if (matches !== (wanted & 1)) return false;
  }
  return true;
}

function walk(firstState: i32, from: i32): bool {
  let state = firstState;
  let matches = false;
  let at = from;
  while (at < readableEnd) {
    const cell = nextCell(state, byteAt(at));
    matches = acceptCell(state, byteAt(at)) !== 0;
    if (matches || endsToken(cell)) break;
    state = stateOf(cell);
    at++;
    const note = at < readableEnd && isCheckpoint(at) ? recall(TAIL, at, state, 0) : 0;
    if (note === 0) continue;
    matches = notedResult(note) !== 0;
    break;
  }
  countSteps(at - from + 1);
  isLookOpen = at === readableEnd;
  openState = state;
  walkEnd = at;
  lookEnd = max(lookEnd, at);
  return matches;
}
