// What the host has asked of the record engine. src/runtime/record-protocol.ts has the names.
import { FIRST_PATH_STRING, ONLY_MASKS, READS_JSON } from '../../src/runtime/record-protocol';

let options = 0;
let strings = 0;
export let pathCount = 0;
export let mostRecordBytes = 0;
export let mostValues = 0;
export let mostSpans = 0;
/** Groups may lie inside one another, so together the fields can be far longer than the text. */
export let mostFieldBytes = 0;
/** In seconds since 1970, for the times that have no year. */
export let now: i64 = 0;

export function configureRecords(
  flags: i32,
  stringTable: i32,
  paths: i32,
  recordBytes: i32,
  values: i32,
  spans: i32,
  fieldBytes: i32,
  seconds: f64,
): void {
  options = flags;
  strings = stringTable;
  pathCount = paths;
  mostRecordBytes = recordBytes;
  mostValues = values;
  mostSpans = spans;
  mostFieldBytes = fieldBytes;
  now = i64(seconds);
}

/** Whether any of these options is on. */
export function isOn(option: i32): bool {
  return (options & option) !== 0;
}

export function stringStart(index: i32): i32 {
  return strings + load<i32>(strings + 8 * index);
}

export function stringLength(index: i32): i32 {
  return load<i32>(strings + 8 * index, 4);
}

export function labelString(label: i32): i32 {
  return FIRST_PATH_STRING + pathCount + label;
}

/** A JSON record that is only masked is written from its own bytes. */
export function needsTexts(): bool {
  return !isOn(ONLY_MASKS) || !isOn(READS_JSON);
}
