// The resolve stage: finds one value of the record that is looked at. Only what is asked for is looked up.
import {
  BOOLEAN_TYPE,
  FIELD_BIT,
  FIELD_DEFAULT,
  FIELD_DEFAULT_BYTES,
  FIELD_FLAGS,
  FIELD_MEMBER,
  FIELD_TYPE,
  HAS_ALIASES,
  IS_ALIAS,
  IS_COLUMN,
  IS_IN_PAIR,
  STRING_TYPE,
  TIME_TYPE,
} from '../../src/compiler/tables/layout';
import {
  NESTED_VALUE,
  NO_VALUE,
  NULL_VALUE,
  NUMBER_VALUE,
  TEXT_VALUE,
  TIME_VALUE,
} from '../../src/runtime/decision-protocol';
import { HAS_TEXT, IS_PROMOTED } from '../../src/runtime/record-protocol';
import { areEqual, LETTER_N } from '../bytes';
import { convert, converted } from '../data/convert';
import { isKey, isNamed, memberNamed, valueOfKey } from '../data/pairs';
import { MAY_HAVE_ESCAPES, undoEscapes, unescaped } from '../data/strings';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { putUnescaped } from '../records/escapes';
import { ARRAY, HAS_ESCAPES, itemAt, NUMBER, OBJECT, STRING } from '../records/json';
import { NOT_FOUND } from '../records/members';
import { endOf, startOf } from '../records/shown-text';
import { FIELD_SPAN_BYTES, fieldSpanAt, fields } from '../records/spans';
import { base, Subject } from './program';
import {
  firstSpan,
  mayHaveOwn,
  memberAt,
  ownObject,
  prefixObject,
  record,
  spanBits,
  spanFlags,
  spansEnd,
  textFrom,
  textTo,
} from './record';

export let valueKind = NO_VALUE;
export let valueStart = 0;
export let valueEnd = 0;
/** Where the value is written, with its escapes. */
export let sourceStart = 0;
export let sourceEnd = 0;
/** The field that has the type of the last span which was found, or 0 for a string. */
export let spanField = 0;

const decoded = changetype<List>(memory.data(LIST_BYTES));

export function setValue(kind: i32, start: i32, end: i32): bool {
  valueKind = kind;
  valueStart = start;
  valueEnd = end;
  return true;
}

export function takeText(): bool {
  return (record().flags & HAS_TEXT) !== 0 && setValue(TEXT_VALUE, textFrom, textTo);
}

export function takeOwnMember(subject: Subject): bool {
  if (!mayHaveOwn(subject)) return false;
  if (record().flags & IS_PROMOTED) return takeMember(subject, ownObject) || takeMember(subject, prefixObject());
  return takeMember(subject, prefixObject()) || takeMember(subject, ownObject);
}

export function takeMember(subject: Subject, object: i32): bool {
  const found = memberAt(subject, object);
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

/** The record of a subject's member in `data`, or 0 if only a pair or a column can have its name. */
export function fieldOf(subject: Subject): i32 {
  if (subject.field < 0) subject.field = memberNamed(base + subject.name, subject.nameEnd - subject.name);
  return subject.field;
}

/** False for most subjects that the record has no span of. */
export function mayHaveSpan(subject: Subject): bool {
  const member = subject.field < 0 ? fieldOf(subject) : subject.field;
  if (spanFlags & (IS_IN_PAIR | IS_COLUMN)) return subject.nameEnd > subject.name;
  return member !== 0 && ((spanBits >> load<u32>(member, FIELD_BIT)) & 1) !== 0;
}

/** The span that `data` would take the subject from, or 0. A group comes before a pair. */
export function spanOf(subject: Subject, index: i32): i32 {
  if (!inline.always(mayHaveSpan(subject))) return 0;
  const member = subject.field;
  const name = base + subject.name;
  const length = subject.nameEnd - subject.name;
  const first = fields.start + firstSpan;
  const end = fields.start + spansEnd;
  let skipped = 0;
  for (let span = first; span < end; span += FIELD_SPAN_BYTES) {
    const field = fieldSpanAt(span).field;
    spanField = field;
    const isWanted =
      member !== 0
        ? load<i32>(field, FIELD_MEMBER) === member
        : load<i32>(field, FIELD_FLAGS) & IS_COLUMN && isNamed(field, name, length);
    if (isWanted && skipped++ === index) return span;
  }
  const hasAliases = member !== 0 && (load<i32>(member, FIELD_FLAGS) & HAS_ALIASES) !== 0;
  for (let key = first; key < end && spanFlags & IS_IN_PAIR; key += FIELD_SPAN_BYTES) {
    if ((endOf(key) - startOf(key) !== length && !hasAliases) || !isKey(key)) continue;
    spanField = fieldSpanAt(key).next;
    if (spanField === 0 || load<i32>(spanField, FIELD_MEMBER) !== member) {
      if (endOf(key) - startOf(key) !== length || !areEqual(startOf(key), name, length)) continue;
      // Under its own name, it is the pair as it was written.
      if (spanField !== 0 && load<i32>(spanField, FIELD_FLAGS) & IS_ALIAS) spanField = 0;
    }
    const value = valueOfKey(key, end);
    if (value !== 0 && skipped++ === index) return value;
  }
  return 0;
}

export function takeField(subject: Subject): bool {
  const span = spanOf(subject, subject.index);
  return span !== 0 && takeSpan(span, spanField);
}

export function takeString(span: i32): bool {
  const field = fieldSpanAt(span).field;
  const flags = load<i32>(field, FIELD_FLAGS);
  sourceStart = startOf(span);
  sourceEnd = endOf(span);
  const preset = sourceStart === sourceEnd ? load<i32>(field, FIELD_DEFAULT) : 0;
  if (preset !== 0) return setValue(TEXT_VALUE, preset, preset + load<i32>(field, FIELD_DEFAULT_BYTES));
  const hasEscapes = flags & MAY_HAVE_ESCAPES && undoEscapes(flags, sourceStart, sourceEnd);
  return setValue(TEXT_VALUE, hasEscapes ? unescaped.start : sourceStart, hasEscapes ? unescaped.end : sourceEnd);
}

/** `field` gives its type; 0 stands for a string. */
function takeSpan(span: i32, field: i32): bool {
  const type = field === 0 ? STRING_TYPE : load<i32>(field, FIELD_TYPE);
  if (type === STRING_TYPE) return takeString(span);
  sourceStart = startOf(span);
  sourceEnd = endOf(span);
  if (sourceStart === sourceEnd || convert(field, sourceStart, sourceEnd) !== 0) return false;
  if (type === TIME_TYPE) return setValue(TIME_VALUE, converted.start + 1, converted.end - 1);
  return setValue(type === BOOLEAN_TYPE ? TEXT_VALUE : NUMBER_VALUE, converted.start, converted.end);
}
