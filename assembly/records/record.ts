import { IS_OBJECT, IS_PLAIN_LINE } from '../../src/runtime/record-protocol';
import { LIST_BYTES, List } from '../lists';

/** What the stages find out about one record. Its items, spans and masks are stretches of the block's lists. */
@shared
@unmanaged
export class LogRecord {
  /** In the input, without the space around JSON. */
  start: i32;
  end: i32;
  flags: i32;
  fault: i32;
  /** The offset at which the scan has failed, or the mode that is not closed. */
  detail: i32;
  /** The string that holds a JSON record's text. */
  textItem: i32;
  /** In the text buffer, without escapes. */
  textStart: i32;
  textEnd: i32;
  firstVariable: i32;
  variablesEnd: i32;
  firstField: i32;
  fieldsEnd: i32;
  firstMask: i32;
  masksEnd: i32;
  /** With the space before JSON, or with the members that come before a plain line. */
  frameStart: i32;
  /** The end of those members, or of a stamp. Without any it is `frameStart`. */
  prefixEnd: i32;
  /** A JSON record's own item. */
  object: i32;
  /** Where its time is written, in the input or in the text buffer. */
  timeStart: i32;
  timeEnd: i32;
  /** It has met no condition. */
  isDropped: i32;
  /** With a list, each a Format or 0: the innermost that has won, that of the whole text, and that of its JSON. */
  format: i32;
  textFormat: i32;
  objectFormat: i32;
  /** The offset of what its text's format has found, if that has warnings: see formats/found.ts. */
  warned: i32;
}

export const RECORD_BYTES = i32(offsetof<LogRecord>());
export const records = changetype<List>(memory.data(LIST_BYTES));

export function recordAt(address: i32): LogRecord {
  return changetype<LogRecord>(address);
}

export function recordList(): i32 {
  return changetype<i32>(records);
}

export function addRecord(start: i32, end: i32, flags: i32): LogRecord {
  const address = records.push(RECORD_BYTES);
  for (let offset = 0; offset < RECORD_BYTES; offset += 16) v128.store(address + offset, i32x4.splat(0));
  const record = recordAt(address);
  record.start = record.frameStart = record.prefixEnd = start;
  record.end = end;
  record.flags = flags;
  return record;
}

export function isJson(record: LogRecord): bool {
  return (record.flags & IS_OBJECT) !== 0;
}

/** The first fault counts, unless that has left the record fit to be masked. */
export function setFault(record: LogRecord, fault: i32): void {
  if (fault === 0 || (record.fault !== 0 && !(record.flags & IS_PLAIN_LINE))) return;
  record.fault = fault;
  record.flags &= ~IS_PLAIN_LINE;
}

/** A record that the host has cut: where it is in the block, and the flags that only the host sets. */
@shared
@unmanaged
export class Frame {
  start: i32;
  end: i32;
  flags: i32;
}

export const FRAME_BYTES = i32(offsetof<Frame>());
