// The stretches of a block's texts that its records' variables and fields are.
import { FIELD_FIRST_SPAN, FIELD_LAST_SPAN } from '../../src/compiler/tables/layout';
import { LIST_BYTES, List } from '../lists';

/** Offsets in the text buffer; or once the record is masked, in its masked text. */
@unmanaged
export class Span {
  start: i32;
  end: i32;
}

@unmanaged
export class FieldSpan extends Span {
  /** The address of the field's record in the tables. */
  field: i32;
  /** The writer's link to the next span of the same field. */
  next: i32;
}

export function fieldSpanAt(address: i32): FieldSpan {
  return changetype<FieldSpan>(address);
}

/**
 * Adds a span to the list of its field, whose head is kept in the field's own record in the tables. A writer must set
 * FIELD_FIRST_SPAN back to 0 once it has written the field, or the next record would add to the same list.
 */
export function chainSpan(field: i32, span: i32): void {
  fieldSpanAt(span).next = 0;
  if (load<i32>(field, FIELD_FIRST_SPAN) === 0) store<i32>(field, span, FIELD_FIRST_SPAN);
  else fieldSpanAt(load<i32>(field, FIELD_LAST_SPAN)).next = span;
  store<i32>(field, span, FIELD_LAST_SPAN);
}

export const VARIABLE_BYTES = 8;
export const FIELD_SPAN_BYTES = 16;
export const variables = changetype<List>(memory.data(LIST_BYTES));
export const fields = changetype<List>(memory.data(LIST_BYTES));

/** The addresses of the spans of the record whose values are being read. */
export let shownSpans = 0;
export let shownSpansEnd = 0;

export function showSpans(first: i32, end: i32): void {
  shownSpans = first;
  shownSpansEnd = end;
}
