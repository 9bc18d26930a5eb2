// The end of the mask stage, for one record: works out the text and the JSON that the writer may show.
import {
  HAS_INVALID_BYTES,
  HAS_LINE_ENDS,
  HAS_MASKED_NAME,
  HAS_TARGET,
  IS_JOINED,
  IS_MASKED,
  IS_REDACTED,
  REDACTS,
} from '../../src/runtime/record-protocol';
import { isJson, LogRecord } from '../records/record';
import { isOn } from '../records/settings';
import { previous, showJson, tidyJson } from '../records/shown-json';
import { showText } from '../records/shown-text';
import { textStart } from '../scan/text';
import { maskedJson, maskJson, maskText, prepareMasks } from './apply';
import { addCopiesInText, maskAroundText, redactJson } from './redact';

const IS_UNTIDY = HAS_TARGET | HAS_INVALID_BYTES | HAS_LINE_ENDS | HAS_MASKED_NAME | IS_JOINED;

/** It may give the record a fault, and then shows nothing. */
export function showRecord(record: LogRecord): void {
  const flags = record.flags;
  if (flags & IS_MASKED) showMasked(record);
  else {
    showText(record.textStart, record.textEnd, textStart);
    showJson(record.start, record.end);
  }
  if (!(flags & (IS_UNTIDY | IS_REDACTED)) || !isJson(record) || record.fault !== 0) return;

  // What a record had under the target's name may hold pieces of what is masked now, which no search would know.
  const hidesPrevious = isOn(REDACTS) || (flags & IS_MASKED) !== 0;
  if (flags & IS_UNTIDY) tidyJson(hidesPrevious || !(flags & IS_JOINED), (flags & HAS_MASKED_NAME) !== 0);
  if (hidesPrevious) previous.cutTo(0);
  if (flags & IS_REDACTED) redactJson(record);
}

/** For one that has IS_PLAIN_LINE. It loses that if its masks take it beyond a limit. */
export function showPlainLine(record: LogRecord): void {
  const fault = record.fault;
  record.fault = 0;
  prepareMasks(record);
  if (record.fault === 0 && maskText(record)) record.fault = fault;
}

function showMasked(record: LogRecord): void {
  prepareMasks(record);
  if (record.fault === 0 && record.flags & IS_REDACTED) addCopiesInText(record);
  if (record.fault !== 0 || !maskText(record) || !isJson(record)) return;
  maskedJson.cutTo(0);
  if (record.flags & IS_REDACTED) maskAroundText(record);
  else maskJson(record, record.start, record.end);
  showJson(maskedJson.start, maskedJson.end);
}
