// Writes a scanned record's text and the members of its `lex` as JSON.
import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import { FIELD_FIRST_SPAN, FIELD_LAST_SPAN, FIELD_NAME, FIELD_NAME_BYTES } from '../../src/compiler/tables/layout';
import {
  SPAN_END,
  SPAN_NEXT,
  SPAN_START,
  SPAN_VARIABLE,
  WRITE_FIELDS,
  WRITE_TEMPLATE,
} from '../../src/runtime/protocol';
import { byteAt, ensureMemory } from '../memory';
import { invalidByteCount, textEnd, textStart } from '../scan/text';
import { outputEnd, putAscii, putByte, putBytes, putLongText, putReplacement, setOutputEnd } from '../write/output';
import { hash64 } from './hash';
import { spanAt, spanCount } from './record-spans';

const COMMA = 0x2c;
const QUOTE = 0x22;
const PLACEHOLDER_BYTES = 3;

/** The inside of a JSON string. */
export function writeRecordText(): void {
  setOutputEnd(putLongText(outputEnd, textStart, textEnd));
}

/** Members with commas between them, and no braces. */
export function writeLexMembers(members: i32): void {
  let out = outputEnd;
  if (members & WRITE_FIELDS) out = putFields(out);
  if (members === (WRITE_FIELDS | WRITE_TEMPLATE)) out = putByte(out, COMMA);
  if (members & WRITE_TEMPLATE) out = putVariables(putTemplate(out));
  setOutputEnd(out);
}

function startOf(span: i32): i32 {
  return textStart + load<i32>(span, SPAN_START);
}

function endOf(span: i32): i32 {
  return textStart + load<i32>(span, SPAN_END);
}

function putString(out: i32, from: i32, to: i32): i32 {
  return putByte(inline.always(putLongText(putByte(out, QUOTE), from, to)), QUOTE);
}

/** Each item has been followed by a comma, and the bracket takes the place of the last. */
function putClosing(out: i32, bracket: i32): i32 {
  return putByte(out - i32(byteAt(out - 1) === COMMA), bracket);
}

function putFields(start: i32): i32 {
  // First chain the spans of each field, so that a name that repeats can be written once.
  for (let index = 0; index < spanCount; index++) {
    const span = spanAt(index);
    const field = load<i32>(span);
    if (field <= SPAN_VARIABLE) continue;
    store<i32>(span, 0, SPAN_NEXT);
    if (load<i32>(field, FIELD_FIRST_SPAN) === 0) store<i32>(field, span, FIELD_FIRST_SPAN);
    else store<i32>(load<i32>(field, FIELD_LAST_SPAN), span, SPAN_NEXT);
    store<i32>(field, span, FIELD_LAST_SPAN);
  }
  let out = putAscii(start, '"fields":{');
  for (let index = 0; index < spanCount; index++) {
    const first = spanAt(index);
    const field = load<i32>(first);
    if (field <= SPAN_VARIABLE || load<i32>(field, FIELD_FIRST_SPAN) !== first) continue;
    store<i32>(field, 0, FIELD_FIRST_SPAN);
    const name = load<i32>(field, FIELD_NAME);
    const repeats = load<i32>(first, SPAN_NEXT) !== 0;
    out = putByte(putString(out, name, name + load<i32>(field, FIELD_NAME_BYTES)), 0x3a);
    if (repeats) out = putByte(out, 0x5b);
    for (let span = first; span !== 0; span = load<i32>(span, SPAN_NEXT)) {
      out = putByte(putString(out, startOf(span), endOf(span)), COMMA);
    }
    if (repeats) out = putByte(putClosing(out, 0x5d), COMMA);
  }
  return putClosing(out, 0x7d);
}

/** The template is put together behind the spans, to be hashed as it is and then escaped. */
function putTemplate(start: i32): i32 {
  const template = spanAt(spanCount);
  ensureMemory(template + PLACEHOLDER_BYTES * (textEnd - textStart) + 32);
  const hasInvalidBytes = invalidByteCount() > 0;
  let end = template;
  let at = textStart;
  for (let index = 0; index < spanCount; index++) {
    const span = spanAt(index);
    if (load<i32>(span) !== SPAN_VARIABLE) continue;
    end = putAscii(inline.always(putFixedText(end, at, startOf(span), hasInvalidBytes)), '<*>');
    at = endOf(span);
  }
  end = putFixedText(end, at, textEnd, hasInvalidBytes);

  const out = putString(putAscii(start, '"template":'), template, end);
  return putByte(putHex(putAscii(out, ',"templateId":"'), hash64(template, end - template)), QUOTE);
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
  putAscii(out, '0123456789abcdef');
  v128.store(
    out,
    i8x16.swizzle(v128.load(out), i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23)),
  );
  return out + 16;
}

// A "<*>" that the text itself holds counts as a variable, or the template could not be filled in again.
function putVariables(start: i32): i32 {
  let out = putAscii(start, ',"variables":[');
  let literal = findPlaceholder(textStart);
  for (let index = 0; index <= spanCount; index++) {
    const span = spanAt(index);
    if (index < spanCount && load<i32>(span) !== SPAN_VARIABLE) continue;
    const fixedEnd = index < spanCount ? startOf(span) : textEnd;
    for (; literal + PLACEHOLDER_BYTES <= fixedEnd; literal = findPlaceholder(literal + 1)) {
      out = putByte(putString(out, literal, literal + PLACEHOLDER_BYTES), COMMA);
    }
    if (index === spanCount) break;
    out = putByte(inline.always(putString(out, fixedEnd, endOf(span))), COMMA);
    if (literal < endOf(span)) literal = findPlaceholder(endOf(span));
  }
  return putClosing(out, 0x5d);
}

/** The next "<*>" in the text, or a place at or after its end. */
function findPlaceholder(from: i32): i32 {
  let at = from;
  for (; at < textEnd; at += 16) {
    const opens = v128.and(i8x16.eq(v128.load(at), i8x16.splat(0x3c)), i8x16.eq(v128.load(at, 1), i8x16.splat(0x2a)));
    const found = i8x16.bitmask(v128.and(opens, i8x16.eq(v128.load(at, 2), i8x16.splat(0x3e))));
    if (found !== 0) return at + ctz(found);
  }
  return at;
}
