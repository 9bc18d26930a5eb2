// What the host has to say about a record before it is written, such as an error. It is JSON in four parts, each of
// which is empty or opens with a comma: the members before the warnings, warnings, the members after them, and `joined`.
import { LIST_BYTES, List } from '../lists';

export const FIRST_MEMBERS = 0;
export const WARNINGS = 1;
export const LATER_MEMBERS = 2;
export const LAST_MEMBERS = 3;
const PARTS = 4;

export let hasRemarks = false;
/** The first member is its error. */
export let hasError = false;
const json = changetype<List>(memory.data(LIST_BYTES));
const starts = i32(memory.data(4 * (PARTS + 1)));

export function beginRemarks(isError: bool): void {
  hasRemarks = true;
  hasError = isError;
  json.cutTo(0);
}

/** For each part in turn. */
export function roomForRemark(part: i32, bytes: i32): i32 {
  store<i32>(starts + 4 * (part + 1), json.length + bytes);
  return json.push(bytes);
}

export function forgetRemarks(): void {
  hasRemarks = hasError = false;
}

export function remarkStart(part: i32): i32 {
  return json.start + load<i32>(starts + 4 * part);
}

export function remarkEnd(part: i32): i32 {
  return remarkStart(part + 1);
}
