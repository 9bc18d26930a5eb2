import { KIND_FLAGS, KIND_TARGET_MODE, POPS, PUSHES, RETURN_MODE_SHIFT } from '../../src/compiler/tables/layout';
import { List } from '../lists';

export let mode = 0;
let stack = 0;
let depth = 0;
let depthLimit = 0;

export function placeModeStack(address: i32, limit: i32): void {
  stack = address;
  depthLimit = limit;
}

export function resetModes(): void {
  mode = depth = 0;
}

export function saveModes(state: List): void {
  store<i32>(state.push(4), mode);
  store<i32>(state.push(4), depth);
  state.append(stack, 4 * depth);
}

export function restoreModes(saved: i32): i32 {
  mode = load<i32>(saved);
  depth = load<i32>(saved, 4);
  memory.copy(stack, saved + 8, 4 * depth);
  return saved + 8 + 4 * depth;
}

/** Carries out a kind's push, pop or next. Returns false if the stack is full. */
export function changeMode(record: i32): bool {
  const flags = load<i32>(record, KIND_FLAGS);
  if (flags & POPS) {
    if (flags & PUSHES) return changeSeveral(load<i32>(record, KIND_TARGET_MODE));
    if (depth > 0) mode = load<i32>(stack + 4 * --depth);
    return true;
  }
  if (flags & PUSHES) {
    if (depth === depthLimit) return false;
    store<i32>(stack + 4 * depth++, returnMode(flags, mode));
  }
  mode = load<i32>(record, KIND_TARGET_MODE);
  return true;
}

function changeSeveral(change: i32): bool {
  const kept = max(0, depth - load<i32>(change));
  const pushes = load<i32>(change, 8);
  if (kept + pushes > depthLimit) return false;
  if (kept < depth) mode = load<i32>(stack + 4 * kept);
  depth = kept;
  if (load<i32>(change, 4) >= 0) mode = load<i32>(change, 4);
  for (let index = 0; index < pushes; index++) {
    store<i32>(stack + 4 * depth++, mode);
    mode = load<i32>(change + 4 * index, 12);
  }
  return true;
}

function returnMode(flags: i32, current: i32): i32 {
  const chosen = flags >>> RETURN_MODE_SHIFT;
  return select(chosen - 1, current, chosen);
}

export function switchMode(next: i32): void {
  mode = next;
}

/** For a text that begins inside pushed modes. Returns false if the stack is full. */
export function pushMode(returnTo: i32): bool {
  if (depth === depthLimit) return false;
  store<i32>(stack + 4 * depth++, returnTo);
  return true;
}

/** Pushes or pops for a token of the lanes, unless they were wrong about the mode after it, or there is more to do. */
export function followStack(flags: i32, current: i32, next: i32): bool {
  if (flags & PUSHES) {
    if (depth === depthLimit) return false;
    store<i32>(stack + 4 * depth++, returnMode(flags, current));
    return true;
  }
  if (depth === 0) return !(flags & POPS) || next === current;
  if (!(flags & POPS) || load<i32>(stack + 4 * (depth - 1)) !== next) return false;
  depth--;
  return true;
}

export function currentMode(): i32 {
  return mode;
}

export function modeDepth(): i32 {
  return depth;
}
