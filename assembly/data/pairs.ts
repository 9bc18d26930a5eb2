// A pair is the span of a key, and the next span of the field that the key names. For `a=1 b=2` the spans are
// key "a", value "1", key "b", value "2".
import {
  FIELD_BYTES,
  FIELD_FLAGS,
  FIELD_KEY,
  FIELD_KEY_BYTES,
  FIELD_MEMBER,
  FIELD_PEER_LENGTHS,
  FIELD_PEERS,
  FIELD_PEERS_END,
  FIELD_VALUE_FIELD,
  FIELDS_END_FIELD,
  FIELDS_FIELD,
  IS_ALIAS,
  IS_IN_PAIR,
} from '../../src/compiler/tables/layout';
import { areEqual } from '../bytes';
import { endOf, startOf } from '../records/shown-text';
import { FIELD_SPAN_BYTES, fieldSpanAt } from '../records/spans';

export function isKey(span: i32): bool {
  return load<i32>(fieldSpanAt(span).field, FIELD_VALUE_FIELD) !== 0;
}

/** The span of a key's value, or 0 if another key comes first. */
export function valueOfKey(key: i32, spansEnd: i32): i32 {
  const keyField = fieldSpanAt(key).field;
  const valueField = load<i32>(keyField, FIELD_VALUE_FIELD);
  for (let span = key + FIELD_SPAN_BYTES; span < spansEnd; span += FIELD_SPAN_BYTES) {
    if (fieldSpanAt(span).field === valueField) return span;
    if (fieldSpanAt(span).field === keyField) break;
  }
  return 0;
}

/** The record of the field that is named as this key is, or 0. */
export function fieldOfKey(key: i32): i32 {
  return peerNamed(fieldSpanAt(key).field, startOf(key), endOf(key) - startOf(key));
}

/** Among the fields of the same grammar. */
export function peerNamed(field: i32, start: i32, length: i32): i32 {
  if (!(load<i32>(field, FIELD_PEER_LENGTHS) & (1 << length))) return 0;
  return findField(load<i32>(field, FIELD_PEERS), load<i32>(field, FIELD_PEERS_END), start, length, IS_IN_PAIR);
}

/** The member of `data` with this name, or 0 if only a pair or a column can have it. */
export function memberNamed(start: i32, length: i32): i32 {
  const field = findField(load<i32>(FIELDS_FIELD), load<i32>(FIELDS_END_FIELD), start, length, IS_IN_PAIR | IS_ALIAS);
  return field === 0 ? 0 : load<i32>(field, FIELD_MEMBER);
}

export function isNamed(field: i32, start: i32, length: i32): bool {
  return (
    load<i32>(field, FIELD_KEY_BYTES) === length && inline.always(areEqual(start, load<i32>(field, FIELD_KEY), length))
  );
}

function findField(first: i32, end: i32, start: i32, length: i32, unwanted: i32): i32 {
  for (let field = first; field < end; field += FIELD_BYTES)
    if (inline.always(isNamed(field, start, length)) && !(load<i32>(field, FIELD_FLAGS) & unwanted)) return field;
  return 0;
}
