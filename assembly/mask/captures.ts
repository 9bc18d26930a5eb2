// Masks what a group of grok has captured, or what a column holds, whatever it looks like.
import { HAS_TEXT } from '../../src/runtime/record-protocol';
import { itemAt } from '../records/json';
import { RECORD_BYTES, recordAt, records } from '../records/record';
import { FIELD_SPAN_BYTES, fieldSpanAt, fields } from '../records/spans';
import { textStart } from '../scan/text';
import { addMask } from './matches';

/** Adds a mask for that field of each record. Comes after the view is built. */
export function maskCaptures(field: i32, wanted: i32, rank: i32): void {
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    if (!(record.flags & HAS_TEXT)) continue;
    // A text is the same in the view as in the text buffer.
    const shift = textStart + itemAt(record.textItem).view - (record.textStart - textStart);
    for (let at = record.firstField; at < record.fieldsEnd; at += FIELD_SPAN_BYTES) {
      const span = fieldSpanAt(fields.start + at);
      if (span.field === field && span.start < span.end) addMask(wanted, rank, span.start + shift, span.end + shift);
    }
  }
}
