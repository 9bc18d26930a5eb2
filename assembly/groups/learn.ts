// Works out one move of the lazy group automaton: one step of the NFA, backwards.
//
// The threads of a row are the states that take the character after a position and get somewhere from there. From them the
// empty moves are followed in reverse, and each state that is met chooses its best way. The states that take the character
// before the position, and lead to one of those, are the next threads.
import {
  ACCEPTS,
  ASSERTS,
  CELL_BYTES,
  CLEARS,
  ENTERS_ATOMIC,
  FORKS,
  LEAVES_ATOMIC,
  LOOKS_AHEAD,
  LOOKS_BEHIND,
  PROGRAM_FIRST_STATE,
  PROGRAM_QUEUE,
  PROGRAM_SCRATCH,
  PROGRAM_SEEDS,
  PROGRAM_SEEDS_NEED_CONTEXT,
  PROGRAM_STATES,
  PROGRAM_SYMBOLS,
  REFUSES_AHEAD,
  SAVES,
  SYMBOL_BYTES,
  SYMBOL_CLASS,
  SYMBOL_CONTEXT_AFTER,
  SYMBOL_CONTEXT_BEFORE,
  SYMBOL_LOOK_BEHINDS,
  TAKES_CHARACTER,
} from '../../src/compiler/lazy-groups/layout';
import { byteAt } from '../memory';
import { countSteps } from '../scan/steps';
import {
  AT_END,
  CELL_MOVE,
  ENTRY_MARKS,
  firstThreadOf,
  newThreads,
  rowOf,
  THREAD_BYTES,
  THREAD_REACH,
  take,
  threadsOf,
} from './cache';
import { GroupState, isSearch, LIST_END, program, stateAt } from './program';

/** A state that does something as a walk passes it, and the next such at the same position. */
@unmanaged
export class Mark {
  state: i32;
  next: i32;
  /** Only a fork has these: the way into its look-ahead. */
  forkThread: i32;
  forkMarks: i32;
}

const STATE_BYTES = i32(offsetof<GroupState>());
const MARK_BYTES = 8;
const FORK_BYTES = 16;
/** In place of the move from the start. */
export const NO_MATCH = 0;

/** The program's scratch space has two lists: the states that have a reach, and those of the next threads. */
let liveEnd = 0;
let takers = 0;
let takersEnd = 0;

/**
 * Fills a cell. A move has an entry for each of the next row's threads: the thread of this row in which it goes on, and
 * the marks between the two. The move from the start has one entry.
 */
export function learn(row: i32, column: i32): void {
  if (column === 0) learnIdentity(row);
  else {
    const symbol = load<i32>(program, PROGRAM_SYMBOLS) + (column / CELL_BYTES) * SYMBOL_BYTES;
    closeOver(row, symbol);
    if (load<i32>(symbol, SYMBOL_CLASS) === 0) learnStart(row + column, row);
    else learnCharacter(row + column, load<i32>(symbol, SYMBOL_CONTEXT_AFTER));
    for (let at = load<i32>(program, PROGRAM_SCRATCH); at < liveEnd; at += 4) stateAt(load<i32>(at)).reach = 0;
  }
}

/** Column 0 is for the bytes of a character before its last. Each thread goes on as it is, and passes no marks. */
function learnIdentity(row: i32): void {
  const bytes = THREAD_BYTES * threadsOf(row).count;
  const move = take(bytes);
  for (let thread = 0; thread < bytes; thread += THREAD_BYTES) store<i64>(move + thread, thread);
  countSteps(threadsOf(row).count);
  store<i32>(row, row);
  store<i32>(row, move, CELL_MOVE);
}

function learnStart(cell: i32, row: i32): void {
  const first = stateAt(load<i32>(program, PROGRAM_FIRST_STATE));
  store<i32>(cell, row);
  store<i32>(cell, first.reach === 0 ? NO_MATCH : putEntry(take(THREAD_BYTES), first), CELL_MOVE);
}

function learnCharacter(cell: i32, context: i32): void {
  const count = (takersEnd - takers) >> 2;
  const move = take(THREAD_BYTES * count);
  const threads = newThreads();
  let needsContext = load<i32>(program, PROGRAM_SEEDS_NEED_CONTEXT);
  for (let index = 0; index < count; index++) {
    const taker = load<i32>(takers + 4 * index);
    const target = targetOf(stateAt(taker));
    needsContext |= stateAt(taker).needsContext;
    putEntry(move + THREAD_BYTES * index, target);
    store<i32>(threads + THREAD_BYTES * index, taker);
    store<i32>(threads + THREAD_BYTES * index, target.reach, THREAD_REACH);
  }
  store<i32>(cell, rowOf(needsContext ? context : 0, count));
  store<i32>(cell, move, CELL_MOVE);
}

function putEntry(entry: i32, state: GroupState): i32 {
  store<i32>(entry, state.thread);
  store<i32>(entry, state.marks, ENTRY_MARKS);
  return entry;
}

function targetOf(state: GroupState): GroupState {
  return stateAt(load<i32>(state.firstTarget));
}

function closeOver(row: i32, symbol: i32): void {
  liveEnd = load<i32>(program, PROGRAM_SCRATCH);
  takers = takersEnd = (liveEnd + load<i32>(program, PROGRAM_SCRATCH + LIST_END)) >>> 1;
  const threads = firstThreadOf(row);
  for (let thread = 0; thread < THREAD_BYTES * threadsOf(row).count; thread += THREAD_BYTES) {
    const state = stateAt(load<i32>(threads + thread));
    state.reach = load<i32>(threads + thread, THREAD_REACH);
    state.thread = thread;
    state.marks = 0;
    enqueue(changetype<i32>(state));
  }
  for (let seed = load<i32>(program, PROGRAM_SEEDS); seed < load<i32>(program, PROGRAM_SEEDS + LIST_END); seed += 4)
    enqueue(load<i32>(seed));

  // The queue has a bit for each state. A state queues only later ones, so the queue is emptied in one sweep.
  const queue = load<i32>(program, PROGRAM_QUEUE);
  const queueEnd = load<i32>(program, PROGRAM_QUEUE + LIST_END);
  let steps = (queueEnd - queue) >> 4;
  for (let word = queue; word < queueEnd; word += 8) {
    for (let bits = load<u64>(word); bits !== 0; bits = load<u64>(word)) {
      store<u64>(word, bits & (bits - 1));
      const state = stateAt(load<i32>(program, PROGRAM_STATES) + STATE_BYTES * (8 * (word - queue) + i32(ctz(bits))));
      evaluate(state, symbol, threadsOf(row).context);
      if (state.reach > 0) spread(state, load<i32>(symbol, SYMBOL_CLASS));
      steps += 1 + ((state.targetsEnd - state.firstTarget + state.sourcesEnd - state.firstSource) >> 4);
    }
  }
  countSteps(steps);
}

function enqueue(state: i32): void {
  const index = u32(state - load<i32>(program, PROGRAM_STATES)) / STATE_BYTES;
  const word = load<i32>(program, PROGRAM_QUEUE) + 8 * (index >> 6);
  store<u64>(word, load<u64>(word) | (u64(1) << u64(index & 63)));
}

function spread(state: GroupState, characterClass: i32): void {
  store<i32>(liveEnd, changetype<i32>(state));
  liveEnd += 4;
  for (let at = state.firstSource; at < state.sourcesEnd; at += 4) {
    const source = stateAt(load<i32>(at));
    if (source.op !== TAKES_CHARACTER) enqueue(load<i32>(at));
    else if (byteAt(source.argument + characterClass) !== 0) {
      store<i32>(takersEnd, load<i32>(at));
      takersEnd += 4;
    }
  }
}

/** All that the state depends on has been evaluated. */
function evaluate(state: GroupState, symbol: i32, context: i32): void {
  const op = state.op;
  if (op === TAKES_CHARACTER) return;
  if (op === ACCEPTS) {
    if (!isSearch() && !(context & AT_END)) return;
    state.reach = 1;
    state.marks = 0;
    addMark(state, MARK_BYTES);
    return;
  }
  // A backtracking matcher takes the first way that gets out of the atomic group, whatever becomes of it after that.
  let way = state.firstTarget;
  while (way + 4 < state.targetsEnd && stateAt(load<i32>(way)).reach === 0) way += 4;
  const target = stateAt(load<i32>(way));
  if (!passes(state, symbol, context & ~AT_END)) return;
  state.reach = target.reach + i32(op === LEAVES_ATOMIC) - i32(op === ENTERS_ATOMIC);
  state.thread = target.thread;
  state.marks = target.marks;
  if (op === SAVES || op === CLEARS) addMark(state, MARK_BYTES);
  if (op !== FORKS) return;
  const fork = addMark(state, FORK_BYTES);
  fork.forkThread = stateAt(state.argument).thread;
  fork.forkMarks = stateAt(state.argument).marks;
}

function passes(state: GroupState, symbol: i32, context: i32): bool {
  switch (state.op) {
    case ASSERTS:
      return byteAt(state.argument + load<i32>(symbol, SYMBOL_CONTEXT_BEFORE) + context) !== 0;
    case LOOKS_AHEAD:
    case FORKS:
      return stateAt(state.argument).reach > 0;
    case REFUSES_AHEAD:
      return stateAt(state.argument).reach === 0;
    case LOOKS_BEHIND:
      return (load<i32>(symbol, SYMBOL_LOOK_BEHINDS) & state.argument) !== 0;
    default:
      return true;
  }
}

function addMark(state: GroupState, bytes: i32): Mark {
  const mark = changetype<Mark>(take(bytes));
  mark.state = changetype<i32>(state);
  mark.next = state.marks;
  state.marks = changetype<i32>(mark);
  return mark;
}
