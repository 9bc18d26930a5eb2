// Finds a token's named groups: at fixed places, with the automaton that src/compiler/automata/group-automaton.ts explains,
// or with a lazy one (../groups/walk.ts).
import {
  GROUP_END_COLUMNS,
  GROUP_FIRST_ROWS,
  GROUP_MOVE_COLUMNS,
  GROUP_UNSET,
  KIND_GROUP_AUTOMATON,
  KIND_GROUP_COUNT,
  KIND_GROUP_PLACES,
  KIND_GROUP_PROGRAM,
  KIND_GROUP_SLOTS,
  KIND_SHORTEST_PLACED,
} from '../../src/compiler/tables/layout';
import { BATCH_KINDS } from '../../src/runtime/protocol';
import { fillSlots, matchesLazily } from '../groups/walk';
import { byteAt, ensureMemory } from '../memory';
import { isOverspent } from './allowance';
import { endAt, kindAt, startAt, tokenCount } from './batch';
import { findMatch, matchedLength, matchedStart } from './inner-matches';
import { trailStart } from './scratch';
import { countSteps } from './steps';
import { errorKind, kindRecord } from './tables';
import { textStart } from './text';

const UNDECIDED = -2;

/** Returns the address of the slots: each group's start and end in the buffer. The start of an unused one is GROUP_UNSET. */
export function findGroups(index: i32): i32 {
  // `screenBatch` has charged for this token.
  const record = kindRecord(kindAt(index));
  findMatch(record, startAt(index), endAt(index) - startAt(index));
  return slotsOf(record, matchedStart, matchedLength, false);
}

export function groupsOf(record: i32, start: i32, length: i32): i32 {
  inline.always(findMatch(record, start, length));
  return inline.always(slotsOf(record, matchedStart, matchedLength, true));
}

/** For a token that `until` has yet to end. */
export function groupsOfOpening(record: i32, start: i32, end: i32, isCharged: bool): i32 {
  return slotsOf(record, start, end - start, isCharged);
}

/** Whether the last token that went to a lazy automaton has matched, which a line may not do for grok. */
export let hasMatched = false;

/**
 * For a batch whose tokens go to the host. A line in which grok finds nothing becomes an error, and a token whose groups
 * are too costly is found before any is written.
 */
export function screenBatch(): void {
  for (let index = 0; index < tokenCount && !isOverspent; index++) {
    const record = kindRecord(kindAt(index));
    const program = load<i32>(record, KIND_GROUP_PROGRAM);
    if (program === 0) continue;
    findMatch(record, startAt(index), endAt(index) - startAt(index));
    if (!matchesLazily(program, matchedStart, matchedLength, true)) store<u16>(index << 1, errorKind(), BATCH_KINDS);
  }
}

function findLazily(record: i32, slots: i32, slotsEnd: i32, start: i32, length: i32, isCharged: bool): void {
  for (let slot = slots; slot < slotsEnd; slot += 4) store<i32>(slot, GROUP_UNSET);
  hasMatched = matchesLazily(load<i32>(record, KIND_GROUP_PROGRAM), start, length, isCharged);
  if (hasMatched) fillSlots(slots, start);
}

function slotsOf(record: i32, start: i32, length: i32, isCharged: bool): i32 {
  const slots = load<i32>(record, KIND_GROUP_SLOTS);
  const slotsEnd = slots + 8 * load<i32>(record, KIND_GROUP_COUNT);
  if (length < load<i32>(record, KIND_SHORTEST_PLACED)) {
    if (load<i32>(record, KIND_GROUP_PROGRAM) !== 0) findLazily(record, slots, slotsEnd, start, length, isCharged);
    else walkGroups(load<i32>(record, KIND_GROUP_AUTOMATON), slots, slotsEnd, start, length);
    return slots;
  }
  let place = load<i32>(record, KIND_GROUP_PLACES);
  for (let slot = slots; slot < slotsEnd; slot += 4) {
    store<i32>(slot, start - textStart + (length & load<i32>(place)) + load<i32>(place, 4));
    place += 8;
  }
  return slots;
}

function walkGroups(automaton: i32, slots: i32, slotsEnd: i32, start: i32, length: i32): void {
  const trail = trailStart();
  ensureMemory(trail + 4 * (length + 1));
  countSteps(2 * length);

  let row = load<i32>(automaton + 4 * byteAt(start - 1), GROUP_FIRST_ROWS);
  for (let i = 0; i < length; i++) {
    const move = load<i32>(row + load<i32>(automaton + 4 * byteAt(start + i), GROUP_MOVE_COLUMNS));
    store<i32>(trail + 4 * i, move);
    row = load<i32>(move);
  }
  store<i32>(trail + 4 * length, load<i32>(row + load<i32>(automaton + 4 * byteAt(start + length), GROUP_END_COLUMNS)));

  for (let slot = slots; slot < slotsEnd; slot += 4) store<i32>(slot, UNDECIDED);
  let thread = 0;
  for (let i = length; i >= 0; i--) {
    const ancestry = load<i32>(trail + 4 * i) + 4 + 8 * thread;
    // Most steps keep the thread and pass no mark. With a branch for that, they need not wait for each other.
    if (load<i64>(ancestry) === i64(thread)) continue;
    thread = load<i32>(ancestry);
    // Going backwards, the first mark met for a slot is the last that was made.
    for (let mark = load<i32>(ancestry, 4); mark !== 0; mark = load<i32>(mark, 8)) {
      const slot = slots + load<i32>(mark);
      if (load<i32>(slot) === UNDECIDED) store<i32>(slot, load<i32>(mark, 4) ? GROUP_UNSET : start + i - textStart);
    }
  }
  for (let slot = slots; slot < slotsEnd; slot += 4) store<i32>(slot, max(load<i32>(slot), GROUP_UNSET));
}
