// Finds a token's named groups: at fixed places, or with the automaton that src/compiler/automata/group-automaton.ts explains.
import {
  GROUP_END_COLUMNS,
  GROUP_FIRST_ROWS,
  GROUP_MOVE_COLUMNS,
  GROUP_UNSET,
  KIND_GROUP_AUTOMATON,
  KIND_GROUP_COUNT,
  KIND_GROUP_PLACES,
  KIND_GROUP_SLOTS,
  KIND_SHORTEST_PLACED,
} from '../../src/compiler/tables/layout';
import { byteAt, ensureMemory } from '../memory';
import { endAt, kindAt, startAt } from './batch';
import { MEMO_BYTES_PER_BYTE } from './memo';
import { countSteps } from './steps';
import { kindRecord } from './tables';
import { bufferEnd, textStart } from './text';

const UNDECIDED = -2;

/** The moves of the forward walk are noted in the scratch space, behind the memo. */
function trailStart(): i32 {
  return bufferEnd + MEMO_BYTES_PER_BYTE * (bufferEnd - textStart);
}

export function trailEnd(): i32 {
  return trailStart() + 4 * (bufferEnd - textStart);
}

/** Returns the address of the slots: each group's start and end in the buffer. The start of an unused one is GROUP_UNSET. */
export function findGroups(index: i32): i32 {
  return groupsOf(kindRecord(kindAt(index)), startAt(index), endAt(index) - startAt(index));
}

export function groupsOf(record: i32, start: i32, length: i32): i32 {
  const slots = load<i32>(record, KIND_GROUP_SLOTS);
  const slotsEnd = slots + 8 * load<i32>(record, KIND_GROUP_COUNT);
  if (length < load<i32>(record, KIND_SHORTEST_PLACED)) {
    walkGroups(load<i32>(record, KIND_GROUP_AUTOMATON), slots, slotsEnd, start, length);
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
    thread = load<i32>(ancestry);
    // Going backwards, the first mark met for a slot is the last that was made.
    for (let mark = load<i32>(ancestry, 4); mark !== 0; mark = load<i32>(mark, 8)) {
      const slot = slots + load<i32>(mark);
      if (load<i32>(slot) === UNDECIDED) store<i32>(slot, load<i32>(mark, 4) ? GROUP_UNSET : start + i - textStart);
    }
  }
  for (let slot = slots; slot < slotsEnd; slot += 4) store<i32>(slot, max(load<i32>(slot), GROUP_UNSET));
}
