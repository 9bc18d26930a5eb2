// The record in which values are looked up: its JSON, its text and the spans of its fields. Conditions see it as it came,
// and what is written sees it as it is shown, so that no masked value comes out by another way.
import {
  FIELD_BIT,
  FIELD_DEFAULT,
  FIELD_DEFAULT_BYTES,
  FIELD_FLAGS,
  FORMATS_PROGRAM_FIELD,
  HOLDS_EVENT,
  IS_IN_PAIR,
  WRAPS,
} from '../../src/compiler/tables/layout';
import { DOTTED_STEP, INDEX_STEP, SIEVE_STRIDE } from '../../src/runtime/decision-protocol';
import { GAINED_STRING, HAS_SPELLED_FORMAT, HAS_TEXT, IS_MASKED } from '../../src/runtime/record-protocol';
import { CLOSE_ARRAY, CLOSE_OBJECT, COMMA, findByte, OPEN_OBJECT, QUOTE } from '../bytes';
import { fieldOfKey, isKey } from '../data/pairs';
import { formatAt } from '../formats/format';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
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
import { objectIn } from '../records/promote';
import { isJson, LogRecord, recordAt } from '../records/record';
import { mostValues, stringLength, stringStart } from '../records/settings';
import { jsonStart } from '../records/shown-json';
import { endOf, pointAtText, shownEnd, shownStart, spanBase, startOf } from '../records/shown-text';
import { FIELD_SPAN_BYTES, fieldSpanAt, fields, showSpans } from '../records/spans';
import { textStart } from '../scan/text';
import { base, PathStep, SUBJECT_BYTES, Subject } from './program';

const NOT_READ = -2;
const ANY_VALUE = -1;

/** Offsets in `fields`. The members that a JSON format names come first. */
export let firstSpan = 0;
export let spansEnd = 0;
/** What any of their fields has: its flags, and its FIELD_BIT. */
export let spanFlags = 0;
export let spanBits: u64 = 0;
export let ownObject = NOT_FOUND;
export let textFrom = 0;
export let textTo = 0;
/** How many there have been. */
export let looks: i64 = 0;

const prefix = changetype<List>(memory.data(LIST_BYTES));
let current = 0;
let textBase = 0;
let prefixItem = NOT_READ;
let textItem = NOT_READ;
/** Of the record's own members and those before it. */
let ownSieve = 0;
let itemsEnd = 0;
let fieldsEnd = 0;

export function record(): LogRecord {
  return recordAt(current);
}

/** The look-ups up to `lookAway` are in this record. */
export function lookAt(clear: LogRecord): void {
  pointAtText(clear.textStart, clear.textEnd, textStart);
  begin(clear);
  look(isJson(clear) ? clear.object : NOT_FOUND);
}

export function lookAtShown(shown: LogRecord): void {
  begin(shown);
  look(!isJson(shown) ? NOT_FOUND : shown.flags & IS_MASKED ? listValue(jsonStart) : shown.object);
}

/** Only at the members of this object, for the condition of a format. */
export function lookAtObject(owner: LogRecord, object: i32): void {
  pointAtText(owner.textStart, owner.textEnd, textStart);
  begin(owner);
  prefixItem = textItem = NOT_FOUND;
  firstSpan = spansEnd = spanFlags = 0;
  showSpans(0, 0);
  spanBits = 0;
  ownObject = object;
  ownSieve = sieveOf(object);
}

export function lookAway(): void {
  items.cutTo(itemsEnd);
  fields.cutTo(fieldsEnd);
}

function begin(looked: LogRecord): void {
  current = changetype<i32>(looked);
  looks++;
  textFrom = shownStart;
  textTo = shownEnd;
  textBase = spanBase;
  itemsEnd = items.length;
  fieldsEnd = fields.length;
  prefixItem = textItem = NOT_READ;
}

function look(object: i32): void {
  const looked = record();
  ownObject = object;
  ownSieve = looked.prefixEnd > looked.frameStart ? -1 : sieveOf(object);
  if (stringLength(GAINED_STRING) > 0) {
    const name = stringStart(GAINED_STRING) + 1;
    ownSieve |= 1 << (SIEVE_STRIDE * (findByte(name, name + stringLength(GAINED_STRING), QUOTE) - name) + byteAt(name));
  }
  firstSpan = looked.firstField;
  spansEnd = looked.fieldsEnd;
  noteSpans();
  if (looked.objectFormat === 0) return;
  listMembers(looked.objectFormat, looked.flags & HAS_SPELLED_FORMAT ? textObject() : object);
  const bytes = spansEnd - firstSpan;
  const copy = fields.push(bytes);
  memory.copy(copy, fields.start + firstSpan, bytes);
  firstSpan = fieldsEnd;
  spansEnd = fields.length;
  noteSpans();
}

/** A key's link is set to the field with its name. */
function noteSpans(): void {
  let flags = 0;
  let bits: u64 = 0;
  for (let span = fields.start + firstSpan; span < fields.start + spansEnd; span += FIELD_SPAN_BYTES) {
    const field = fieldSpanAt(span).field;
    flags |= load<i32>(field, FIELD_FLAGS);
    bits |= u64(1) << load<u32>(field, FIELD_BIT);
    if (flags & IS_IN_PAIR && isKey(span)) fieldSpanAt(span).next = fieldOfKey(span);
  }
  showSpans(fields.start + firstSpan, fields.start + spansEnd);
  spanFlags = flags;
  spanBits = bits;
}

/** Adds a span for each that the object has. The message is none of them: it is the record's text, or has a span in that. */
function listMembers(format: i32, object: i32): void {
  if (object === NOT_FOUND) return;
  const sieve = sieveOf(object);
  for (let at = formatAt(format).members; at < formatAt(format).membersEnd; at += SUBJECT_BYTES) {
    const field = changetype<Subject>(at).field;
    if (load<i32>(field, FIELD_FLAGS) & HOLDS_EVENT) continue;
    const value = sieve & changetype<Subject>(at).sieve ? formatMember(at, object) : NOT_FOUND;
    if (value === NOT_FOUND && load<i32>(field, FIELD_DEFAULT) === 0) continue;
    const start = value === NOT_FOUND ? load<i32>(field, FIELD_DEFAULT) : itemAt(value).start;
    const span = fieldSpanAt(fields.push(FIELD_SPAN_BYTES));
    span.start = start - textBase;
    span.end = (value === NOT_FOUND ? start + load<i32>(field, FIELD_DEFAULT_BYTES) : itemAt(value).end) - textBase;
    span.field = field;
  }
}

/** The item of the member that a subject of a format names, if that is a number or a string with something in it. */
export function formatMember(subject: i32, object: i32): i32 {
  const value = memberAt(changetype<Subject>(subject), object, load<i32>(FORMATS_PROGRAM_FIELD));
  const isPlain =
    value !== NOT_FOUND && itemAt(value).flags & (STRING | NUMBER) && itemAt(value).start < itemAt(value).end;
  return isPlain ? value : NOT_FOUND;
}

/** After a look at some other text. */
export function lookAtText(): void {
  pointAtText(textFrom, textTo, textBase);
}

/** Returns its item, or NOT_FOUND if no JSON is there. */
function listValue(start: i32): i32 {
  const item = items.length;
  return readValue(start, 0, 0, item + ITEM_BYTES * mostValues, false) === 0 ? NOT_FOUND : item;
}

/** The members before a plain line, a stamp, or what each line gains. */
export function prefixObject(): i32 {
  if (prefixItem !== NOT_READ) return prefixItem;
  const gainedBytes = stringLength(GAINED_STRING);
  const bytes = gainedBytes || record().prefixEnd - record().frameStart;
  if (bytes === 0) return NOT_FOUND;
  prefix.cutTo(0);
  store<u8>(prefix.push(1), OPEN_OBJECT);
  prefix.append(gainedBytes > 0 ? stringStart(GAINED_STRING) : record().frameStart, bytes);
  store<u8>(prefix.end - 1, CLOSE_OBJECT);
  prefixItem = listValue(prefix.start);
  return prefixItem;
}

/** The object that the record's text spells, or the message that a format of a list wraps; or NOT_FOUND. */
export function textObject(): i32 {
  return textItem !== NOT_READ ? textItem : findTextObject();
}

function findTextObject(): i32 {
  textItem = record().flags & HAS_TEXT ? objectIn(textFrom, textTo) : NOT_FOUND;
  if (textItem !== NOT_FOUND || !(spanFlags & WRAPS) || record().textFormat === 0) return textItem;
  for (let at = spansEnd - FIELD_SPAN_BYTES; at >= firstSpan && textItem === NOT_FOUND; at -= FIELD_SPAN_BYTES) {
    const span = fields.start + at;
    if (load<i32>(fieldSpanAt(span).field, FIELD_FLAGS) & WRAPS) textItem = objectIn(startOf(span), endOf(span));
  }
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

export function hasMembers(): bool {
  return ownSieve !== 0;
}

/** The item at a subject's path, or NOT_FOUND. */
export function memberAt(subject: Subject, object: i32, program: i32 = base): i32 {
  let found = object;
  for (let at = subject.steps; at < subject.stepsEnd && found !== NOT_FOUND; at += i32(offsetof<PathStep>())) {
    const step = changetype<PathStep>(program + at);
    if (!(itemAt(found).flags & (step.kind === INDEX_STEP ? ARRAY : OBJECT))) return NOT_FOUND;
    if (step.kind === INDEX_STEP) found = elementOf(found, step.name);
    else if (step.kind === DOTTED_STEP)
      found = findValue(found, program + step.name, program + step.nameEnd, ANY_VALUE);
    else found = valueNamed(found, program + step.name, step.nameEnd - step.name);
  }
  return found;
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
