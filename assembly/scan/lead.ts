// Takes a run of short tokens whose trailing contexts all end at one far place, as with `a` before `a*b` on "aaa…ab".
//
// The walk for the first of them is the lead. A later token's walk that comes into the lead's state will end as the lead
// did, so it can stop there. The memo knows that too, but would have to walk the whole stretch again to take its notes.
// Whatever is not settled within a few bytes is left to the exact scanner and the memo.
import {
  HAS_LAZY_HEAD,
  IS_PIECE,
  KIND_FLAGS,
  KIND_HEAD_ENTRY,
  POPS,
  PUSHES,
  RUNS_ON,
  SKIPS,
  SWITCHES,
} from '../../src/compiler/tables/layout';
import { isLazy } from '../lazy/states';
import { byteAt } from '../memory';
import { addToken, keepsSkipped } from './batch';
import { mode } from './modes';
import { countSteps } from './steps';
import { acceptCell, endsToken, kindRecord, moveCell, startState, stateOf } from './tables';

const SHORTEST_LEAD = 32;
/** For a head, and for two walks to meet. */
const FEW_BYTES = 16;
/** Tokens are taken from so many bytes at a time, for which a batch always has room. */
const BYTES_AT_ONCE = 32;
const DEAD = -1;

export let hasLead = false;
let leadKind = 0;
/** The lead's state at the start of the next token. */
let leadState = 0;
let leadMatchEnd = 0;
/** How far the last lead has read. The memo has no note of that, so no other may begin before here. */
let leadReadEnd = 0;
/** Of the last `lastHeadEnd`: whether the head could also have ended earlier. */
let hasEarlierEnd = false;

export function forgetLead(): void {
  hasLead = false;
  leadReadEnd = 0;
}

export function shiftLead(bytes: i32): void {
  leadMatchEnd -= bytes;
  leadReadEnd = max(leadReadEnd - bytes, 0);
}

/** Told of each match with trailing context. Returns the end of its token if the match has become the lead, or else 0. */
export function beginLead(kind: i32, start: i32, matchEnd: i32, readEnd: i32): i32 {
  if (matchEnd - start < SHORTEST_LEAD || start < leadReadEnd || isLazy()) return 0;
  if (load<i32>(kindRecord(kind), KIND_FLAGS) & (HAS_LAZY_HEAD | RUNS_ON | IS_PIECE | PUSHES | POPS | SWITCHES))
    return 0;
  const head = load<i32>(kindRecord(kind), KIND_HEAD_ENTRY);
  const end = lastHeadEnd(head, start);
  if (end === 0) return 0;
  leadReadEnd = max(readEnd, matchEnd);
  if (hasEarlierEnd) {
    countSteps(matchEnd - end);
    const state = walked(startState(head + 1, end), end, matchEnd);
    if (state === DEAD || acceptCell(state, byteAt(matchEnd)) === 0) return 0;
  }
  hasLead = true;
  leadKind = kind;
  leadState = walked(startState(mode, start), start, end);
  leadMatchEnd = matchEnd;
  return end;
}

/** Adds some tokens from `first` on, where the last has ended, and returns their end. */
export function followLead(first: i32): i32 {
  const record = kindRecord(leadKind);
  const head = load<i32>(record, KIND_HEAD_ENTRY);
  const isKept = keepsSkipped || !(load<i32>(record, KIND_FLAGS) & SKIPS);
  const stop = min(first + BYTES_AT_ONCE, leadMatchEnd - 2 * FEW_BYTES);
  let state = leadState;
  let start = first;
  while (start < stop) {
    if (!inline.always(meet(inline.always(startState(mode, start)), state, start))) break;
    const end = inline.always(lastHeadEnd(head, start));
    if (end === 0) break;
    if (hasEarlierEnd) {
      // The trailing context of the token before is known to match, from `start` on.
      const known = inline.always(walked(inline.always(startState(head + 1, start)), start, end));
      if (!inline.always(meet(inline.always(startState(head + 1, end)), known, end))) break;
    }
    if (isKept) inline.always(addToken(leadKind, start, end));
    state = inline.always(walked(state, start, end));
    start = end;
  }
  countSteps(4 * (start - first));
  leadState = state;
  hasLead = start >= first + BYTES_AT_ONCE;
  return start;
}

/** The last place where a head from `start` can end, or 0 if it goes on for more than a few bytes. */
function lastHeadEnd(head: i32, start: i32): i32 {
  let state = inline.always(startState(head, start));
  let end = 0;
  let earlierEnd = 0;
  for (let at = start; at < start + FEW_BYTES; ) {
    const cell = moveCell(state, byteAt(at++));
    if (endsToken(cell)) {
      hasEarlierEnd = earlierEnd !== 0;
      return end;
    }
    state = stateOf(cell);
    if (acceptCell(state, byteAt(at)) === 0) continue;
    earlierEnd = end;
    end = at;
  }
  return 0;
}

/** Whether a walk comes into the state of a known one within a few bytes. */
function meet(firstState: i32, firstKnown: i32, start: i32): bool {
  let state = firstState;
  let known = firstKnown;
  for (let at = start; state !== known; at++) {
    const cell = moveCell(state, byteAt(at));
    if (endsToken(cell) || at === start + FEW_BYTES) return false;
    state = stateOf(cell);
    known = stateOf(moveCell(known, byteAt(at)));
  }
  return true;
}

function walked(firstState: i32, from: i32, to: i32): i32 {
  let state = firstState;
  for (let at = from; at < to; at++) {
    const cell = moveCell(state, byteAt(at));
    if (endsToken(cell)) return DEAD;
    state = stateOf(cell);
  }
  return state;
}
