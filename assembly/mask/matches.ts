// Turns a match into a mask, by its rule's group `secret` and its `check`.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  GROUP_UNSET,
  KIND_CHECK,
  KIND_FLAGS,
  KIND_SECRET_GROUP,
  KIND_WANTED,
  SECRET_IS_VALUE,
} from '../../src/compiler/tables/layout';
import { UNCLOSED_MODE } from '../../src/runtime/protocol';
import {
  BY_REDACT,
  CLOSES_CUT_SECRET,
  HAS_PASSED_CHECK,
  IS_BY_VALUE,
  LABEL_SHIFT,
  MASKS_NOTHING,
  OPENS_CUT_SECRET,
} from '../../src/runtime/record-protocol';
import { findByte } from '../bytes';
import { resetLists } from '../lists';
import { byteAt } from '../memory';
import { endAt, kindAt, startAt, tokenCount } from '../scan/batch';
import { failure, position } from '../scan/exact';
import { groupsOf } from '../scan/groups';
import { restart, restartAt } from '../scan/scan';
import { trailEnd } from '../scan/scratch';
import { countSteps } from '../scan/steps';
import { kindRecord } from '../scan/tables';
import { textEnd, textStart } from '../scan/text';
import { passesCheck } from './checks';
import { MASK_BYTES, maskAt, masks } from './masks';
import { WINDOW } from './sieve';
import { readValue, valueEnd, valueStart } from './values';

/** The part of the last match that is to be masked. They are equal if there is none. */
export let secretStart = 0;
export let secretEnd = 0;
/** Its group `secret` took no part. */
export let isHarmless = false;

/** Returns the address for a view of this size. The host puts it there and calls `receiveTexts`. */
export function beginView(bytes: i32): i32 {
  restart(bytes + WINDOW + 64);
  resetLists(trailEnd());
  return textStart;
}

export function foundMasks(): i32 {
  return changetype<i32>(masks);
}

/** Finds the secret in a match of this kind. Returns false if it fails its check. */
export function findSecret(kind: i32, start: i32, end: i32): bool {
  if (!findGroup(kind, start, end)) return false;
  widen(kind, start, secretStart, 0);
  if (!isByRedact(kind)) return true;
  secretStart = start;
  secretEnd = max(secretEnd, end);
  return true;
}

/** The same, but only as far as the rule's own group goes. */
export function findGroup(kind: i32, start: i32, end: i32): bool {
  const group = load<i32>(kind, KIND_SECRET_GROUP);
  const check = load<i32>(kind, KIND_CHECK);
  secretStart = start;
  secretEnd = end;
  isHarmless = false;
  if (group >= 0 && (check !== 0 || !isByRedact(kind) || reachesValue(kind))) {
    const slots = groupsOf(kind, start, end - start) + 8 * group;
    isHarmless = load<i32>(slots) === GROUP_UNSET;
    secretStart = isHarmless ? end : textStart + load<i32>(slots);
    secretEnd = isHarmless ? end : textStart + load<i32>(slots, 4);
  }
  if (check === 0 || secretStart === secretEnd) return true;
  countSteps(secretEnd - secretStart);
  return passesCheck(check, secretStart, secretEnd);
}

/** Makes the secret start here, and end at `end`. If that is 0, a group `secretValue` ends where its value does. */
export function widen(kind: i32, matchStart: i32, start: i32, end: i32): void {
  secretStart = start;
  if (end !== 0) secretEnd = end;
  else if (reachesValue(kind) && !isHarmless) {
    const hasValue = readValue(start);
    secretStart = hasValue ? valueStart : start;
    secretEnd = hasValue ? valueEnd : start;
    countSteps(secretEnd - start);
  }
  if (isByRedact(kind) && secretStart < secretEnd) secretStart = matchStart;
}

export function reachesValue(kind: i32): bool {
  return (load<i32>(kind, KIND_FLAGS) & SECRET_IS_VALUE) !== 0;
}

function isByRedact(kind: i32): bool {
  return (load<i32>(kind, KIND_WANTED) & BY_REDACT) !== 0;
}

/** Adds the mask for the secret that was found last, if there is one. */
export function addSecret(kind: i32, rank: i32, flags: i32 = 0): void {
  const isChecked = load<i32>(kind, KIND_CHECK) !== 0;
  const wanted = load<i32>(kind, KIND_WANTED) | flags | (reachesValue(kind) ? IS_BY_VALUE : 0);
  if (secretStart < secretEnd) addMask(wanted | (isChecked ? HAS_PASSED_CHECK : 0), rank, secretStart, secretEnd);
  else if (wanted & (OPENS_CUT_SECRET | CLOSES_CUT_SECRET)) addMask(wanted | MASKS_NOTHING, rank, secretEnd, secretEnd);
}

/** `wanted` is a label and flags, as KIND_WANTED has them. */
export function addMask(wanted: i32, rank: i32, start: i32, end: i32): void {
  const mask = maskAt(masks.push(MASK_BYTES));
  mask.start = start - textStart;
  mask.end = end - textStart;
  mask.label = wanted >>> LABEL_SHIFT;
  mask.flags = wanted & ((1 << LABEL_SHIFT) - 1);
  mask.rank = rank;
}

/** Masks the wanted tokens of the batch. A text that cannot be scanned is masked whole, as `fallback`. */
export function maskTokens(rank: i32, fallback: i32): void {
  for (let index = 0; index < tokenCount; index++) {
    const kind = kindRecord(kindAt(index));
    if (load<i32>(kind, KIND_WANTED) !== 0 && findSecret(kind, startAt(index), endAt(index))) addSecret(kind, rank);
  }
  if (failure === 0) return;
  const end = findByte(position, textEnd, EDGE_BYTE);
  let start = position;
  while (byteAt(start - 1) !== EDGE_BYTE) start--;
  if (failure !== UNCLOSED_MODE) addMask(fallback, rank, start, end);
  restartAt(end + 1);
}
