// The resolve stage: finds one value of a record, as it is before masking. Only what is asked for is looked up.
import {
  BOOLEAN_TYPE,
  FIELD_FLAGS,
  FIELD_MEMBER,
  FIELD_TYPE,
  IS_IN_PAIR,
  STRING_TYPE,
  TIME_TYPE,
} from '../../src/compiler/tables/layout';
import {
  DOTTED_STEP,
  INDEX_STEP,
  NESTED_VALUE,
  NO_VALUE,
  NULL_VALUE,
  NUMBER_VALUE,
  SIEVE_STRIDE,
  TEXT_VALUE,
  TIME_VALUE,
} from '../../src/runtime/decision-protocol';
import { HAS_TEXT, READS_JSON } from '../../src/runtime/record-protocol';
import { areEqual, CLOSE_ARRAY, CLOSE_OBJECT, COMMA, LETTER_N, OPEN_OBJECT } from '../bytes';
import { convert, converted } from '../data/convert';
import { fieldNamed, isKey, valueOfKey } from '../data/pairs';
import { undoEscapes, unescaped } from '../data/strings';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { putUnescaped } from '../records/escapes';
import {
  ARRAY,
  checkValue,
  HAS_ESCAPES,
  ITEM_BYTES,
  itemAt,
  items,
  NUMBER,
  OBJECT,
  readValue,
  STRING,
  skipSpace,
} from '../records/json';
import { findValue, NOT_FOUND, valueNamed } from '../records/members';
import { LogRecord, recordAt } from '../records/record';
import { isOn, mostValues } from '../records/settings';
import { endOf, pointAtText, startOf } from '../records/shown-text';
import { FIELD_SPAN_BYTES, fieldSpanAt, fields } from '../records/spans';
import { textStart } from '../scan/text';
import { base, PathStep, Subject } from './program';

const NOT_READ = -2;
const ANY_VALUE = -1;

export let valueKind = NO_VALUE;
export let valueStart = 0;
export let valueEnd = 0;
/** Where the value is written, with its escapes. */
export let sourceStart = 0;
export let sourceEnd = 0;

const decoded = changetype<List>(memory.data(LIST_BYTES));
const prefix = changetype<List>(memory.data(LIST_BYTES));
let current = 0;
let prefixItem = NOT_READ;
let textItem = NOT_READ;
/** Of the record's own members and those before it. */
let ownSieve = 0;

/** The look-ups that follow are in this record. They may add to `items`. */
export function lookAt(address: i32): void {
  current = address;
  prefixItem = textItem = NOT_READ;
  ownSieve = (record().prefixEnd > record().frameStart ? -1 : 0) | (isOn(READS_JSON) ? sieveOf(record().object) : 0);
  lookAtText();
}

export function lookAtText(): void {
  pointAtText(record().textStart, record().textEnd, textStart);
}

export function record(): LogRecord {
  return recordAt(current);
}

export function setValue(kind: i32, start: i32, end: i32): bool {
  valueKind = kind;
  valueStart = start;
  valueEnd = end;
  return true;
}

export function takeText(): bool {
  return (record().flags & HAS_TEXT) !== 0 && setValue(TEXT_VALUE, record().textStart, record().textEnd);
}

/** Returns its item, or NOT_FOUND if no JSON is there. */
function listValue(start: i32): i32 {
  const item = items.length;
  return readValue(start, 0, 0, item + ITEM_BYTES * mostValues, false) === 0 ? NOT_FOUND : item;
}

/** The members before a plain line, or a stamp. */
function prefixObject(): i32 {
  if (prefixItem !== NOT_READ) return prefixItem;
  const bytes = record().prefixEnd - record().frameStart;
  if (bytes === 0) return NOT_FOUND;
  prefix.cutTo(0);
  store<u8>(prefix.push(1), OPEN_OBJECT);
  prefix.append(record().frameStart, bytes);
  store<u8>(prefix.end - 1, CLOSE_OBJECT);
  prefixItem = listValue(prefix.start);
  return prefixItem;
}

/** The object that the record's text spells, or NOT_FOUND. */
export function textObject(): i32 {
  if (textItem !== NOT_READ) return textItem;
  const start = record().textStart;
  textItem = record().flags & HAS_TEXT && byteAt(start) === OPEN_OBJECT ? listValue(start) : NOT_FOUND;
  if (textItem !== NOT_FOUND && skipSpace(itemAt(textItem).end) !== record().textEnd) textItem = NOT_FOUND;
  return textItem;
}

/** Many names are tried for a time or a level. A bit for each name of an object, by its length and first byte, rules out most. */
function sieveOf(object: i32): i32 {
  if (object === NOT_FOUND) return 0;
  let sieve = 0;
  for (let member = object + ITEM_BYTES; member < itemAt(object).next; member = itemAt(member + ITEM_BYTES).next) {
    const name = itemAt(member);
    const isPlain = !(name.flags & HAS_ESCAPES) && name.start < name.end;
    sieve |= isPlain ? 1 << (SIEVE_STRIDE * (name.end - name.start) + byteAt(name.start)) : -1;
  }
  return sieve;
}

export function mayHaveOwn(subject: Subject): bool {
  return (ownSieve & subject.sieve) !== 0;
}

export function takeOwnMember(subject: Subject): bool {
  if (!mayHaveOwn(subject)) return false;
  return takeMember(subject, prefixObject()) || (isOn(READS_JSON) && takeMember(subject, record().object));
}

export function takeMember(subject: Subject, object: i32): bool {
  let found = object;
  for (let at = subject.steps; at < subject.stepsEnd && found !== NOT_FOUND; at += i32(offsetof<PathStep>())) {
    const step = changetype<PathStep>(base + at);
    if (!(itemAt(found).flags & (step.kind === INDEX_STEP ? ARRAY : OBJECT))) return false;
    if (step.kind === INDEX_STEP) found = elementOf(found, step.name);
    else if (step.kind === DOTTED_STEP) found = findValue(found, base + step.name, base + step.nameEnd, ANY_VALUE);
    else found = valueNamed(found, base + step.name, step.nameEnd - step.name);
  }
  if (found === NOT_FOUND) return false;

  const item = itemAt(found);
  sourceStart = item.start;
  sourceEnd = item.end;
  if (item.flags & HAS_ESCAPES) {
    const start = decoded.reserve(item.end - item.start);
    return setValue(TEXT_VALUE, start, putUnescaped(start, item.start, item.end));
  }
  if (item.flags & (OBJECT | ARRAY)) return setValue(NESTED_VALUE, item.start, item.end);
  const isNull = !(item.flags & STRING) && byteAt(item.start) === LETTER_N;
  return setValue(item.flags & NUMBER ? NUMBER_VALUE : isNull ? NULL_VALUE : TEXT_VALUE, item.start, item.end);
}

/** The elements of an array are not listed, so its text is walked. */
function elementOf(array: i32, index: i32): i32 {
  let at = skipSpace(itemAt(array).start + 1);
  if (byteAt(at) === CLOSE_ARRAY) return NOT_FOUND;
  for (let left = index; left > 0; left--) {
    at = skipSpace(checkValue(at));
    if (byteAt(at) !== COMMA) return NOT_FOUND;
    at = skipSpace(at + 1);
  }
  return listValue(at);
}

/** The record of a subject's member in `data`, or 0 if only a pair can have its name. */
export function fieldOf(subject: Subject): i32 {
  if (subject.field < 0) {
    const field = fieldNamed(base + subject.name, subject.nameEnd - subject.name);
    subject.field = field === 0 ? 0 : load<i32>(field, FIELD_MEMBER);
  }
  return subject.field;
}

/** The span that `data` would take the subject from, or 0. A group comes before a pair. */
export function spanOf(subject: Subject, index: i32): i32 {
  const length = subject.nameEnd - subject.name;
  if (length === 0) return 0;
  const member = fieldOf(subject);
  const first = fields.start + record().firstField;
  const end = fields.start + record().fieldsEnd;
  let skipped = 0;
  let hasPairs = false;
  for (let span = first; span < end; span += FIELD_SPAN_BYTES) {
    const field = fieldSpanAt(span).field;
    if (load<i32>(field, FIELD_FLAGS) & IS_IN_PAIR) hasPairs = true;
    else if (load<i32>(field, FIELD_MEMBER) === member && skipped++ === index) return span;
  }
  for (let key = first; key < end && hasPairs; key += FIELD_SPAN_BYTES) {
    if (endOf(key) - startOf(key) !== length || !isKey(key) || !areEqual(startOf(key), base + subject.name, length))
      continue;
    const value = valueOfKey(key, end);
    if (value !== 0 && skipped++ === index) return value;
  }
  return 0;
}

export function takeField(subject: Subject): bool {
  const span = spanOf(subject, subject.index);
  return span !== 0 && takeSpan(span, fieldOf(subject));
}

/** `field` gives its type; 0 stands for a string. */
export function takeSpan(span: i32, field: i32): bool {
  const type = field === 0 ? STRING_TYPE : load<i32>(field, FIELD_TYPE);
  sourceStart = startOf(span);
  sourceEnd = endOf(span);
  if (type === STRING_TYPE) {
    const hasEscapes = undoEscapes(load<i32>(fieldSpanAt(span).field, FIELD_FLAGS), sourceStart, sourceEnd);
    return setValue(TEXT_VALUE, hasEscapes ? unescaped.start : sourceStart, hasEscapes ? unescaped.end : sourceEnd);
  }
  if (sourceStart === sourceEnd || convert(field, sourceStart, sourceEnd) !== 0) return false;
  if (type === TIME_TYPE) return setValue(TIME_VALUE, converted.start + 1, converted.end - 1);
  return setValue(type === BOOLEAN_TYPE ? TEXT_VALUE : NUMBER_VALUE, converted.start, converted.end);
}
