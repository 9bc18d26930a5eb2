// The last stage, and the only writer of records. Before one that needs words, such as an error's, it asks the host for remarks.
import { OUTPUT_BYTES } from '../../src/runtime/protocol';
import {
  BLOCK_WRITTEN,
  COUNTS_GROUPS,
  ENDS_IN_MODE,
  HAS_AMBIGUOUS_TEXT,
  HAS_INVALID_BYTES,
  HAS_NOTE,
  HAS_ODD_COLUMNS,
  HAS_TEXT,
  IS_BLANK,
  IS_JOINED,
  IS_MASKED,
  IS_OBJECT,
  IS_PLAIN_LINE,
  IS_PROMOTED,
  IS_UNREAD,
  LEX_OPENING_STRING,
  MASKS,
  MUCH_WRITTEN,
  READS_JSON,
  READS_OBJECTS,
  READS_STAMPS,
  REDACTS,
  REMARKS_NEEDED,
  SHOWN_GAINED_STRING,
  WRITES_DATA,
  WRITES_ELEMENTS,
  WRITES_EVENT,
  WRITES_FIELDS,
  WRITES_ROWS,
  WRITES_TEMPLATE,
  WRITES_TOKENS,
  WRITES_WARNINGS,
} from '../../src/runtime/record-protocol';
import { CLOSE_OBJECT, COMMA, OPEN_OBJECT, QUOTE } from '../bytes';
import { countRecord, isCounting } from '../events/count';
import { tallyMasks } from '../mask/apply';
import { showPlainLine, showRecord } from '../mask/show';
import { byteAt } from '../memory';
import { countInGroup } from '../stats/groups';
import {
  drainedBytes,
  outputEnd,
  outputLength,
  putAscii,
  putByte,
  putBytes,
  putLongBytes,
  putLongText,
  setOutputEnd,
} from '../write/output';
import { skipSpace } from './json';
import { putPromotedPrefix } from './promote';
import { trim } from './read';
import { isJson, LogRecord, RECORD_BYTES, recordAt, records } from './record';
import { forgetRemarks, hasError, hasRemarks } from './remarks';
import { finishRow, rewindRows } from './rows';
import { isOn, stringLength, stringStart } from './settings';
import { jsonEnd, jsonStart, previous, showJson, tidyJson } from './shown-json';
import { putText, shownEnd, shownStart } from './shown-text';
import { beginWarnings, countWarned, warnings, warnOfTokens } from './warnings';
import { putFindings, putRareMembers } from './write-lex';

/** The address of the record that is to be written next. */
let current = 0;
let written = 0;
let dropped = 0;

export function rewindRecords(): void {
  current = records.start;
  written = dropped = 0;
  forgetRemarks();
  rewindRows();
}

export function recordAddress(): i32 {
  return current;
}

export function recordsWritten(): i32 {
  return written;
}

export function recordsDropped(): i32 {
  return dropped;
}

/** After REMARKS_NEEDED, the host gives its remarks on the current record and calls this again. */
export function writeRecords(): i32 {
  const drained = drainedBytes;
  for (; current < records.end; current += RECORD_BYTES) {
    const record = recordAt(current);
    if (record.flags & IS_BLANK) continue;
    if (!hasRemarks) {
      // Half a buffer is nearly always room enough, so that it need not be drained in the middle of a record.
      if (outputLength() >= OUTPUT_BYTES / 2 || drainedBytes !== drained) return MUCH_WRITTEN;
      previous.cutTo(0);
      if (record.fault === 0 && !record.isDropped && !(record.flags & IS_UNREAD)) inline.always(showRecord(record));
      else if (record.flags & IS_PLAIN_LINE) showPlainLine(record);
      if (needsRemarks(record)) return REMARKS_NEEDED;
    }
    if (record.flags & IS_MASKED && !record.isDropped && (!hasError || record.flags & IS_PLAIN_LINE))
      tallyMasks(record);
    // What is joined to a later record comes back among that one's remarks.
    if (!(record.flags & IS_JOINED)) finishRecord(record);
    forgetRemarks();
  }
  return BLOCK_WRITTEN;
}

function needsRemarks(record: LogRecord): bool {
  if (record.isDropped) return (record.flags & HAS_NOTE) !== 0;
  if (record.fault !== 0 || record.flags & (HAS_NOTE | HAS_INVALID_BYTES | ENDS_IN_MODE | HAS_ODD_COLUMNS)) return true;
  if (!(record.flags & HAS_TEXT)) return !isOn(MASKS | READS_OBJECTS);
  return isOn(WRITES_TOKENS) || (isOn(REDACTS) && (record.flags & HAS_AMBIGUOUS_TEXT) !== 0);
}

function finishRecord(record: LogRecord): void {
  const position = drainedBytes + outputLength();
  if (record.isDropped) dropped++;
  else {
    const isScanned = !hasError && ((record.flags & HAS_TEXT) !== 0 || isOn(READS_OBJECTS));
    beginWarnings(!hasError && !isScanned && isOn(WRITES_WARNINGS));
    if (isScanned && isOn(WRITES_WARNINGS)) warnOfTokens(record);
    if (isOn(COUNTS_GROUPS)) {
      if (!hasError) countInGroup(record);
    } else if (!isCounting) setOutputEnd(putRecord(outputEnd, record, isScanned));
    else if (isScanned && record.flags & HAS_TEXT) countRecord(record);
    if (warnings.length > 0 && !hasError) countWarned();
    written++;
  }
  if (isOn(WRITES_ROWS)) finishRow(record, drainedBytes + outputLength() - position);
}

function putRecord(start: i32, record: LogRecord, isScanned: bool): i32 {
  let out = putByte(isOn(WRITES_ELEMENTS) ? putAscii(start, ',\n') : start, OPEN_OBJECT);
  if (hasError) out = putFaulty(out, record);
  else if (isJson(record)) out = inline.always(putMembers(putPrefix(out, record)));
  else out = closeText(inline.always(putText(inline.always(openText(out, record)), shownStart, shownEnd)));

  const opening = stringStart(LEX_OPENING_STRING);
  out = inline.always(putLongBytes(out, opening, opening + stringLength(LEX_OPENING_STRING)));
  const hasFindings = isScanned && isOn(WRITES_FIELDS | WRITES_DATA | WRITES_TEMPLATE | WRITES_EVENT);
  if (hasFindings) out = putFindings(out, record);
  if (hasRemarks || warnings.length > 0 || previous.length > 0) out = putRareMembers(out, !hasFindings);
  // In an array the line end is taken back, since it comes after the next element's comma.
  return inline.always(putAscii(out, '}}\n')) - i32(isOn(WRITES_ELEMENTS));
}

/** Masking fails closed. Without it the record goes on as it came, or if it is no object, as the text of one. */
function putFaulty(out: i32, record: LogRecord): i32 {
  previous.cutTo(0);
  if (record.flags & IS_PLAIN_LINE) return closeText(putLongText(openText(out, record), shownStart, shownEnd));
  if (isOn(MASKS | REDACTS))
    return isOn(READS_STAMPS) || stringLength(SHOWN_GAINED_STRING) > 0 ? putPrefix(out, record) : out;
  if (isOn(READS_JSON) && !(record.flags & IS_UNREAD)) trim(record);
  if (!(record.flags & IS_OBJECT)) return closeText(putLongText(openText(out, record), record.start, record.end));
  showJson(record.start, record.end);
  tidyJson(true, false);
  return putMembers(putPrefix(out, record));
}

function putPrefix(out: i32, record: LogRecord): i32 {
  const gainedBytes = stringLength(SHOWN_GAINED_STRING);
  const start = gainedBytes > 0 ? stringStart(SHOWN_GAINED_STRING) : record.frameStart;
  const end = gainedBytes > 0 ? start + gainedBytes : record.prefixEnd;
  if (record.flags & IS_PROMOTED && !hasError) return putPromotedPrefix(out, start, end, record.object);
  return putBytes(out, start, end - start);
}

/** Those of the shown JSON, with a comma after the last. */
function putMembers(start: i32): i32 {
  const out = putLongBytes(start, jsonStart + 1, jsonEnd - 1);
  return byteAt(inline.always(skipSpace(jsonStart + 1))) === CLOSE_OBJECT ? out : putByte(out, COMMA);
}

function openText(out: i32, record: LogRecord): i32 {
  return inline.always(putAscii(putPrefix(out, record), '"message":"'));
}

function closeText(out: i32): i32 {
  return putByte(putByte(out, QUOTE), COMMA);
}
