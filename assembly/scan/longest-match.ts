// The plain walk for the longest match from one position. It can stop at the end of a chunk and go on later.
import { TAG_BITS, UNKNOWN_CELL } from '../../src/compiler/tables/layout';
import { learnMove } from '../lazy/states';
import { byteAt } from '../memory';
import { LONGEST_MATCH, memoEnd, nextCheckpoint, notedEnd, notedResult, recall } from './memo';
import { countSteps } from './steps';
import { acceptCell, endsToken, finalCell, moveCell, stateOf } from './tables';
import { readableEnd } from './text';

/** How far the walk has read. */
export let readEnd = 0;
/** The end of the longest match so far. Where there is none, or only an empty one, it is the start. */
export let matchEnd = 0;
/** That match's accept cell: its kind plus 1. */
export let matchCell = 0;
let walkState = 0;
const STRIDE = 12;

export function beginMatch(start: i32, state: i32): void {
  readEnd = matchEnd = start;
  walkState = state;
}

/** For a match that something else has found. */
export function setMatch(end: i32, cell: i32): void {
  readEnd = matchEnd = end;
  matchCell = cell;
}

export function shiftMatch(bytes: i32): void {
  readEnd -= bytes;
  matchEnd -= bytes;
}

/** Returns false if the text so far does not decide the match. */
export function continueMatch(): bool {
  let at = readEnd;
  let state = walkState;
  let end = matchEnd;
  let accepted = matchCell;
  let decided = false;
  while (!decided && at < readableEnd) {
    const hasNotes = at < memoEnd;
    const stop = min(hasNotes ? nextCheckpoint(at) : at + STRIDE, readableEnd);
    const stateBefore = state;
    do {
      const byte = byteAt(at);
      const acceptedHere = acceptCell(state, byte);
      end = select(at, end, acceptedHere);
      accepted = select(acceptedHere, accepted, acceptedHere);
      const cell = moveCell(state, byte);
      if (endsToken(cell)) {
        decided = true;
        break;
      }
      state = stateOf(cell);
    } while (++at < stop);

    // A long token mostly stays in one state. While it does, a look-up need not wait for the one before.
    if (!decided && !hasNotes && state === stateBefore) {
      for (const stays = state << TAG_BITS; at < readableEnd && moveCell(state, byteAt(at)) === stays; at++) {
        const acceptedHere = acceptCell(state, byteAt(at));
        end = select(at, end, acceptedHere);
        accepted = select(acceptedHere, accepted, acceptedHere);
      }
    }

    if (decided && moveCell(state, byteAt(at)) === UNKNOWN_CELL) {
      const cell = learnMove(state, byteAt(at));
      const acceptedHere = acceptCell(state, byteAt(at));
      end = select(at, end, acceptedHere);
      accepted = select(acceptedHere, accepted, acceptedHere);
      if (endsToken(cell)) break;
      decided = false;
      state = stateOf(cell);
      if (++at < stop) continue;
    }

    const note = decided || !hasNotes || at === readableEnd ? 0 : inline.always(recall(LONGEST_MATCH, at, state, 0));
    if (note === 0) continue;
    decided = true;
    if (notedEnd(note) >= at) {
      end = notedEnd(note);
      accepted = notedResult(note);
    }
  }
  // A token such as a newline need not wait for the next chunk.
  const final = decided ? 0 : finalCell(state);
  if (final !== 0) {
    decided = true;
    end = at;
    accepted = final;
  }
  countSteps(at - readEnd + 1);
  readEnd = at;
  walkState = state;
  matchEnd = end;
  matchCell = accepted;
  return decided;
}
