// With `until` or `more`, a token is longer than its rule's match, in which its groups lie. These are the batch's tokens of
// that sort that have groups, each with its start, and the start and the end of its match.
import { HAS_PIECES_FIELD, KIND_FLAGS, RUNS_ON } from '../../src/compiler/tables/layout';
import { lastAtMost } from '../lists';
import { MATCH_BYTES, MATCHES } from '../memory';

export let matchedStart = 0;
export let matchedLength = 0;
let matchesEnd = MATCHES;

export function forgetMatches(): void {
  matchesEnd = MATCHES;
}

export function noteMatch(tokenStart: i32, start: i32, end: i32): void {
  store<i32>(matchesEnd, tokenStart);
  store<i32>(matchesEnd, start, 4);
  store<i32>(matchesEnd, end, 8);
  matchesEnd += MATCH_BYTES;
}

/** Sets `matchedStart` and `matchedLength` for a token. */
export function findMatch(record: i32, start: i32, length: i32): void {
  matchedStart = start;
  matchedLength = length;
  if (!((load<i32>(record, KIND_FLAGS) & RUNS_ON) | load<i32>(HAS_PIECES_FIELD))) return;
  const match = lastAtMost(MATCHES, matchesEnd, MATCH_BYTES, 0, start);
  if (match < MATCHES || load<i32>(match) !== start) return;
  matchedStart = load<i32>(match, 4);
  matchedLength = load<i32>(match, 8) - matchedStart;
}
