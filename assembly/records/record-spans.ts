// Scans one log record and lists the stretches of it that its answer is made of.
import {
  GROUP_UNSET,
  KIND_FIELDS,
  KIND_FLAGS,
  KIND_GROUP_COUNT,
  KIND_WANTED,
  SKIPS,
  VARIES,
} from '../../src/compiler/tables/layout';
import {
  SCAN_DONE,
  SCAN_FAILED,
  SCAN_PAUSED,
  SPAN_BYTES,
  SPAN_END,
  SPAN_START,
  SPAN_VARIABLE,
  SPANS_TOO_LONG,
  TOO_MANY_SPANS,
} from '../../src/runtime/protocol';
import { ensureMemory } from '../memory';
import { endAt, keepSkipped, keepsSkipped, kindAt, setTokenCount, startAt, tokenCount } from '../scan/batch';
import { failure, position, scanToken } from '../scan/exact';
import { findGroups, trailEnd } from '../scan/groups';
import { restart, scan } from '../scan/scan';
import { isSliceOver } from '../scan/steps';
import { kindRecord } from '../scan/tables';
import { textStart } from '../scan/text';

export let spanCount = 0;
let spanLimit = 0;
/** Groups may lie inside one another, so together the fields can be far longer than the text. */
let spannedBytes: i64 = 0;
let byteLimit = 0;
let wantsFields = false;

export function beginRecords(mostSpans: i32, mostBytes: i32, withFields: bool): void {
  spanLimit = mostSpans;
  byteLimit = mostBytes;
  wantsFields = withFields;
}

/** Returns the address for a record of this size. The host puts it there and calls `receive`. */
export function beginRecord(bytes: i32, mode: i32): i32 {
  restart(bytes, mode);
  spanCount = 0;
  spannedBytes = 0;
  return textStart;
}

/** The kind of the token, skipped or not, that the record opens with; negative if that cannot be told. */
export function firstKind(): i32 {
  const keeps = keepsSkipped;
  keepSkipped(true);
  setTokenCount(0);
  const moved = scanToken();
  keepSkipped(keeps);
  return moved && tokenCount > 0 && position > textStart ? kindAt(0) : -1;
}

/** After SCAN_PAUSED, call again. */
export function scanRecord(): i32 {
  while (true) {
    const count = scan();
    for (let index = 0; index < count; index++) {
      listSpans(index);
      if (spanCount > spanLimit) return TOO_MANY_SPANS;
    }
    if (areSpansTooLong()) return SPANS_TOO_LONG;
    if (failure !== 0) return SCAN_FAILED;
    if (isSliceOver()) return SCAN_PAUSED;
    if (count === 0) return SCAN_DONE;
  }
}

export function areSpansTooLong(): bool {
  return spannedBytes > byteLimit;
}

function listSpans(index: i32): void {
  const kind = kindAt(index);
  const record = kindRecord(kind);
  const flags = load<i32>(record, KIND_FLAGS);
  const start = startAt(index) - textStart;
  const end = endAt(index) - textStart;
  if (flags & VARIES) addSpan(SPAN_VARIABLE, start, end);
  if (load<i32>(record, KIND_WANTED)) addSpan(~kind, start, end);
  const groups = load<i32>(record, KIND_GROUP_COUNT);
  if (groups === 0 || !wantsFields || flags & SKIPS) return;
  const slots = findGroups(index);
  for (let group = 0; group < groups; group++) {
    const groupStart = load<i32>(slots + 8 * group);
    const field = load<i32>(load<i32>(record, KIND_FIELDS) + 4 * group);
    if (groupStart !== GROUP_UNSET) addSpan(field, groupStart, load<i32>(slots + 8 * group, 4));
  }
}

/** The host adds spans too, when it has masked the text. */
export function addSpan(what: i32, start: i32, end: i32): void {
  const span = spanAt(spanCount++);
  ensureMemory(span + SPAN_BYTES);
  if (what > SPAN_VARIABLE) spannedBytes += end - start;
  store<i32>(span, what);
  store<i32>(span, start, SPAN_START);
  store<i32>(span, end, SPAN_END);
}

export function spanAt(index: i32): i32 {
  return trailEnd() + index * SPAN_BYTES;
}

export function countSpans(): i32 {
  return spanCount;
}
