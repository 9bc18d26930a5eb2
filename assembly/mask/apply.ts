// Puts one record's masks in its JSON and in its text. The spans that were found in the clear text are carried over to
// the masked one, rather than found again, so that masking a variable changes no template.
import {
  BY_REDACT,
  HAS_HIDDEN_TEXT,
  HAS_TEXT,
  HASHES,
  IS_PLAIN_LINE,
  MASKED_TOO_LONG,
  SPANS_TOO_LONG,
  TOO_MANY_SPANS,
} from '../../src/runtime/record-protocol';
import { BACKSLASH, COLON, GREATER_THAN, LESS_THAN, QUOTE } from '../bytes';
import { digest } from '../host';
import { LIST_BYTES, List, lastAtMost } from '../lists';
import { itemAt } from '../records/json';
import { LogRecord, setFault } from '../records/record';
import {
  isOn,
  labelString,
  mostFieldBytes,
  mostRecordBytes,
  mostSpans,
  needsTexts,
  stringLength,
  stringStart,
} from '../records/settings';
import { showText } from '../records/shown-text';
import { FIELD_SPAN_BYTES, fields, Span, VARIABLE_BYTES, variables } from '../records/spans';
import { textStart } from '../scan/text';
import { putByte, putBytes, putEscaped } from '../write/output';
import { copyMask, MASK_BYTES, Mask, maskAt, masks, mergeOverlapping, sortMasks } from './masks';
import { offsetIn } from './view';

const HASH_DIGITS = 16;

export const maskedJson = changetype<List>(memory.data(LIST_BYTES));
export const maskedText = changetype<List>(memory.data(LIST_BYTES));
/** The masks that touch the record's text. They may overlap until `maskText`. */
export const textMasks = changetype<List>(memory.data(LIST_BYTES));
let tallies = 0;

/** From now on, each label's masks are counted in a 32-bit word from this address on. */
export function tallyAt(address: i32): void {
  tallies = address;
}

export function tallyMasks(record: LogRecord): void {
  for (let address = masks.start + record.firstMask; address < masks.start + record.masksEnd; address += MASK_BYTES) {
    const tally = tallies + 4 * maskAt(address).label;
    store<i32>(tally, load<i32>(tally) + 1);
  }
}

/** Merges the record's masks, lists those in its text, and sets a fault if they would take it beyond a limit. */
export function prepareMasks(record: LogRecord): void {
  const first = masks.start + record.firstMask;
  const end = masks.start + record.masksEnd;
  textMasks.cutTo(0);
  const showsText = (record.flags & (needsTexts() ? HAS_TEXT | IS_PLAIN_LINE : IS_PLAIN_LINE)) !== 0;
  for (let address = first; address < end && showsText; address += MASK_BYTES) addTextMask(record, maskAt(address));
  const mergedEnd = mergeOverlapping(first, end);
  record.masksEnd = mergedEnd - masks.start;
  if ((mergedEnd - first) / MASK_BYTES > mostSpans) setFault(record, TOO_MANY_SPANS);

  let length = i64(record.end - record.start);
  for (let address = first; address < mergedEnd; address += MASK_BYTES)
    length += replacementBytes(maskAt(address)) - (maskAt(address).end - maskAt(address).start);
  if (length > 2 * i64(mostRecordBytes)) setFault(record, MASKED_TOO_LONG);
}

function addTextMask(record: LogRecord, mask: Mask): void {
  const text = itemAt(record.textItem);
  if (mask.end < text.start || mask.start > text.end) return;
  if (mask.start < text.start) record.flags |= HAS_HIDDEN_TEXT;
  const address = textMasks.push(MASK_BYTES);
  copyMask(address, changetype<i32>(mask));
  const own = maskAt(address);
  own.start = offsetIn(text, max(mask.start, text.start));
  own.end = offsetIn(text, min(mask.end, text.end));
  own.quoting = max(mask.quoting - 1, 0);
}

export function textMaskList(): i32 {
  return changetype<i32>(textMasks);
}

export function maskedTextList(): i32 {
  return changetype<i32>(maskedText);
}

/** Adds to `maskedJson` a stretch of the record that cuts no mask. */
export function maskJson(record: LogRecord, from: i32, to: i32): void {
  let at = from;
  for (let address = masks.start + record.firstMask; address < masks.start + record.masksEnd; address += MASK_BYTES) {
    const mask = maskAt(address);
    if (mask.start < from || mask.end > to) continue;
    maskedJson.append(at, mask.start - at);
    appendReplacement(maskedJson, mask, true);
    at = mask.end;
  }
  maskedJson.append(at, to - at);
}

/** Makes the masked text the one that is written. Returns false if the record has outgrown a limit. */
export function maskText(record: LogRecord): bool {
  if (textMasks.length === 0) {
    showText(record.textStart, record.textEnd, textStart);
    return true;
  }
  sortMasks(textMasks);
  textMasks.end = mergeOverlapping(textMasks.start, textMasks.end);
  let at = 0;
  maskedText.cutTo(0);
  for (let address = textMasks.start; address < textMasks.end && record.fault === 0; address += MASK_BYTES) {
    const mask = maskAt(address);
    maskedText.append(record.textStart + at, mask.start - at);
    mask.newStart = maskedText.length;
    appendReplacement(maskedText, mask, false);
    mask.newEnd = maskedText.length;
    at = mask.end;
    if (mask.newEnd > 2 * mostRecordBytes) setFault(record, MASKED_TOO_LONG);
  }
  if (record.fault !== 0) return false;
  maskedText.append(record.textStart + at, record.textEnd - record.textStart - at);
  if (maskedText.length > 2 * mostRecordBytes) setFault(record, MASKED_TOO_LONG);
  moveSpans(record);
  showText(maskedText.start, maskedText.end, maskedText.start);
  return record.fault === 0;
}

/** Whether a mask touches this stretch of the record's JSON, or of its clear text. */
export function isMaskedAt(record: LogRecord, start: i32, end: i32): bool {
  const isInText = start >= record.textStart && start < record.textEnd;
  const base = isInText ? record.textStart : 0;
  const last = isInText ? textMasks.end : masks.start + record.masksEnd;
  for (let address = isInText ? textMasks.start : masks.start + record.firstMask; address < last; address += MASK_BYTES)
    if (base + maskAt(address).start < end && base + maskAt(address).end > start) return true;
  return false;
}

function isHashed(mask: Mask): bool {
  return isOn(HASHES) && !(mask.flags & BY_REDACT);
}

/** For a `quoting` of 0, 1, 2 and 3, that is 0, 1, 2 and 4: see `putQuote`. */
function quoteBytes(mask: Mask): i32 {
  return (1 << mask.quoting) >> 1;
}

function replacementBytes(mask: Mask): i32 {
  return stringLength(labelString(mask.label)) + 2 + 2 * quoteBytes(mask) + (isHashed(mask) ? 1 + HASH_DIGITS : 0);
}

/** <EMAIL>, <EMAIL:…>, or in place of a number "<CARD>". */
function appendReplacement(list: List, mask: Mask, isInJson: bool): void {
  const name = stringStart(labelString(mask.label));
  const nameBytes = stringLength(labelString(mask.label));
  let out = putByte(putQuote(list.reserve(6 * replacementBytes(mask)), quoteBytes(mask)), LESS_THAN);
  out = isInJson ? putEscaped(out, name, name + nameBytes) : putBytes(out, name, nameBytes);
  if (isHashed(mask)) {
    digest(mask.text, mask.textBytes, putByte(out, COLON));
    out += 1 + HASH_DIGITS;
  }
  list.end = putQuote(putByte(out, GREATER_THAN), quoteBytes(mask));
}

/** Each string that a quote is spelled out in doubles its length: " then \" then \\\". */
function putQuote(out: i32, bytes: i32): i32 {
  if (bytes === 0) return out;
  memory.fill(out, u8(BACKSLASH), bytes - 1);
  return putByte(out + bytes - 1, QUOTE);
}

function moveSpans(record: LogRecord): void {
  const base = record.textStart - textStart;
  const first = variables.start + record.firstVariable;
  let out = first;
  for (let address = first; address < variables.start + record.variablesEnd; address += VARIABLE_BYTES) {
    const span = changetype<Span>(address);
    const last = changetype<Span>(out - VARIABLE_BYTES);
    moveSpan(span, base);
    // Variables that share a mask become one.
    if (out > first && span.start < last.end) {
      last.end = span.end;
      continue;
    }
    store<i64>(out, load<i64>(address));
    out += VARIABLE_BYTES;
  }
  record.variablesEnd = out - variables.start;

  let fieldBytes: i64 = 0;
  for (
    let address = fields.start + record.firstField;
    address < fields.start + record.fieldsEnd;
    address += FIELD_SPAN_BYTES
  ) {
    const span = changetype<Span>(address);
    moveSpan(span, base);
    fieldBytes += span.end - span.start;
  }
  if (fieldBytes > mostFieldBytes) setFault(record, SPANS_TOO_LONG);
}

function moveSpan(span: Span, base: i32): void {
  span.start = movedOffset(span.start - base, false);
  span.end = movedOffset(span.end - base, true);
}

/** An offset in the clear text, in the masked one. One inside a mask moves to the mask's start or end. */
export function movedOffset(offset: i32, isEnd: bool): i32 {
  const address = lastAtMost(textMasks.start, textMasks.end, MASK_BYTES, offsetof<Mask>('start'), offset - 1);
  if (address < textMasks.start) return offset;
  const mask = maskAt(address);
  if (offset >= mask.end) return offset + mask.newEnd - mask.end;
  return isEnd ? mask.newEnd : mask.newStart;
}
