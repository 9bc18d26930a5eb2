// Writes a record's `data`: its fields and pairs as typed members, each name once and in the order of the text.
import {
  FIELD_FIRST_CHILD,
  FIELD_FIRST_SPAN,
  FIELD_FLAGS,
  FIELD_KEY,
  FIELD_KEY_BYTES,
  FIELD_MEMBER,
  FIELD_NAME,
  FIELD_NAME_BYTES,
  FIELD_NEXT_SIBLING,
  FIELD_PARENT,
  FIELD_SOURCE,
  FIELD_TYPE,
  IS_ALIAS,
  IS_IN_PAIR,
  IS_LIST,
  IS_OPEN,
  IS_OPTIONAL,
  STRING_TYPE,
} from '../../src/compiler/tables/layout';
import { MOST_PAIRS, TOO_MANY_PAIRS } from '../../src/runtime/record-protocol';
import { areEqual, CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, HASH, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../bytes';
import { takeAdded } from '../decide/own';
import { base, program, SUBJECT_BYTES, subjectAt } from '../decide/program';
import { fieldOf, valueEnd, valueStart } from '../decide/values';
import { isList } from '../formats/format';
import { LIST_BYTES, List } from '../lists';
import { endOf, putClosing, putItem, startOf } from '../records/shown-text';
import { chainSpan, FIELD_SPAN_BYTES, fieldSpanAt, showSpans } from '../records/spans';
import { warnOfField } from '../records/warnings';
import { fillDigits, putAscii, putByte, putBytes, putLongBytes, putNumber } from '../write/output';
import { convert, converted } from './convert';
import { fieldOfKey, isKey, valueOfKey } from './pairs';
import { putString, putValue } from './strings';

/** The address and the length of each key that has been written and is not the name of a field. */
const writtenKeys = changetype<List>(memory.data(LIST_BYTES));
const KEY_BYTES = 8;
let hasPairs = false;

export function putData(start: i32, firstSpan: i32, spansEnd: i32, addsOwn: bool): i32 {
  showSpans(firstSpan, spansEnd);
  // Groups are chained before pairs, so that a key cannot take the place of a group with its name.
  hasPairs = false;
  for (let span = firstSpan; span < spansEnd; span += FIELD_SPAN_BYTES) {
    const field = fieldSpanAt(span).field;
    if (load<i32>(field, FIELD_FLAGS) & IS_IN_PAIR) hasPairs = true;
    else inline.always(addToMember(field, span));
  }
  if (hasPairs) chainPairs(firstSpan, spansEnd);

  let out = inline.always(putAscii(start, '"data":{'));
  if (addsOwn) out = putOwnValues(out);
  for (let span = firstSpan; span < spansEnd; span += FIELD_SPAN_BYTES) {
    const field = isKey(span) ? fieldSpanAt(span).next : fieldSpanAt(span).field;
    if (field === 0 || (load<i32>(field, FIELD_FLAGS) & IS_ALIAS && isKey(span)))
      out = putPair(out, span, valueOfKey(span, spansEnd));
    const member = field === 0 ? 0 : load<i32>(field, FIELD_MEMBER);
    if (member === 0 || load<i32>(member, FIELD_FIRST_SPAN) === 0) continue;
    if (load<i32>(member, FIELD_PARENT) === 0) out = inline.always(putField(out, member));
    else out = putObject(out, outermostOf(member));
  }
  return putClosing(out, CLOSE_OBJECT);
}

function addToMember(field: i32, span: i32): void {
  const member = load<i32>(field, FIELD_MEMBER);
  if (load<i32>(member, FIELD_FIRST_SPAN) === 0) store<i32>(member, field, FIELD_SOURCE);
  inline.always(chainSpan(member, span));
}

/** A key's link is set to the field with its name, if there is one, and its value is added to that field. */
function chainPairs(firstSpan: i32, spansEnd: i32): void {
  writtenKeys.cutTo(0);
  let lastValue = 0;
  for (let key = firstSpan; key < spansEnd; key += FIELD_SPAN_BYTES) {
    if (!isKey(key)) {
      // A field of another grammar of the list may have a key's name.
      const member = load<i32>(fieldSpanAt(key).field, FIELD_MEMBER);
      if (isList() && load<i32>(member, FIELD_FIRST_SPAN) === key)
        addKey(load<i32>(member, FIELD_KEY), load<i32>(member, FIELD_KEY_BYTES));
      continue;
    }
    const field = fieldOfKey(key);
    fieldSpanAt(key).next = field;
    const value = field === 0 ? 0 : valueOfKey(key, spansEnd);
    // Keys of two groups may share a value, but it can be in only one chain.
    if (value <= lastValue) continue;
    addToMember(field, value);
    lastValue = value;
  }
}

/** Each of these that the record has takes the place of a field or a pair with its name. */
function putOwnValues(start: i32): i32 {
  let out = start;
  for (let at = program().added; at < program().addedEnd; at += SUBJECT_BYTES) {
    const subject = subjectAt(at);
    if (!takeAdded(subject.kind)) continue;
    const name = base + subject.name;
    const length = subject.nameEnd - subject.name;
    out = inline.always(putAscii(inline.always(putBytes(putByte(out, QUOTE), name, length)), '":'));
    out = putValue(out, valueStart, valueEnd);
    const member = subject.field < 0 ? fieldOf(subject) : subject.field;
    if (member !== 0) store<i32>(member, 0, FIELD_FIRST_SPAN);
    if (hasPairs) addKey(name, length);
  }
  return out;
}

function addKey(start: i32, length: i32): void {
  const added = writtenKeys.push(KEY_BYTES);
  store<i32>(added, start);
  store<i32>(added, length, 4);
}

/** Like each member, with the comma that follows it. */
function putPair(start: i32, key: i32, value: i32): i32 {
  if (value === 0) return start;
  const repeats = addUnlessKnown(key);
  if (repeats < 0 || (repeats > 0 && !isNumbered(key))) return start;
  let out = inline.always(putItem(start, startOf(key), endOf(key)));
  if (repeats > 0) {
    fillDigits();
    out = putByte(putNumber(putByte(out - 2, HASH), repeats + 1), QUOTE) + 1;
  }
  return putString(putByte(out - 1, COLON), value);
}

/** Where the keys are a `list`, one that comes again is numbered: ip, ip#2. */
function isNumbered(key: i32): bool {
  return (load<i32>(fieldSpanAt(key).field, FIELD_FLAGS) & IS_LIST) !== 0;
}

/** Returns how often the key has been written, or -1 if there are too many. */
function addUnlessKnown(key: i32): i32 {
  if (writtenKeys.length > MOST_PAIRS * KEY_BYTES) return -1;
  const start = startOf(key);
  const length = endOf(key) - start;
  let repeats = 0;
  for (let at = writtenKeys.start; at < writtenKeys.end; at += KEY_BYTES)
    if (load<i32>(at, 4) === length && areEqual(load<i32>(at), start, length)) repeats++;
  if (repeats > 0 && !isNumbered(key)) return repeats;
  addKey(start, length);
  if (writtenKeys.length <= MOST_PAIRS * KEY_BYTES) return repeats;
  warnOfField(fieldSpanAt(key).field, TOO_MANY_PAIRS);
  return -1;
}

function outermostOf(member: i32): i32 {
  return load<i32>(member, FIELD_PARENT) === 0 ? member : outermostOf(load<i32>(member, FIELD_PARENT));
}

/** An object is opened only once something in it has a value. */
function putObject(start: i32, object: i32): i32 {
  let out = start;
  for (let child = load<i32>(object, FIELD_FIRST_CHILD); child !== 0; child = load<i32>(child, FIELD_NEXT_SIBLING)) {
    if (load<i32>(child, FIELD_FIRST_CHILD) !== 0) out = putObject(out, child);
    else if (load<i32>(child, FIELD_FIRST_SPAN) !== 0) out = putField(out, child);
  }
  if (!(load<i32>(object, FIELD_FLAGS) & IS_OPEN)) return out;
  store<i32>(object, 0, FIELD_FLAGS);
  return putByte(putClosing(out, CLOSE_OBJECT), COMMA);
}

function putOpening(start: i32, object: i32): i32 {
  if (object === 0 || load<i32>(object, FIELD_FLAGS) & IS_OPEN) return start;
  store<i32>(object, IS_OPEN, FIELD_FLAGS);
  return putByte(putName(putOpening(start, load<i32>(object, FIELD_PARENT)), object), OPEN_OBJECT);
}

function putName(out: i32, field: i32): i32 {
  const name = load<i32>(field, FIELD_NAME);
  return inline.always(putLongBytes(out, name, name + load<i32>(field, FIELD_NAME_BYTES)));
}

function putField(start: i32, member: i32): i32 {
  const first = load<i32>(member, FIELD_FIRST_SPAN);
  store<i32>(member, 0, FIELD_FIRST_SPAN);
  const field = load<i32>(member, FIELD_SOURCE);
  const isArray = (load<i32>(field, FIELD_FLAGS) & IS_LIST) !== 0;
  const isString = load<i32>(field, FIELD_TYPE) === STRING_TYPE;
  let out = start;
  let hasValue = false;
  let firstFault = 0;
  for (let span = first; span !== 0; span = isArray ? fieldSpanAt(span).next : 0) {
    if (!isString) {
      if (startOf(span) === endOf(span)) continue;
      const fault = convert(field, startOf(span), endOf(span));
      if (firstFault === 0) firstFault = fault;
      if (fault !== 0) continue;
    }
    if (!hasValue) {
      if (load<i32>(member, FIELD_PARENT) !== 0) out = putOpening(out, load<i32>(member, FIELD_PARENT));
      out = inline.always(putName(out, member));
      if (isArray) out = putByte(out, OPEN_ARRAY);
    }
    hasValue = true;
    out = isString
      ? inline.always(putString(out, span))
      : putByte(putLongBytes(out, converted.start, converted.end), COMMA);
  }
  if (firstFault !== 0 && !(load<i32>(field, FIELD_FLAGS) & IS_OPTIONAL)) warnOfField(field, firstFault);
  return isArray && hasValue ? putByte(putClosing(out, CLOSE_ARRAY), COMMA) : out;
}
