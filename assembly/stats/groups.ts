// Counts one block's records by some of their values. The host has work for each group, and for each number that is measured.
import { NO_VALUE, NULL_VALUE } from '../../src/runtime/decision-protocol';
import { areEqual } from '../bytes';
import { decimal } from '../data/decimals';
import { seconds } from '../data/time';
import { take } from '../decide/decide';
import { findTime } from '../decide/own';
import { program, SUBJECT_BYTES, subjectAt } from '../decide/program';
import { lookAtShown, lookAway } from '../decide/record';
import { valueEnd, valueKind, valueStart } from '../decide/values';
import { MOST_TEXT_BYTES, shorten } from '../events/shorten';
import { LIST_BYTES, List } from '../lists';
import { hash64 } from '../records/hash';
import { LogRecord, RECORD_BYTES, records } from '../records/record';

/** Its key is in `keys`. That has the start of its time as a float, and for each value its kind, two bytes of length and its text. */
@shared
@unmanaged
export class Group {
  keyStart: i32;
  keyEnd: i32;
  count: i32;
}

const GROUP_BYTES = i32(offsetof<Group>());
const VALUE_HEAD_BYTES = 3;

const groups = changetype<List>(memory.data(LIST_BYTES));
const keys = changetype<List>(memory.data(LIST_BYTES));
/** Two floats for each: the index of a group, and a number. */
const samples = changetype<List>(memory.data(LIST_BYTES));
/** A hash table that is at most half full. A slot has the end of a group, or 0. */
const slots = changetype<List>(memory.data(LIST_BYTES));

export function countInGroup(record: LogRecord): void {
  if (slots.length === 0) {
    const bytes = 8 << (32 - clz(records.length / RECORD_BYTES));
    memory.fill(slots.push(bytes), 0, bytes);
  }
  lookAtShown(record);
  const keyStart = keys.length;
  const every = f64(program().every);
  store<f64>(keys.push(8), every > 0 && findTime() ? every * floor(f64(seconds) / every) : NaN);
  for (let at = program().by; at < program().byEnd; at += SUBJECT_BYTES) addValue(take(subjectAt(at)));
  const groupEnd = count(keyStart);
  const isMeasured =
    program().measured !== 0 && take(subjectAt(program().measured)) && decimal.read(valueStart, valueEnd);
  if (isMeasured && abs(decimal.toFloat()) < Infinity) {
    const sample = samples.push(16);
    store<f64>(sample, f64(groupEnd / GROUP_BYTES - 1));
    store<f64>(sample, decimal.toFloat(), 8);
  }
  lookAway();
}

function addValue(isThere: bool): void {
  const head = keys.length;
  store<u8>(keys.push(VALUE_HEAD_BYTES), isThere && valueKind !== NULL_VALUE ? valueKind : NO_VALUE);
  if (isThere && valueKind !== NULL_VALUE) keys.append(valueStart, min(valueEnd - valueStart, MOST_TEXT_BYTES + 1));
  keys.end = shorten(keys.start + head + VALUE_HEAD_BYTES, keys.end);
  store<u16>(keys.start + head, keys.length - head - VALUE_HEAD_BYTES, 1);
}

/** For the last key, which is kept if it is new. Returns the end of its group. */
function count(keyStart: i32): i32 {
  const length = keys.length - keyStart;
  const lastSlot = slots.length - 4;
  let slot = i32(hash64(keys.start + keyStart, length)) & lastSlot;
  for (; load<i32>(slots.start + slot) !== 0; slot = (slot + 4) & lastSlot) {
    const known = changetype<Group>(groups.start + load<i32>(slots.start + slot) - GROUP_BYTES);
    if (
      known.keyEnd - known.keyStart !== length ||
      !areEqual(keys.start + known.keyStart, keys.start + keyStart, length)
    )
      continue;
    known.count++;
    keys.cutTo(keyStart);
    return load<i32>(slots.start + slot);
  }
  const added = changetype<Group>(groups.push(GROUP_BYTES));
  added.keyStart = keyStart;
  added.keyEnd = keys.length;
  added.count = 1;
  store<i32>(slots.start + slot, groups.length);
  return groups.length;
}

export function groupList(): i32 {
  return changetype<i32>(groups);
}

export function groupKeys(): i32 {
  return changetype<i32>(keys);
}

export function groupSamples(): i32 {
  return changetype<i32>(samples);
}
