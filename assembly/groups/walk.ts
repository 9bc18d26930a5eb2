// Finds groups with an automaton that is built as the texts call for it: for grok, and for a grammar with `dfa: lazy`.
//
// A backtracking matcher tries its choices in order, and is slow because it learns only later that one has failed. Here the
// token is first read from the right (trail.ts), which tells for each position which states of the NFA can still come to a
// match. The walk from the left then makes the first choice that can, and never goes back. For (?<a>x*)xy on "xxy":
//
//     position           0              1              2
//     can match          both x's       the second x   y
//     the walk takes     the first x    the second x   y         so a is "x"
//
// Knowing the future also settles a look-ahead, and an atomic group (see `reach` in program.ts), at no cost for each byte.

import { ACCEPTS, CLEARS, FORKS, PROGRAM_FORKS } from '../../src/compiler/lazy-groups/layout';
import { GROUP_CACHE_FIELD, GROUP_UNSET, TRAIL_BYTES_PER_BYTE_FIELD } from '../../src/compiler/tables/layout';
import { PIECE_BYTES } from '../../src/runtime/protocol';
import { LIST_BYTES, List } from '../lists';
import { onlyWith } from '../memory';
import { trailEnd, trailStart } from '../scan/scratch';
import { textStart } from '../scan/text';
import { CELL_MOVE, ENTRY_MARKS } from './cache';
import { Mark } from './learn';
import { LIST_END, program, stateAt } from './program';
import { coverStep, layTrail, segmentEnd, trail } from './trail';

const room = changetype<List>(memory.data(LIST_BYTES));
let slots = 0;
/** Of the token in the text buffer. */
let offset = 0;

export function matchesLazily(address: i32, start: i32, length: i32, isCharged: bool): bool {
  onlyWith(GROUP_CACHE_FIELD);
  return layTrail(address, start, length, trailStart(), trailEnd() - trailStart(), isCharged);
}

/** The same for a text of a block that is not in the text buffer. */
export function matchesElsewhere(address: i32, start: i32, length: i32): bool {
  const bytes = load<i32>(TRAIL_BYTES_PER_BYTE_FIELD) * (length + PIECE_BYTES);
  return layTrail(address, start, length, room.reserve(bytes), bytes, true);
}

/** After a match, fills the slots with the start and the end of each group. */
export function fillSlots(firstSlot: i32, start: i32): void {
  slots = firstSlot;
  offset = start - textStart;
  follow(0, 0);
  for (let fork = earliestFork(); fork !== 0; fork = earliestFork()) {
    const step = stateAt(fork).forkStep;
    stateAt(fork).forkStep = 0;
    follow(stateAt(fork).forkThread, step);
  }
}

function follow(firstThread: i32, firstStep: i32): void {
  let thread = firstThread;
  let step = firstStep;
  while (true) {
    coverStep(step);
    const cells = trail;
    for (const end = segmentEnd; step < end; step++) {
      const entry = load<i32>(load<i32>(cells + 4 * step), CELL_MOVE) + thread;
      // Most steps keep the thread and pass no marks, which one comparison of both words tells. A branch pays, as in trail.ts.
      if (load<i64>(entry) === i64(thread)) continue;
      thread = load<i32>(entry);
      const marks = load<i32>(entry, ENTRY_MARKS);
      if (marks !== 0 && !passMarks(marks, step)) return;
    }
  }
}

/** Returns false if the way ends here. */
function passMarks(first: i32, step: i32): bool {
  for (let address = first; address !== 0; address = changetype<Mark>(address).next) {
    const mark = changetype<Mark>(address);
    const state = stateAt(mark.state);
    if (state.op === ACCEPTS) return false;
    if (state.op !== FORKS) store<i32>(slots + state.argument, state.op === CLEARS ? GROUP_UNSET : offset + step);
    else {
      // A look-ahead with groups is a second way from here. It is followed afterwards, from where it was passed last.
      state.forkStep = passMarks(mark.forkMarks, step) ? step + 1 : 0;
      state.forkThread = mark.forkThread;
    }
  }
  return true;
}

function earliestFork(): i32 {
  let earliest = 0;
  for (let at = load<i32>(program, PROGRAM_FORKS); at < load<i32>(program, PROGRAM_FORKS + LIST_END); at += 4) {
    const step = stateAt(load<i32>(at)).forkStep;
    if (step !== 0 && (earliest === 0 || step < stateAt(earliest).forkStep)) earliest = load<i32>(at);
  }
  return earliest;
}
