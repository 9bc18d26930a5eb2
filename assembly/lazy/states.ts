// The states of a lazy DFA. Its rows are those of a whole one, but a cell is UNKNOWN_CELL until a walk has needed it.
//
// A walk must be able to trust the rows that it has seen, so a full cache is not emptied under it. The walk goes on in two
// spare rows, by turns, whose cells stay unknown: that is a simulation of the NFA. The cache is emptied between tokens, and
// only once simulating has cost twice what filling it did, so that a text for which no cache would do is mostly simulated.

import { TAIL_MATCHED_BYTE } from '../../src/compiler/automata/bytes';
import {
  BUCKETS_BYTES,
  ENTRY_BYTES,
  ENTRY_WALK,
  NFA_BUCKETS,
  NFA_CACHE,
  NFA_CACHE_END,
  NFA_CONTEXTS_AFTER,
  NFA_CONTEXTS_BEFORE,
  NFA_ENTRIES,
  NFA_NAME_BYTES,
  NFA_ROW_BYTES,
  WALKS,
} from '../../src/compiler/lazy-tokens/layout';
import {
  ACCEPT_COLUMNS,
  AFTER_CONTEXTS,
  BYTE_CLASSES,
  CELLS,
  CLASS_COUNT_FIELD,
  LAZY_NFA_FIELD,
  MOVE_COLUMNS,
  START_COLUMNS,
  STARTS_FIELD,
  TAG_BITS,
} from '../../src/compiler/tables/layout';
import { areEqual } from '../bytes';
import { onlyWith } from '../memory';
import { allows } from '../scan/allowance';
import { countSteps, stepsTaken } from '../scan/steps';
import {
  ANY_CLASS,
  AT_START,
  accepted,
  Name,
  nameReached,
  nfaWord,
  statesOf,
  step,
  TAIL_MATCHED,
  WALK_SHIFT,
} from './nfa';

/** Row 0 has no moves. This cell leads there, and ends the token. The spare rows come next. */
const NO_MOVE = 1;
const NAME_HEAD_BYTES = i32(offsetof<Name>());
const SIMULATION_PER_FILLING = 2;

let rowsEnd = 0;
let namesStart = 0;
let fillingSteps: f64 = 0;
let simulatedSteps: f64 = 0;
/** The work since the scan was last charged for it, and the number of moves that it was for. */
export let learningSteps: f64 = 0;
let learnedMoves: f64 = 0;

export function isLazy(): bool {
  return load<i32>(LAZY_NFA_FIELD) !== 0;
}

export function forgetLazyStates(): void {
  rowsEnd = 0;
  simulatedSteps = 0;
}

/** Comes before the first walk. */
export function beginLazyStates(): void {
  takeLearningSteps();
  if (isLazy() && rowsEnd === 0) emptyCache();
}

/** For a place where nobody holds a state. */
export function renewLazyStates(): void {
  if (simulatedSteps > SIMULATION_PER_FILLING * fillingSteps) emptyCache();
}

export function takeLearningSteps(): f64 {
  const steps = learningSteps;
  learningSteps = learnedMoves = 0;
  return steps;
}

/** A spare row must not be remembered: it stands for other NFA states two moves later. */
export function isSpare(state: i32): bool {
  return isLazy() && state <= 2 * WALKS * nfaWord(NFA_ROW_BYTES);
}

function nameOf(state: i32): Name {
  return changetype<Name>(load<i32>(nfaWord(NFA_CACHE) + state));
}

function emptyCache(): void {
  onlyWith(LAZY_NFA_FIELD);
  memory.fill(nfaWord(NFA_BUCKETS), 0, BUCKETS_BYTES);
  countSteps(BUCKETS_BYTES / 64);
  rowsEnd = 0;
  namesStart = nfaWord(NFA_CACHE_END);
  simulatedSteps = 0;
  fillingSteps = BUCKETS_BYTES / 64;
  addRow(0);
  for (let byteClass = 0; byteClass < load<i32>(CLASS_COUNT_FIELD); byteClass++)
    store<i32>(nfaWord(NFA_CACHE) + 4 * byteClass, NO_MOVE, 4);
  for (let spare = 0; spare < 2 * WALKS; spare++) addRow(takeName(nfaWord(NFA_NAME_BYTES)));

  let start = load<i32>(STARTS_FIELD);
  for (let entry = nfaWord(NFA_ENTRIES); entry < nfaWord(NFA_ENTRIES + 4); entry += ENTRY_BYTES) {
    const bytes = load<i32>(entry, 4) - load<i32>(entry);
    for (let context = 0; context < nfaWord(NFA_CONTEXTS_BEFORE); context++, start += 4) {
      const name = changetype<Name>(takeName(NAME_HEAD_BYTES + bytes));
      name.flags = context | AT_START | (load<i32>(entry, ENTRY_WALK) << WALK_SHIFT);
      name.count = bytes >> 2;
      memory.copy(statesOf(name), load<i32>(entry), bytes);
      store<i32>(start, addRow(changetype<i32>(name)));
      fillingSteps += name.count;
    }
  }
}

/** Rows grow up from the start of the cache, and names down from its end. It is full when they meet. */
function takeName(bytes: i32): i32 {
  namesStart -= bytes;
  return namesStart;
}

function addRow(name: i32): i32 {
  const row = nfaWord(NFA_CACHE) + rowsEnd;
  memory.fill(row, 0, nfaWord(NFA_ROW_BYTES));
  // After the address of its name come the moves, each UNKNOWN_CELL.
  memory.fill(row + 4, 0xff, 4 * load<i32>(CLASS_COUNT_FIELD));
  store<i32>(row, name);
  rowsEnd += nfaWord(NFA_ROW_BYTES);
  return row - nfaWord(NFA_CACHE);
}

/** Returns the cell for a move, and fills in what the state accepts before that byte. An overspent scan has no moves. */
export function learnMove(state: i32, byte: i32): i32 {
  onlyWith(LAZY_NFA_FIELD);
  if (!allows(learningSteps, learnedMoves++)) return NO_MOVE;
  const firstStep = stepsTaken();
  const name = nameOf(state);
  const firstSpare = (1 + 2 * (name.flags >> WALK_SHIFT)) * nfaWord(NFA_ROW_BYTES);
  const spare = state === firstSpare ? firstSpare + nfaWord(NFA_ROW_BYTES) : firstSpare;
  const next = nameOf(spare);

  let cell = NO_MOVE;
  if (byte === TAIL_MATCHED_BYTE) {
    memory.copy(changetype<i32>(next), changetype<i32>(name), NAME_HEAD_BYTES + 4 * name.count);
    next.flags |= TAIL_MATCHED;
    cell = rowFor(next, spare) << TAG_BITS;
  } else {
    if (step(name, load<i32>(byte << 2, BYTE_CLASSES), load<i32>(byte << 2, AFTER_CONTEXTS))) {
      nameReached(next, (load<i32>(byte << 2, START_COLUMNS) >> 2) | (name.flags & (-1 << WALK_SHIFT)));
      cell = rowFor(next, spare) << TAG_BITS;
    }
    store<i32>(load<i32>(byte << 2, ACCEPT_COLUMNS) + state, accepted, CELLS);
  }

  const isKept = !isSpare(state) && cell !== spare << TAG_BITS;
  if (isKept) store<i32>(load<i32>(byte << 2, MOVE_COLUMNS) + state, cell, CELLS);
  const steps = stepsTaken() - firstStep;
  learningSteps += steps;
  if (isKept) fillingSteps += steps;
  else simulatedSteps += steps;
  return cell;
}

/** The row that has this name, or a new one, or else the spare. */
function rowFor(name: Name, spare: i32): i32 {
  let hash = name.flags;
  for (let index = 0; index < name.count; index++)
    hash = (rotl(hash, 5) ^ load<i32>(statesOf(name) + 4 * index)) * 0x9e3779b1;
  const bucket = nfaWord(NFA_BUCKETS) + ((hash >>> 15) & (BUCKETS_BYTES - 4));
  for (let address = load<i32>(bucket); address !== 0; address = changetype<Name>(address).nextInBucket) {
    const known = changetype<Name>(address);
    if (
      known.flags === name.flags &&
      known.count === name.count &&
      areEqual(statesOf(known), statesOf(name), 4 * name.count)
    )
      return known.row;
  }
  const bytes = NAME_HEAD_BYTES + 4 * name.count;
  if (nfaWord(NFA_CACHE) + rowsEnd + nfaWord(NFA_ROW_BYTES) + bytes > namesStart) return forgetAccepts(spare);
  const kept = changetype<Name>(takeName(bytes));
  memory.copy(changetype<i32>(kept), changetype<i32>(name), bytes);
  kept.row = addRow(changetype<i32>(kept));
  kept.nextInBucket = load<i32>(bucket);
  store<i32>(bucket, changetype<i32>(kept));
  return kept.row;
}

/** A walk reads what a row accepts before it finds that the move is unknown. */
function forgetAccepts(spare: i32): i32 {
  const end = nfaWord(NFA_CACHE) + spare + nfaWord(NFA_ROW_BYTES);
  for (let at = end - 4 * nfaWord(NFA_CONTEXTS_AFTER); at < end; at += 4) store<i32>(at, 0);
  return spare;
}

/** The accept cell of a state that has no move and accepts the same whatever follows; otherwise 0. */
export function finalAccept(state: i32): i32 {
  let first = 0;
  for (let context = 0; context < nfaWord(NFA_CONTEXTS_AFTER); context++) {
    if (state === 0 || step(nameOf(state), ANY_CLASS, context) || (context > 0 && accepted !== first)) return 0;
    first = accepted;
  }
  return first;
}
