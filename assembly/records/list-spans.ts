// The second stage: scans the block's texts, and lists for each record the stretches that its `lex` is made of.
import {
  FIELD_FLAGS,
  GROK_KIND_FIELD,
  GROUP_UNSET,
  IS_CONSTANT,
  KIND_BYTES,
  KIND_FIELDS,
  KIND_FLAGS,
  KIND_GROUP_COUNT,
  SKIPS,
  TAKES_REST,
  VARIES,
  WARNS,
  WRAPS,
} from '../../src/compiler/tables/layout';
import { BATCH_ENDS, BATCH_STARTS, UNCLOSED_MODE } from '../../src/runtime/protocol';
import {
  ENDS_IN_MODE,
  HAS_TEXT,
  LOOKS_AT_FIELDS,
  ONLY_MASKS,
  SERVES_LIST,
  SPANS_TOO_LONG,
  TOO_MANY_SPANS,
  WRITES_DATA,
  WRITES_EVENT,
  WRITES_FIELDS,
} from '../../src/runtime/record-protocol';
import { isOneOf } from '../bytes';
import { mayHoldMessage } from '../events/message';
import { byteAt } from '../memory';
import { isOverspent } from '../scan/allowance';
import { endAt, kindAt, startAt } from '../scan/batch';
import { failure, position } from '../scan/exact';
import { groupsOf, hasMatched } from '../scan/groups';
import { mode } from '../scan/modes';
import { restartAt, scan } from '../scan/scan';
import { isSliceOver, renewSlice } from '../scan/steps';
import { edgeKind, errorKind, kindRecord } from '../scan/tables';
import { textStart } from '../scan/text';
import { LogRecord, RECORD_BYTES, recordAt, records, setFault } from './record';
import { isOn, mostFieldBytes, mostSpans } from './settings';
import { FIELD_SPAN_BYTES, FieldSpan, fieldSpanAt, fields, Span, VARIABLE_BYTES, variables } from './spans';
import { noteWarningToken, resetWarnings } from './warnings';

const ALL_BITS = -1;

/** The address of the record whose text is being scanned. */
let current = 0;
let fieldBytes: i64 = 0;
/** A field has taken the rest of the record, whose further tokens do not count. */
let hasRunOn = false;

export function beginSpans(): void {
  resetWarnings();
  openRecord(records.start);
}

/** Returns false at the end of a slice of work, to be called again unless the scan is overspent. */
export function listSpans(): bool {
  if (isOn(ONLY_MASKS)) return true;
  if (load<i32>(GROK_KIND_FIELD) !== 0) return searchRecords(load<i32>(GROK_KIND_FIELD));
  while (current < records.end) {
    listBatch(scan());
    if (isOverspent) return false;
    if (current === records.end) break;
    const record = recordAt(current);
    checkLimits();
    if (failure === UNCLOSED_MODE) {
      record.flags |= ENDS_IN_MODE;
      record.detail = mode;
    } else if (failure !== 0) {
      setFault(record, failure);
      record.detail = position - record.textStart;
    }
    if (failure !== 0 || record.fault !== 0) {
      restartAt(record.textEnd + 1);
      closeRecord();
    }
    if (isSliceOver()) return false;
  }
  return true;
}

/** grok takes a record's text whole, line ends and all, so there is nothing to scan. */
function searchRecords(kind: i32): bool {
  renewSlice();
  while (current < records.end) {
    if (isSliceOver()) return false;
    const record = recordAt(current);
    listFields(kind, record.textStart, record.textEnd);
    if (isOverspent) return false;
    if (hasMatched) listOutermostFields(record);
    else noteWarningToken(record, kindRecord(errorKind()), record.textStart);
    checkLimits();
    closeRecord();
  }
  return true;
}

/** Under grok, a record's variables are the fields that lie in no other. */
function listOutermostFields(record: LogRecord): void {
  let lastEnd = 0;
  for (let span = fields.start + record.firstField; span < fields.end; span += FIELD_SPAN_BYTES) {
    if (fieldSpanAt(span).start < lastEnd || fieldSpanAt(span).start === fieldSpanAt(span).end) continue;
    lastEnd = fieldSpanAt(span).end;
    store<i64>(variables.push(VARIABLE_BYTES), load<i64>(span));
  }
}

function listBatch(count: i32): void {
  const edge = edgeKind();
  // With no member that needs groups, every kind seems to have none.
  const groupsMask = isOn(WRITES_FIELDS | WRITES_DATA | WRITES_EVENT | LOOKS_AT_FIELDS) ? ALL_BITS : 0;
  const listsAllFields = isOn(WRITES_FIELDS | WRITES_DATA | LOOKS_AT_FIELDS);
  const kinds = kindRecord(0);
  const rare = IS_CONSTANT | runningOn();
  let out = variables.reserve(VARIABLE_BYTES * (count + 1));
  for (let index = hasRunOn ? nextEdge(0, count) : 0; index < count; index++) {
    const kind = kindAt(index);
    const record = kinds + kind * KIND_BYTES;
    const flags = load<i32>(record, KIND_FLAGS);
    // Every token is written, but only a variable is kept: that spares a branch that cannot be foreseen.
    changetype<Span>(out).start = load<i32>(index << 2, BATCH_STARTS);
    changetype<Span>(out).end = load<i32>(index << 2, BATCH_ENDS);
    out += select(VARIABLE_BYTES, 0, flags & VARIES);
    if (flags & WARNS) noteWarningToken(recordAt(current), record, startAt(index));
    if (load<i32>(record, KIND_GROUP_COUNT) & groupsMask) {
      if (flags & SKIPS || !(listsAllFields || inline.always(mayHoldMessage(record)))) continue;
      const first = fields.length;
      if (!(listFields(record, startAt(index), endAt(index)) & rare)) continue;
      variables.end = out;
      followRareFields(first, (flags & VARIES) !== 0);
      out = variables.reserve(VARIABLE_BYTES * (count + 1));
      if (hasRunOn) index = nextEdge(index, count) - 1;
    } else if (kind === edge) {
      variables.end = out;
      checkLimits();
      closeRecord();
      out = variables.end;
    }
  }
  variables.end = out;
}

function nextEdge(from: i32, count: i32): i32 {
  let index = from;
  while (index < count && kindAt(index) !== edgeKind()) index++;
  return index;
}

/** What is wrapped may have several lines, though by itself its wrapper reads each. */
function runningOn(): i32 {
  return isOn(SERVES_LIST) ? TAKES_REST | WRAPS : TAKES_REST;
}

/** For the fields of one token, from this offset on. If it is variable, it is the last of the variables. */
function followRareFields(first: i32, isVariable: bool): void {
  let end = recordAt(current).textEnd - textStart;
  for (let at = fields.start + first; at < fields.end; at += FIELD_SPAN_BYTES) {
    const span = fieldSpanAt(at);
    const flags = load<i32>(span.field, FIELD_FLAGS);
    if (flags & IS_CONSTANT && isVariable) spare(span);
    const runsOn = flags & TAKES_REST || (flags & runningOn() && isOneOf(byteAt(textStart + span.end), '\r\n'));
    while (runsOn && end > span.end && isOneOf(byteAt(textStart + end - 1), '\r\n')) end--;
    if (!runsOn || span.end === end) continue;
    span.end = end;
    hasRunOn = true;
    if (isVariable && variables.length > recordAt(current).firstVariable)
      changetype<Span>(variables.end - VARIABLE_BYTES).end = end;
  }
}

/** Cuts a constant, and the punctuation around it, out of the last variable. */
function spare(constant: Span): void {
  if (variables.length === recordAt(current).firstVariable) return;
  const last = changetype<Span>(variables.end - VARIABLE_BYTES);
  const end = last.end;
  if (constant.start < last.start || constant.end > end) return;
  last.end = constant.start;
  while (last.end > last.start && isOneOf(byteAt(textStart + last.end - 1), ' \t"/')) last.end--;
  if (last.end === last.start) variables.end -= VARIABLE_BYTES;
  let start = constant.end;
  while (start < end && isOneOf(byteAt(textStart + start), ' \t"')) start++;
  if (start === end) return;
  const rest = changetype<Span>(variables.push(VARIABLE_BYTES));
  rest.start = start;
  rest.end = end;
}

/** Returns the flags that any of them has. */
function listFields(kind: i32, start: i32, end: i32): i32 {
  // The record is lost already, and many groups could fill the memory before its end.
  if (fields.length - recordAt(current).firstField > FIELD_SPAN_BYTES * mostSpans) return 0;
  let flags = 0;
  const slots = inline.always(groupsOf(kind, start, end - start));
  for (let group = 0; group < load<i32>(kind, KIND_GROUP_COUNT); group++) {
    const found = changetype<Span>(slots + 8 * group);
    if (found.start === GROUP_UNSET) continue;
    const span = changetype<FieldSpan>(fields.push(FIELD_SPAN_BYTES));
    span.start = found.start;
    span.end = found.end;
    span.field = load<i32>(load<i32>(kind, KIND_FIELDS) + 4 * group);
    fieldBytes += found.end - found.start;
    flags |= load<i32>(span.field, FIELD_FLAGS);
  }
  return flags;
}

function checkLimits(): void {
  const record = recordAt(current);
  const spans =
    (variables.length - record.firstVariable) / VARIABLE_BYTES + (fields.length - record.firstField) / FIELD_SPAN_BYTES;
  if (spans > mostSpans) setFault(record, TOO_MANY_SPANS);
  if (fieldBytes > mostFieldBytes) setFault(record, SPANS_TOO_LONG);
}

function closeRecord(): void {
  const record = recordAt(current);
  if (record.fault !== 0) {
    variables.cutTo(record.firstVariable);
    fields.cutTo(record.firstField);
  }
  record.variablesEnd = variables.length;
  record.fieldsEnd = fields.length;
  openRecord(current + RECORD_BYTES);
}

function openRecord(from: i32): void {
  current = from;
  hasRunOn = false;
  while (current < records.end && !(recordAt(current).flags & HAS_TEXT)) current += RECORD_BYTES;
  if (current === records.end) return;
  recordAt(current).firstVariable = variables.length;
  recordAt(current).firstField = fields.length;
  fieldBytes = 0;
}
