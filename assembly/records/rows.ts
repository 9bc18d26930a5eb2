// What a sink needs to know of each record besides its bytes. The rows are in the order of the input.
import { HAS_OWN_TIME, HAS_TIMESTAMP_MEMBER } from '../../src/runtime/decision-protocol';
import { IS_MASKED, MASKS, REDACTS } from '../../src/runtime/record-protocol';
import { LIST_BYTES, List } from '../lists';
import { isMaskedAt } from '../mask/apply';
import { LogRecord } from './record';
import { hasError } from './remarks';
import { isOn } from './settings';

@shared
@unmanaged
export class Row {
  /** A hash of the record as it came. */
  fingerprint: u64;
  /** Its time, since 1970. */
  seconds: f64;
  nanos: i32;
  /** Of what is written, with the line end; 0 if it is dropped. */
  length: i32;
  /** A bit for each route whose condition it meets. */
  destinations: i32;
  /** See decision-protocol.ts. */
  facts: i32;
}

const ROW_BYTES = i32(offsetof<Row>());
const rows = changetype<List>(memory.data(LIST_BYTES));
const finished = changetype<List>(memory.data(LIST_BYTES));
let next = 0;

export function addRow(): Row {
  return changetype<Row>(rows.push(ROW_BYTES));
}

export function rewindRows(): void {
  next = 0;
}

/** For each record in turn, once it is written. A time that is masked must not come out this way. */
export function finishRow(record: LogRecord, length: i32): void {
  const row = changetype<Row>(rows.start + next);
  const isWithheld = hasError && isOn(MASKS | REDACTS);
  row.length = length;
  if (isWithheld) row.facts &= ~HAS_TIMESTAMP_MEMBER;
  if (record.flags & IS_MASKED && length > 0 && (isWithheld || isMaskedAt(record, record.timeStart, record.timeEnd)))
    row.facts &= ~HAS_OWN_TIME;
  finished.append(changetype<i32>(row), ROW_BYTES);
  next += ROW_BYTES;
}

/** The list of the rows that were finished since `forgetFinishedRows`. */
export function finishedRows(): i32 {
  return changetype<i32>(finished);
}

export function forgetFinishedRows(): void {
  finished.cutTo(0);
}
