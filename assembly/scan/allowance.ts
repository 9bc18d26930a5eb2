// Bounds a scan's steps for each byte. The memo keeps time linear, but its factor can be the number of states: with the
// rules a{10000}b and a, each token of "aaaa…" reads 10,000 bytes ahead, and no two walks ever meet.
//
// Only tokens that back up are charged. Their steps add to a debt, and each byte of progress takes the limit off it,
// down to 0. So cheap text saves nothing up, and a costly stretch is refused as soon wherever it lies.
//
// Far walks have a debt of their own. A few walks to the end of a 10 MB text are harmless, and must not count against
// the short ones after them. Nor must their 10 MB of allowance keep those going for long.
import { DEBT_BYTES } from '../../src/runtime/protocol';
import { List } from '../lists';
import { offsetOf, startOffset } from './text';

/** The debt may reach the limit for this many bytes, so that a short costly stretch passes. */
const GRACE_BYTES = 0x4000;

/** Stays set until the next text, or block of records, begins. */
export let isOverspent = false;
let stepsPerByte: f64 = 0;
let nearDebt: f64 = 0;
/** Of the walks that read more than GRACE_BYTES, and the longest of those since it was last paid off. */
let farDebt: f64 = 0;
let farthest = 0;
/** The offset in the text up to which progress has been counted. */
let paidTo: i64 = 0;

export function limitSteps(limit: i32): void {
  stepsPerByte = limit;
}

export function forgiveDebt(): void {
  isOverspent = false;
  nearDebt = farDebt = 0;
  farthest = 0;
  paidTo = startOffset;
}

/** As it is once the text has come up to this address. */
export function saveDebt(state: List, address: i32): void {
  payUpTo(address);
  store<f64>(state.push(8), nearDebt);
  store<f64>(state.push(8), farDebt);
  store<i64>(state.push(8), farthest);
}

/** Like its twins for the modes and the indents, it returns the end of what it has read. */
export function restoreDebt(saved: i32): i32 {
  nearDebt = load<f64>(saved);
  farDebt = load<f64>(saved, 8);
  farthest = load<i32>(saved, 16);
  return saved + DEBT_BYTES;
}

/** Charges for a token that ends at `end`, and whose walk has read `readBytes`. Returns false beyond the limit. */
export function chargeToken(steps: f64, start: i32, end: i32, readBytes: i32): bool {
  payUpTo(start);
  if (readBytes > GRACE_BYTES) {
    farDebt += steps;
    farthest = max(farthest, readBytes);
  } else {
    nearDebt += steps;
  }
  payUpTo(end);
  return allows(nearDebt, 0) && allows(farDebt, farthest);
}

/** Whether this many steps may be spent on this many bytes. If not, the scan is overspent. */
export function allows(steps: f64, bytes: f64): bool {
  if (steps > stepsPerByte * (GRACE_BYTES + bytes)) isOverspent = true;
  return !isOverspent;
}

export function overspend(): void {
  isOverspent = true;
}

function payUpTo(address: i32): void {
  const offset = offsetOf(address);
  // A search goes back to the start of its region for each type.
  const earned = stepsPerByte * f64(max(offset - paidTo, 0));
  farDebt = max(farDebt - max(earned - nearDebt, 0), 0);
  nearDebt = max(nearDebt - earned, 0);
  if (farDebt === 0) farthest = 0;
  paidTo = offset;
}

export function hasOverspent(): bool {
  return isOverspent;
}
