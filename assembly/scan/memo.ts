// Keeps the scan linear. With the rules a*b and a, every token of "aaaa…" would read to the end and back up.
//
// A walk that is in state q at position p ends as every other walk that was in q at p did (Reps, 1998). So after a
// walk has read far past its token, its states are noted with its result, and later walks stop when they meet one.
//
// Notes are taken only at checkpoints, one in `spacing` bytes, each with a row of slots. When a row is
// full the spacing doubles. The memo therefore takes 2 bytes for each byte of text however many walks there are, and
// a walk goes at most `spacing` bytes too far, which the number of states bounds.

import { isSpare, renewLazyStates } from '../lazy/states';
import { byteAt, ensureMemory } from '../memory';
import { countSteps } from './steps';
import { nextCell, originalOf, stateOf } from './tables';
import { bufferEnd, textStart } from './text';

/** What a walk was looking for. It goes in the two low bits of the state, which are free. */
export const LONGEST_MATCH = 1;
export const HEAD = 2;
export const TAIL = 3;

/** Less waste than this for each token is cheaper than taking notes. */
export const HARMLESS_OVERRUN = 16;
/** A lazy DFA has no lanes, whose tables would have folded its usual back-ups in. */
export const LAZY_OVERRUN = 96;
export const MEMO_BYTES_PER_BYTE = 2;

const SLOT_BYTES = 16;
const SLOT_END = 4;
const SLOT_RESULT = 8;

let spacing = 1;
/** Rows are valid from the start of the current token up to here. */
export let memoEnd = 0;

export function forgetAll(): void {
  memoEnd = 0;
}

/** Comes before a match is begun here. A lazy DFA may forget its states only once no note of them lies ahead. */
export function renewStatesAt(start: i32): void {
  if (memoEnd <= start) renewLazyStates();
}

export function nextCheckpoint(address: i32): i32 {
  return textStart + ((address - textStart) | (spacing - 1)) + 1;
}

export function isCheckpoint(address: i32): bool {
  return ((address - textStart) & (spacing - 1)) === 0;
}

/** The rows of the checkpoints up to this address end here. */
function rowsEnd(address: i32): i32 {
  return bufferEnd + ((address - textStart) & -spacing) * MEMO_BYTES_PER_BYTE;
}

/** The slot with this key, else a free one, else 0. Heads and tails are noted for one match end each. */
function findSlot(checkpoint: i32, key: i32, matchEnd: i32): i32 {
  const rowEnd = rowsEnd(checkpoint);
  for (let slot = rowEnd - spacing * MEMO_BYTES_PER_BYTE; slot < rowEnd; slot += SLOT_BYTES) {
    const found = load<i32>(slot);
    if (found === 0) return slot;
    if (found === key && ((key & 3) === LONGEST_MATCH || load<i32>(slot, SLOT_END) === matchEnd)) return slot;
  }
  return 0;
}

/** The note of an earlier walk through this state and checkpoint, or 0. */
export function recall(purpose: i32, checkpoint: i32, state: i32, matchEnd: i32): i32 {
  if (checkpoint > memoEnd) return 0;
  const slot = inline.always(findSlot(checkpoint, originalOf(state) | purpose, matchEnd));
  return slot !== 0 && load<i32>(slot) !== 0 ? slot : 0;
}

export function notedEnd(note: i32): i32 {
  return load<i32>(note, SLOT_END);
}

export function notedResult(note: i32): i32 {
  return load<i32>(note, SLOT_RESULT);
}

/** Repeats a walk from `from` to `to`, and notes its result at each checkpoint. */
export function remember(
  purpose: i32,
  tokenStart: i32,
  from: i32,
  firstState: i32,
  to: i32,
  matchEnd: i32,
  result: i32,
): void {
  if (memoEnd <= tokenStart) {
    spacing = SLOT_BYTES / MEMO_BYTES_PER_BYTE;
    memoEnd = tokenStart;
  }
  if (to > memoEnd) {
    clearRows(memoEnd, to);
    memoEnd = to;
  }
  countSteps(to - from);
  let state = firstState;
  for (let at = from; at < to && !isSpare(state); ) {
    state = stateOf(nextCell(state, byteAt(at++)));
    if (!isCheckpoint(at) || isSpare(state)) continue;
    const key = originalOf(state) | purpose;
    const slot = findSlot(at, key, matchEnd);
    if (slot === 0) {
      spacing *= 2;
      clearRows(tokenStart, memoEnd);
      return;
    }
    store<i32>(slot, key);
    store<i32>(slot, matchEnd, SLOT_END);
    store<i32>(slot, result, SLOT_RESULT);
  }
}

function clearRows(after: i32, upTo: i32): void {
  ensureMemory(rowsEnd(upTo));
  memory.fill(rowsEnd(after), 0, rowsEnd(upTo) - rowsEnd(after));
}
