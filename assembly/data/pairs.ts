// A pair is the span of a key, and the next span of the field that the key names. For `a=1 b=2` the spans are
// key "a", value "1", key "b", value "2".
import {
  FIELD_BYTES,
  FIELD_FLAGS,
  FIELD_KEY,
  FIELD_KEY_BYTES,
  FIELD_LENGTHS_FIELD,
  FIELD_VALUE_FIELD,
  FIELDS_END_FIELD,
  FIELDS_FIELD,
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
  const length = endOf(key) - startOf(key);
  // A bit for the length of each field's name, modulo 32, spares most keys the search.
  return load<i32>(FIELD_LENGTHS_FIELD) & (1 << length) ? fieldNamed(startOf(key), length) : 0;
}

export function fieldNamed(start: i32, length: i32): i32 {
  for (let field = load<i32>(FIELDS_FIELD); field < load<i32>(FIELDS_END_FIELD); field += FIELD_BYTES) {
    if (load<i32>(field, FIELD_KEY_BYTES) !== length || load<i32>(field, FIELD_FLAGS) & IS_IN_PAIR) continue;
    if (inline.always(areEqual(start, load<i32>(field, FIELD_KEY), length))) return field;
  }
  return 0;
}
