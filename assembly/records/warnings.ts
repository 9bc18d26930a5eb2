// The warnings that the kernel gives a record: for a token that warns, and for a field that is left out of `data`.
import { FIELD_NAME, FIELD_NAME_BYTES, KIND_WARNING, KIND_WARNING_BYTES } from '../../src/compiler/tables/layout';
import { IS_WARNED, NO_TEXT_STRING } from '../../src/runtime/record-protocol';
import { CLOSE_OBJECT, COMMA } from '../bytes';
import { isList } from '../formats/format';
import { foundAt } from '../formats/found';
import { LIST_BYTES, List, lastAtMost } from '../lists';
import { fillDigits, putByte, putBytes, putNumber } from '../write/output';
import { LogRecord } from './record';
import { hasRemarks, remarkEnd, remarkStart, WARNINGS } from './remarks';
import { stringLength, stringStart } from './settings';

/** A record's first token with some warning. They are listed in the order of the records. */
@unmanaged
class WarningToken {
  record: i32;
  kind: i32;
  offset: i32;
}

const TOKEN_BYTES = 12;
const LONGEST_NUMBER = 16;
const tokens = changetype<List>(memory.data(LIST_BYTES));
/** Those of the record that is being written, as JSON with a comma before each. */
export const warnings = changetype<List>(memory.data(LIST_BYTES));
const first = changetype<List>(memory.data(LIST_BYTES));
let warned = 0;

function tokenAt(address: i32): WarningToken {
  return changetype<WarningToken>(address);
}

export function resetWarnings(): void {
  warned = 0;
}

export function noteWarningToken(record: LogRecord, kind: i32, start: i32): void {
  const owner = changetype<i32>(record);
  for (let at = tokens.end - TOKEN_BYTES; at >= tokens.start && tokenAt(at).record === owner; at -= TOKEN_BYTES)
    if (load<i32>(tokenAt(at).kind, KIND_WARNING) === load<i32>(kind, KIND_WARNING)) return;
  const token = tokenAt(tokens.push(TOKEN_BYTES));
  token.record = owner;
  token.kind = kind;
  token.offset = start - record.textStart;
  record.flags |= IS_WARNED;
}

/** Starts a record's warnings. The host's come before those of its tokens and fields. */
export function beginWarnings(lacksText: bool): void {
  warnings.cutTo(0);
  if (lacksText) warnings.end = openWarning(stringStart(NO_TEXT_STRING), stringLength(NO_TEXT_STRING), 0);
  if (hasRemarks) warnings.append(remarkStart(WARNINGS), remarkEnd(WARNINGS) - remarkStart(WARNINGS));
}

export function warnOfTokens(record: LogRecord): void {
  if (!(record.flags & IS_WARNED)) return;
  if (isList()) {
    const found = foundAt(record.warned);
    warnings.append(found.warnings, found.warningBytes);
    return;
  }
  fillDigits();
  const owner = changetype<i32>(record);
  let at = lastAtMost(tokens.start, tokens.end, TOKEN_BYTES, offsetof<WarningToken>('record'), owner - 1) + TOKEN_BYTES;
  for (; at < tokens.end && tokenAt(at).record === owner; at += TOKEN_BYTES) {
    const kind = tokenAt(at).kind;
    const out = openWarning(load<i32>(kind, KIND_WARNING), load<i32>(kind, KIND_WARNING_BYTES), LONGEST_NUMBER);
    warnings.end = putByte(putNumber(out, tokenAt(at).offset), CLOSE_OBJECT);
  }
}

/** `reason` is the number of a string in the settings. */
export function warnOfField(field: i32, reason: i32): void {
  const nameBytes = load<i32>(field, FIELD_NAME_BYTES) - 1;
  const out = openWarning(stringStart(reason), stringLength(reason), nameBytes);
  warnings.end = putByte(putBytes(out, load<i32>(field, FIELD_NAME), nameBytes), CLOSE_OBJECT);
}

function openWarning(json: i32, bytes: i32, restBytes: i32): i32 {
  return putBytes(putByte(warnings.reserve(bytes + restBytes + 2), COMMA), json, bytes);
}

export function countWarned(): void {
  if (warned++ === 0) first.append(warnings.start, warnings.length);
}

export function recordsWarned(): i32 {
  return warned;
}

/** The list with the warnings of the first of those. */
export function firstWarnings(): i32 {
  return changetype<i32>(first);
}
