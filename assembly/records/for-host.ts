// What the host may ask about the current record, and have written of it.
import { maskedJson, maskJson, maskText, tallyMasks } from '../mask/apply';
import { outputEnd, putLongText, setOutputEnd } from '../write/output';
import { ITEM_BYTES, itemAt } from './json';
import { LogRecord, RECORD_BYTES, recordAt, records } from './record';
import { putText, shownEnd, shownStart } from './shown-text';
import { current } from './write';
import { putLexMembers } from './write-lex';

function record(): LogRecord {
  return recordAt(current);
}

export function recordIndex(): i32 {
  return (current - records.start) / RECORD_BYTES;
}

export function recordAddress(): i32 {
  return current;
}

/** Of the member that holds the text: the opening quote of its name, that of its value, and its end. */
export function textMemberStart(): i32 {
  return itemAt(record().textItem - ITEM_BYTES).start - 1;
}

export function textValueStart(): i32 {
  return itemAt(record().textItem).start - 1;
}

export function textMemberEnd(): i32 {
  return itemAt(record().textItem).end + 1;
}

/** Returns the list that holds a stretch of the record's JSON with its masks. */
export function maskRecordJson(from: i32, to: i32): i32 {
  maskJson(record(), from, to);
  return changetype<i32>(maskedJson);
}

/** Comes before the text or `lex` is written. Returns false if the record has a fault now. */
export function maskRecordText(): bool {
  return maskText(record());
}

export function tallyRecordMasks(): void {
  tallyMasks(record());
}

export function writeText(): void {
  setOutputEnd(putText(outputEnd, shownStart, shownEnd));
}

/** The whole record as the inside of a JSON string. */
export function writeRaw(): void {
  setOutputEnd(putLongText(outputEnd, record().start, record().end));
}

export function writeLexMembers(): void {
  setOutputEnd(putLexMembers(outputEnd, record()));
}
