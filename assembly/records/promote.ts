// Makes a line that spells a JSON object that record. What a runtime has put around it becomes the record's prefix:
//
//     {"log":"{\"level\":50}","stream":"stdout","tag":"a"}     "stream":"stdout",{"level":50,"tag":"a"}
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  HAS_AMBIGUOUS_TEXT,
  HAS_LINE_ENDS,
  HAS_TARGET,
  HAS_TEXT,
  IS_JOINED,
  IS_PROMOTED,
  READS_JSON,
  REDACTS,
  STREAM_STRING,
  TIME_STRING,
  WAS_WRAPPED,
} from '../../src/runtime/record-protocol';
import { CLOSE_OBJECT, COMMA, findByte, OPEN_OBJECT, QUOTE } from '../bytes';
import { isTime, NO_STREAM, STREAM_BYTES, streamAt } from '../join/wrapping';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { putAscii, putByte, putBytes } from '../write/output';
import { putUnescaped } from './escapes';
import { ITEM_BYTES, itemAt, items, readValue, STRING, skipSpace } from './json';
import { NOT_FOUND, valueAt, valueNamed } from './members';
import { LogRecord } from './record';
import { isOn, mostValues } from './settings';

const inner = changetype<List>(memory.data(LIST_BYTES));
const merged = changetype<List>(memory.data(LIST_BYTES));

/** Returns whether the record is now to be read as JSON. `redact` would then see less of it, so it stays a line. */
export function promote(record: LogRecord): bool {
  if (!isOn(READS_JSON)) {
    if (byteAt(record.start) !== OPEN_OBJECT || isOn(REDACTS)) return false;
    const length = items.length;
    const isObject = objectIn(record.start, record.end) !== NOT_FOUND;
    items.cutTo(length);
    if (!isObject) return false;
  } else if (isOn(REDACTS) || !unwrap(record)) return false;
  record.flags = (record.flags & ~(HAS_TEXT | HAS_AMBIGUOUS_TEXT | HAS_TARGET | HAS_LINE_ENDS)) | IS_PROMOTED;
  return true;
}

/** Lists the object that fills this stretch, and returns its item or NOT_FOUND. */
export function objectIn(start: i32, end: i32): i32 {
  if (start === end || byteAt(start) !== OPEN_OBJECT) return NOT_FOUND;
  const object = items.length;
  const following = byteAt(end);
  store<u8>(end, EDGE_BYTE);
  const valueEnd = readValue(start, 0, 0, object + ITEM_BYTES * mostValues, false);
  const isWhole = valueEnd !== 0 && skipSpace(valueEnd) === end && items.length <= object + ITEM_BYTES * mostValues;
  store<u8>(end, following);
  if (!isWhole) items.cutTo(object);
  return isWhole ? object : NOT_FOUND;
}

/** In place, since masks are handed out by their addresses. */
function unwrap(record: LogRecord): bool {
  if ((record.flags & (WAS_WRAPPED | HAS_TEXT | IS_JOINED)) !== (WAS_WRAPPED | HAS_TEXT)) return false;
  const text = itemAt(record.textItem);
  if (byteAt(text.start) !== OPEN_OBJECT || record.prefixEnd > record.frameStart) return false;
  inner.cutTo(0);
  inner.end = putUnescaped(inner.reserve(text.end - text.start + 1), text.start, text.end);
  const object = objectIn(inner.start, inner.end);
  if (object === NOT_FOUND) return false;
  const prefixBytes = merge(record, object);
  const fits = prefixBytes >= 0 && merged.length <= record.end - record.frameStart;
  items.cutTo(fits ? record.object : object);
  if (!fits) return false;
  memory.copy(record.frameStart, merged.start, merged.length);
  record.start = record.prefixEnd = record.frameStart + prefixBytes;
  record.end = record.frameStart + merged.length;
  return true;
}

/** Returns the length of the prefix, or -1 if the text is no member of the record itself. */
function merge(record: LogRecord, object: i32): i32 {
  // No search sees the prefix, so it takes only what can hold no secret.
  let time = valueAt(record.object, TIME_STRING, STRING);
  let stream = valueAt(record.object, STREAM_STRING, STRING);
  if (time !== NOT_FOUND && !isTime(itemAt(time).start, itemAt(time).end)) time = NOT_FOUND;
  if (stream !== NOT_FOUND && !isStream(itemAt(stream).start, itemAt(stream).end)) stream = NOT_FOUND;
  merged.cutTo(0);
  let out = merged.reserve(4 * (record.end - record.start));
  if (time !== NOT_FOUND) out = putByte(putMember(out, time, NOT_FOUND), COMMA);
  if (stream !== NOT_FOUND) out = putByte(putMember(out, stream, NOT_FOUND), COMMA);
  const prefixBytes = out - merged.start;
  out = putBytes(out, inner.start, itemAt(object).end - 1 - inner.start);
  let isEmpty = itemAt(object).next === object + ITEM_BYTES;
  let hasText = false;
  for (
    let value = record.object + 2 * ITEM_BYTES;
    value < itemAt(record.object).next;
    value = itemAt(value).next + ITEM_BYTES
  ) {
    hasText = hasText || value === record.textItem;
    if (value === time || value === stream || value === record.textItem) continue;
    out = putMember(isEmpty ? out : putByte(out, COMMA), value, object);
    isEmpty = false;
  }
  merged.end = putByte(out, CLOSE_OBJECT);
  return hasText ? prefixBytes : -1;
}

function isStream(start: i32, end: i32): bool {
  return end - start === STREAM_BYTES && streamAt(start) !== NO_STREAM;
}

function putMember(out: i32, value: i32, rival: i32): i32 {
  const name = itemAt(value - ITEM_BYTES);
  return putYielding(out, name.start, name.end, itemAt(value).end + i32((itemAt(value).flags & STRING) !== 0), rival);
}

/** A member of the wrapping makes way for one of the object: time becomes outer_time. */
function putYielding(start: i32, name: i32, nameEnd: i32, end: i32, rival: i32): i32 {
  const isTaken = rival !== NOT_FOUND && valueNamed(rival, name, nameEnd - name) !== NOT_FOUND;
  return putBytes(putAscii(start, isTaken ? '"outer_' : '"'), name, end - name);
}

/** The values in a prefix are strings without escapes. */
export function putPromotedPrefix(start: i32, from: i32, end: i32, object: i32): i32 {
  let out = start;
  for (let at = from; at < end; ) {
    const nameEnd = findByte(at + 1, end, QUOTE);
    const next = findByte(findByte(findByte(nameEnd + 1, end, QUOTE) + 1, end, QUOTE), end, COMMA) + 1;
    out = putYielding(out, at + 1, nameEnd, next, object);
    at = next;
  }
  return out;
}
