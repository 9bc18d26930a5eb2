// Masks the first half of a secret, at the end of a text that was cut off. No rule matches half a key or card, but its
// automaton is still alive there.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { STARTS_FIELD } from '../../src/compiler/tables/layout';
import { LABEL_SHIFT } from '../../src/runtime/record-protocol';
import { AT_SIGN, EQUALS, isAlphanumeric, isCapital, isDigit, isLetter, isOneOf, LETTER_X, SPACE } from '../bytes';
import { byteAt } from '../memory';
import { endsToken, nextCell, startAfter, startState, stateOf } from '../scan/tables';
import { textStart } from '../scan/text';
import { entryAt } from './entries';
import { addMask } from './matches';
import { endsWord, isQuote } from './values';

/** Less than this gives nothing away. */
const SHORTEST_HALF = 6;
const LONGEST_GROUPS = 48;
/** After so many bytes of walks that have died, the rest is masked as if one had lived. */
const MOST_STEPS = 0x10000;

/** `cut` is an offset in the view. */
export function maskHalf(entry: i32, label: i32, rank: i32, cut: i32): void {
  const end = textStart + cut;
  let steps = 0;
  for (let start = startOfLastWord(end); start <= end - SHORTEST_HALF; start++) {
    if (isAlphanumeric(byteAt(start - 1)) && isAlphanumeric(byteAt(start))) continue;
    const reached = steps < MOST_STEPS ? walk(startState(entryAt(entry).mode, start), start, end) : end;
    steps += reached - start;
    if (reached < end) continue;
    if (isTelling(start, end, takesAnyWord(entry))) addMask(label << LABEL_SHIFT, rank, start, end);
    return;
  }
}

/** Returns how far it gets. */
function walk(first: i32, start: i32, end: i32): i32 {
  let at = start;
  for (let state = first; at < end && !endsToken(nextCell(state, byteAt(at))); at++)
    state = stateOf(nextCell(state, byteAt(at)));
  return at;
}

/** With the groups before it, as of a card or an IBAN. */
function startOfLastWord(end: i32): i32 {
  let start = end;
  while (!endsWord(byteAt(start - 1)) && !isQuote(byteAt(start - 1)) && !startsValue(start, end)) start--;
  for (let at = start - 1; at > end - LONGEST_GROUPS; at--) {
    const byte = byteAt(at);
    if (!isDigit(byte) && !isCapital(byte) && !isOneOf(byte, ' ()+-')) break;
    if (byte !== SPACE) start = at;
  }
  return start;
}

/** Base64 has its = at the end. */
function startsValue(at: i32, end: i32): bool {
  return byteAt(at - 1) === EQUALS && at < end - 1;
}

/** As any word may be the start of an e-mail address. */
function takesAnyWord(entry: i32): bool {
  let state = startAfter(load<i32>(STARTS_FIELD), entryAt(entry).mode, EDGE_BYTE);
  for (let count = 0; count < 2 * SHORTEST_HALF; count++) {
    const cell = nextCell(state, LETTER_X);
    if (endsToken(cell)) return false;
    state = stateOf(cell);
  }
  return true;
}

/** A plain word stays, since a last line often says why a program has stopped. */
function isTelling(start: i32, end: i32, needsMore: bool): bool {
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    if (isDigit(byte) || byte === AT_SIGN) return true;
    if (!needsMore && (!isLetter(byte) || (at > start && isCapital(byte)))) return true;
  }
  return false;
}
