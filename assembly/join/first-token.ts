// The kind of the token, skipped or not, that a line opens with. Whether the line joins another is told from that.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { GROK_KIND_FIELD, KIND_GROUP_PROGRAM, STARTS_FIELD, UNKNOWN_CELL } from '../../src/compiler/tables/layout';
import { COSTLY_START } from '../../src/runtime/record-protocol';
import { matchesElsewhere } from '../groups/walk';
import { learningSteps, learnMove, renewLazyStates, takeLearningSteps } from '../lazy/states';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { chargeToken, forgiveDebt, isOverspent } from '../scan/allowance';
import { acceptCell, endsToken, moveCell, startAfter, stateOf } from '../scan/tables';
import { repairUtf8 } from '../scan/utf8';

const given = changetype<List>(memory.data(LIST_BYTES));

/** A lazy DFA is paid for whenever it has learnt this much. */
const MOST_UNPAID_STEPS = 0x10000;

/** Negative if there is none. Each line has an allowance of its own, so that a costly one fails alone. */
export function firstKind(mode: i32, start: i32, end: i32): i32 {
  forgiveDebt();
  const kind = inline.always(walkToKind(mode, start, end, false));
  return isOverspent ? COSTLY_START : kind;
}

/** The same for the first kind that matches an opening of any length. */
export function leastKind(mode: i32, start: i32, end: i32): i32 {
  const kind = inline.always(walkToKind(mode, start, end, true));
  const isCostly = isOverspent;
  forgiveDebt();
  return isCostly ? COSTLY_START : kind;
}

function walkToKind(mode: i32, start: i32, end: i32, takesLeast: bool): i32 {
  const grok = load<i32>(GROK_KIND_FIELD);
  if (grok !== 0) return matchesElsewhere(load<i32>(grok, KIND_GROUP_PROGRAM), start, end - start) ? 0 : -1;
  renewLazyStates();
  let state = startAfter(load<i32>(STARTS_FIELD), mode, EDGE_BYTE);
  let accepted = 0;
  let paidTo = start;
  for (let at = start; ; at++) {
    const byte = at < end ? byteAt(at) : EDGE_BYTE;
    let cell = inline.always(moveCell(state, byte));
    if (cell === UNKNOWN_CELL) {
      cell = learnMove(state, byte);
      if (learningSteps > MOST_UNPAID_STEPS && !chargeToken(takeLearningSteps(), paidTo, at, 0)) break;
      if (learningSteps === 0) paidTo = at;
    }
    const acceptedHere = inline.always(acceptCell(state, byte));
    if (takesLeast) accepted = i32(min(u32(accepted - 1), u32(acceptedHere - 1))) + 1;
    else if (at > start) accepted = select(acceptedHere, accepted, acceptedHere);
    if (at === end || endsToken(cell)) break;
    state = stateOf(cell);
  }
  if (learningSteps > 0) chargeToken(takeLearningSteps(), paidTo, end, 0);
  return accepted - 1;
}

/** Returns the address for a text that the host asks about. */
export function roomForText(bytes: i32): i32 {
  given.cutTo(0);
  return given.push(bytes);
}

export function kindOfText(mode: i32): i32 {
  repairUtf8(given.start, given.end, true);
  return firstKind(mode, given.start, given.end);
}
