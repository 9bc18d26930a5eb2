// The message of a record is the field that its grammar marks with `event`: a group, or the value of a pair.
import {
  FIELD_FLAGS,
  HOLDS_EVENT,
  IS_CONSTANT,
  IS_IN_PAIR,
  KIND_FIELDS,
  KIND_GROUP_COUNT,
  TAKES_REST,
  WRAPS,
} from '../../src/compiler/tables/layout';
import { HAS_INNER_FORMAT } from '../../src/runtime/record-protocol';
import { fieldOfKey, isKey, valueOfKey } from '../data/pairs';
import { LogRecord } from '../records/record';
import { endOf, startOf } from '../records/shown-text';
import { FIELD_SPAN_BYTES, fieldSpanAt, fields } from '../records/spans';

/** The span of the first field that the event follows and that is not empty, or 0. */
export function messageOf(record: LogRecord): i32 {
  const end = fields.start + record.fieldsEnd;
  for (let span = fields.start + record.firstField; span < end; span += FIELD_SPAN_BYTES) {
    const field = isKey(span) ? fieldOfKey(span) : fieldSpanAt(span).field;
    if (field === 0 || !(load<i32>(field, FIELD_FLAGS) & HOLDS_EVENT)) continue;
    const value = isKey(span) ? valueOfKey(span, end) : span;
    if (value !== 0 && endOf(value) > startOf(value)) return value;
  }
  return 0;
}

/** Whether no grammar says what is variable in this message. One that an inner format has won has that one's variables. */
export function isFreeText(record: LogRecord, message: i32): bool {
  if (message === 0) return false;
  return !(record.flags & HAS_INNER_FORMAT && load<i32>(fieldSpanAt(message).field, FIELD_FLAGS) & WRAPS);
}

/** Whether an event needs the groups of this kind of token. */
export function mayHoldMessage(kind: i32): bool {
  let flags = 0;
  for (let group = 0; group < load<i32>(kind, KIND_GROUP_COUNT); group++)
    flags |= load<i32>(load<i32>(load<i32>(kind, KIND_FIELDS) + 4 * group), FIELD_FLAGS);
  return (flags & (HOLDS_EVENT | IS_IN_PAIR | IS_CONSTANT | TAKES_REST)) !== 0;
}
