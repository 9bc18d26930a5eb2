// Writes a record's text and the members of its `lex` as JSON.
import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import { FIELD_FIRST_SPAN, FIELD_LAST_SPAN, FIELD_NAME, FIELD_NAME_BYTES } from '../../src/compiler/tables/layout';
import { HAS_INVALID_BYTES, WRITES_FIELDS, WRITES_TEMPLATE } from '../../src/runtime/record-protocol';
import { CLOSE_ARRAY, CLOSE_OBJECT, COMMA, lanesWith, OPEN_ARRAY, QUOTE } from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import {
  isFull,
  needEscapes,
  putAscii,
  putByte,
  putBytes,
  putEscaped,
  putLongBytes,
  putLongText,
  putReplacement,
  TEXT_SLICE,
} from '../write/output';
import { hash64 } from './hash';
import { LogRecord } from './record';
import { isOn } from './settings';
import { FIELD_SPAN_BYTES, FieldSpan, fields, Span, VARIABLE_BYTES, variables } from './spans';

const PLACEHOLDER_BYTES = 3;
/** The text's own spelling of a placeholder, as a little-endian word has it. */
const PLACEHOLDER = 0x3e2a3c;

const template = changetype<List>(memory.data(LIST_BYTES));

/** The text to write, masked or not, and the address that its spans count from. */
export let shownStart = 0;
export let shownEnd = 0;
let spanBase = 0;
/** Even its template fits in the slack of the output buffer, with every byte escaped. */
let isShort = false;
/** The text is short, and no part of it needs an escape. */
let isPlain = false;
let mayHavePlaceholder = false;

export function showText(start: i32, end: i32, base: i32): void {
  shownStart = start;
  shownEnd = end;
  spanBase = base;
  let special = 0;
  let stars = 0;
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const inside = (1 << min(end - at, 16)) - 1;
    special |= inline.always(needEscapes(bytes)) & inside;
    stars |= i8x16.bitmask(lanesWith(bytes, 0x2a)) & inside;
  }
  isShort = end - start < TEXT_SLICE / PLACEHOLDER_BYTES;
  isPlain = isShort && special === 0;
  mayHavePlaceholder = stars !== 0;
}

/** A part of the text, or its template, as the inside of a JSON string. */
export function putText(out: i32, from: i32, to: i32): i32 {
  if (!isShort || isFull(out)) return putLongText(out, from, to);
  return isPlain ? inline.always(putBytes(out, from, to - from)) : inline.always(putEscaped(out, from, to));
}

/** Members with commas between them, and no braces. */
export function putLexMembers(start: i32, record: LogRecord): i32 {
  let out = start;
  if (isOn(WRITES_FIELDS)) out = putFields(out, fields.start + record.firstField, fields.start + record.fieldsEnd);
  if (!isOn(WRITES_TEMPLATE)) return out;
  if (isOn(WRITES_FIELDS)) out = putByte(out, COMMA);
  const first = variables.start + record.firstVariable;
  const end = variables.start + record.variablesEnd;
  return putVariables(putTemplate(out, first, end, (record.flags & HAS_INVALID_BYTES) !== 0), first, end);
}

function startOf(span: i32): i32 {
  return spanBase + changetype<Span>(span).start;
}

function endOf(span: i32): i32 {
  return spanBase + changetype<Span>(span).end;
}

/** With the comma that follows it. */
function putItem(out: i32, from: i32, to: i32): i32 {
  const end = inline.always(putText(putByte(out, QUOTE), from, to));
  store<u16>(end, QUOTE | (COMMA << 8));
  return end + 2;
}

/** Each item has been followed by a comma, and the bracket takes the place of the last. */
function putClosing(out: i32, bracket: i32): i32 {
  return putByte(out - i32(byteAt(out - 1) === COMMA), bracket);
}

function putFields(start: i32, firstSpan: i32, spansEnd: i32): i32 {
  // First chain the spans of each field, so that a name that repeats can be written once.
  for (let address = firstSpan; address < spansEnd; address += FIELD_SPAN_BYTES) {
    const field = changetype<FieldSpan>(address).field;
    changetype<FieldSpan>(address).next = 0;
    if (load<i32>(field, FIELD_FIRST_SPAN) === 0) store<i32>(field, address, FIELD_FIRST_SPAN);
    else changetype<FieldSpan>(load<i32>(field, FIELD_LAST_SPAN)).next = address;
    store<i32>(field, address, FIELD_LAST_SPAN);
  }
  let out = inline.always(putAscii(start, '"fields":{'));
  for (let first = firstSpan; first < spansEnd; first += FIELD_SPAN_BYTES) {
    const field = changetype<FieldSpan>(first).field;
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

function putHex(out: i32, value: u64): i32 {
  const bytes = i64x2.splat(bswap<u64>(value));
  const high = i8x16.shr_u(bytes, 4);
  const low = v128.and(bytes, i8x16.splat(15));
  inline.always(putAscii(out, '0123456789abcdef'));
  v128.store(
    out,
    i8x16.swizzle(v128.load(out), i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23)),
  );
  return out + 16;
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
