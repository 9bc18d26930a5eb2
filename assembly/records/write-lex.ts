// Writes the members of a record's `lex` as JSON.
import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import { FIELD_FIRST_SPAN, FIELD_NAME, FIELD_NAME_BYTES, FIELD_TWIN } from '../../src/compiler/tables/layout';
import { ADDS_NOTHING, ADDS_SPELLED } from '../../src/runtime/decision-protocol';
import {
  HAS_INVALID_BYTES,
  WRITES_DATA,
  WRITES_EVENT,
  WRITES_FIELDS,
  WRITES_TEMPLATE,
} from '../../src/runtime/record-protocol';
import { CLOSE_ARRAY, CLOSE_OBJECT, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../bytes';
import { putData } from '../data/data';
import { addedValues } from '../decide/program';
import { firstSpan as firstLooked, lookAtShown, lookAway, spansEnd as lookedEnd, textObject } from '../decide/record';
import { putEvent } from '../events/event';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { putAscii, putByte, putBytes, putLongBytes, putLongText, putReplacement } from '../write/output';
import { hash64, putHex } from './hash';
import { NOT_FOUND } from './members';
import { LogRecord } from './record';
import { FIRST_MEMBERS, hasRemarks, LAST_MEMBERS, LATER_MEMBERS, remarkEnd, remarkStart } from './remarks';
import { isOn } from './settings';
import { previous } from './shown-json';
import {
  endOf,
  isPlain,
  mayHavePlaceholder,
  PLACEHOLDER,
  PLACEHOLDER_BYTES,
  putClosing,
  putItem,
  shownEnd,
  shownStart,
  startOf,
} from './shown-text';
import { chainSpan, FIELD_SPAN_BYTES, FieldSpan, fields, VARIABLE_BYTES, variables } from './spans';
import { warnings } from './warnings';

const template = changetype<List>(memory.data(LIST_BYTES));
let needsComma = false;

/** The members that are found in the text, with commas between them. */
export function putFindings(start: i32, record: LogRecord): i32 {
  let out = start;
  if (isOn(WRITES_FIELDS))
    out = putByte(putFields(out, fields.start + record.firstField, fields.start + record.fieldsEnd), COMMA);
  if (isOn(WRITES_DATA)) out = putByte(putTypedFields(out, record), COMMA);
  if (isOn(WRITES_TEMPLATE)) {
    const first = variables.start + record.firstVariable;
    const end = variables.start + record.variablesEnd;
    out = putTemplate(out, first, end, (record.flags & HAS_INVALID_BYTES) !== 0);
    out = putByte(putVariables(out, first, end), COMMA);
  }
  if (isOn(WRITES_EVENT)) out = putByte(putEvent(out, record), COMMA);
  return out - 1;
}

function putTypedFields(start: i32, record: LogRecord): i32 {
  const adds = addedValues();
  if (adds === ADDS_NOTHING || (adds === ADDS_SPELLED && byteAt(shownStart) !== OPEN_OBJECT))
    return putData(start, fields.start + record.firstField, fields.start + record.fieldsEnd, false);
  lookAtShown(record);
  const out = putData(
    start,
    fields.start + firstLooked,
    fields.start + lookedEnd,
    adds !== ADDS_SPELLED || textObject() !== NOT_FOUND,
  );
  lookAway();
  return out;
}

/** The members that few records have. */
export function putRareMembers(start: i32, isFirst: bool): i32 {
  let out = start;
  needsComma = !isFirst;
  out = putRemark(out, FIRST_MEMBERS);
  if (warnings.length > 0)
    out = putByte(putLongBytes(putAscii(putComma(out), '"warnings":['), warnings.start + 1, warnings.end), CLOSE_ARRAY);
  out = putRemark(out, LATER_MEMBERS);
  if (previous.length > 0) out = putLongBytes(putAscii(putComma(out), '"previous":'), previous.start, previous.end);
  return putRemark(out, LAST_MEMBERS);
}

function putComma(out: i32): i32 {
  const end = needsComma ? putByte(out, COMMA) : out;
  needsComma = true;
  return end;
}

function putRemark(out: i32, part: i32): i32 {
  if (!hasRemarks || remarkStart(part) === remarkEnd(part)) return out;
  return putLongBytes(putComma(out), remarkStart(part) + 1, remarkEnd(part));
}

function putFields(start: i32, firstSpan: i32, spansEnd: i32): i32 {
  // First chain the spans of each field, so that a name that repeats can be written once.
  for (let address = firstSpan; address < spansEnd; address += FIELD_SPAN_BYTES)
    chainSpan(load<i32>(changetype<FieldSpan>(address).field, FIELD_TWIN), address);
  let out = inline.always(putAscii(start, '"fields":{'));
  for (let first = firstSpan; first < spansEnd; first += FIELD_SPAN_BYTES) {
    const field = load<i32>(changetype<FieldSpan>(first).field, FIELD_TWIN);
    if (load<i32>(field, FIELD_FIRST_SPAN) !== first) continue;
    store<i32>(field, 0, FIELD_FIRST_SPAN);
    const name = load<i32>(field, FIELD_NAME);
    const repeats = changetype<FieldSpan>(first).next !== 0;
    out = inline.always(putLongBytes(out, name, name + load<i32>(field, FIELD_NAME_BYTES)));
    if (repeats) out = putByte(out, OPEN_ARRAY);
    for (let address = first; address !== 0; address = changetype<FieldSpan>(address).next) {
      const from = startOf(address);
      const to = endOf(address);
      out = inline.always(putItem(out, from, to));
    }
    if (repeats) out = putByte(putClosing(out, CLOSE_ARRAY), COMMA);
  }
  return putClosing(out, CLOSE_OBJECT);
}

/** The template is hashed as it is, before any escapes. If it needs none, it is put together in its place. */
function putTemplate(start: i32, firstSpan: i32, spansEnd: i32, hasInvalidBytes: bool): i32 {
  let out = inline.always(putAscii(start, '"template":"'));
  const first = isPlain ? out : template.reserve(PLACEHOLDER_BYTES * (shownEnd - shownStart + 1));
  let end = first;
  let at = shownStart;
  for (let address = firstSpan; address < spansEnd; address += VARIABLE_BYTES) {
    const from = startOf(address);
    end = inline.always(putFixedText(end, at, from, hasInvalidBytes));
    store<i32>(end, PLACEHOLDER);
    end += PLACEHOLDER_BYTES;
    at = endOf(address);
  }
  end = inline.always(putFixedText(end, at, shownEnd, hasInvalidBytes));
  const hash = hash64(first, end - first);
  out = isPlain ? end : putLongText(out, first, end);
  return putByte(putHex(inline.always(putAscii(out, '","templateId":"')), hash), QUOTE);
}

function putFixedText(start: i32, from: i32, to: i32, hasInvalidBytes: bool): i32 {
  if (!hasInvalidBytes) return inline.always(putBytes(start, from, to - from));
  let out = start;
  for (let at = from; at < to; at++) out = byteAt(at) === INVALID_BYTE ? putReplacement(out) : putByte(out, byteAt(at));
  return out;
}

function putVariables(start: i32, firstSpan: i32, spansEnd: i32): i32 {
  let out = inline.always(putAscii(start, ',"variables":['));
  let at = shownStart;
  for (let address = firstSpan; address < spansEnd; address += VARIABLE_BYTES) {
    const from = startOf(address);
    if (mayHavePlaceholder) out = putOwnPlaceholders(out, at, from);
    at = endOf(address);
    out = inline.always(putItem(out, from, at));
  }
  if (mayHavePlaceholder) out = putOwnPlaceholders(out, at, shownEnd);
  return putClosing(out, CLOSE_ARRAY);
}

// A "<*>" that the text itself holds counts as a variable, or the template could not be filled in again.
function putOwnPlaceholders(start: i32, from: i32, to: i32): i32 {
  let out = start;
  for (let at = from; at + PLACEHOLDER_BYTES <= to; at++) {
    if ((load<i32>(at) & 0xffffff) === PLACEHOLDER) out = putItem(out, at, at + PLACEHOLDER_BYTES);
  }
  return out;
}
