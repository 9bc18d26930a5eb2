// The joiner's work for each byte. Every line of a block is written out as the engine will read it if it stays alone,
// without a runtime's wrapping, and is described in a row. src/logs/join/ decides from the rows what belongs together.

import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import {
  FIRST_PATH_STRING,
  HAS_BLANK_TEXT,
  HAS_TEXT,
  INVALID_JSON,
  IS_BLANK,
  IS_MEASURED,
  IS_PART,
  IS_UNREAD,
  MEMBERS_SHIFT,
  NOT_AN_OBJECT,
  READS_JSON,
  SOURCE_STRING,
  STREAM_STRING,
  TAKES_BARE_LINES,
  TIME_STRING,
  UNWRAPS_CRI,
  UNWRAPS_DOCKER,
  WAS_WRAPPED,
} from '../../src/runtime/record-protocol';
import { CR, findByte, LF, OPEN_OBJECT, QUOTE, SPACE, TAB } from '../bytes';
import { allocate, LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { putUnescaped } from '../records/escapes';
import { ITEM_BYTES, itemAt, STRING } from '../records/json';
import { NOT_FOUND, valueAt } from '../records/members';
import { input, inputEnd, readBlock } from '../records/read';
import { LogRecord, RECORD_BYTES, recordAt, records } from '../records/record';
import { isOn, stringLength } from '../records/settings';
import { repairCount } from '../scan/utf8';
import { putAscii, putByte, putBytes, putEscaped } from '../write/output';
import { firstKind } from './first-token';
import {
  contentEnd,
  contentStart,
  isPart,
  NO_STREAM,
  readCri,
  readDocker,
  STREAM_BYTES,
  streamAt,
  timeEnd,
} from './wrapping';

@shared
@unmanaged
class LineRow {
  flags: i32;
  /** In `written`, where LF follows. */
  start: i32;
  end: i32;
  /** A plain line's are in `written`, and a JSON record's in `texts`. */
  textStart: i32;
  textEnd: i32;
  /** Of the member that holds the text, in `written`: the opening quote of its name, that of its value, and its end. */
  memberStart: i32;
  valueStart: i32;
  memberEnd: i32;
  /** The value of the source follows the text. */
  sourceEnd: i32;
  stream: i32;
  /** Of its first token, in the mode `main`. */
  kind: i32;
}

/** What unwrapping may add to a line, besides escapes. */
const ADDED_BYTES = 128;
const LONGEST_ESCAPE = 6;
const ANY_VALUE = -1;

const rows = changetype<List>(memory.data(LIST_BYTES));
const written = changetype<List>(memory.data(LIST_BYTES));
const texts = changetype<List>(memory.data(LIST_BYTES));
/** From the input to its copy that is not repaired: a runtime may have cut a character in two. */
let toUnrepaired = 0;

export function lineRecords(): i32 {
  return changetype<i32>(written);
}

export function lineTexts(): i32 {
  return changetype<i32>(texts);
}

/** In place of `readBlock`. Returns the list of rows, which has one for each record. */
export function describeLines(frameCount: i32): i32 {
  toUnrepaired = isOn(UNWRAPS_CRI | UNWRAPS_DOCKER) ? allocate(inputEnd - input) - input : 0;
  if (toUnrepaired !== 0) memory.copy(input + toUnrepaired, input, inputEnd - input);
  readBlock(frameCount);
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    const row = changetype<LineRow>(rows.push(i32(offsetof<LineRow>())));
    row.flags = record.flags;
    row.start = row.end = written.length;
    row.textStart = row.textEnd = row.sourceEnd = 0;
    row.stream = NO_STREAM;
    if (record.flags & IS_BLANK) continue;
    if (!isOn(READS_JSON)) describeLine(record, row);
    else if (record.fault !== 0 || record.flags & IS_UNREAD) describeUnread(record, row);
    else describeJson(record, row, record.object);
    row.end = written.length;
    store<u8>(written.push(1), LF);
  }
  return changetype<i32>(rows);
}

function describeLine(record: LogRecord, row: LineRow): void {
  let start = record.start;
  let end = record.end;
  if (isOn(UNWRAPS_CRI) && !(record.flags & IS_UNREAD)) {
    row.stream = readCri(start, end);
    if (row.stream !== NO_STREAM) {
      written.end = putCriMembers(written.reserve(ADDED_BYTES), start);
      row.flags |= HAS_TEXT | wrappingFlags() | ((written.length - row.start) << MEMBERS_SHIFT);
      start = contentStart;
      end = contentEnd;
    } else if (byteAt(end - 1) === CR) end--;
  }
  row.textStart = written.length;
  written.append(start + toUnrepaired, end - start);
  row.textEnd = row.sourceEnd = written.length;
  describeText(row, start, end);
}

function describeUnread(record: LogRecord, row: LineRow): void {
  const isBare = isOn(TAKES_BARE_LINES) && (record.fault === INVALID_JSON || record.fault === NOT_AN_OBJECT);
  if (!isBare) {
    written.append(record.frameStart, record.end - record.frameStart);
    return;
  }
  let out = putByte(written.reserve(LONGEST_ESCAPE * (record.end - record.frameStart) + ADDED_BYTES), OPEN_OBJECT);
  row.memberStart = out - written.start;
  out = putValue(row, putAscii(out, '"message":'), record.frameStart, record.end);
  written.end = putAscii(out, '}');
  row.flags |= HAS_TEXT | IS_MEASURED;
  addText(row, record.frameStart, record.end);
}

function describeJson(record: LogRecord, row: LineRow, object: i32): void {
  const hasText = (record.flags & HAS_TEXT) !== 0;
  if (hasText && isWrapped(record, row, object)) {
    row.flags |= wrappingFlags() | IS_MEASURED;
    writeUnwrapped(record, row, object);
    addText(row, contentStart, contentEnd);
    if (repairCount > 0) undoRepairs(record, row);
  } else {
    written.append(record.frameStart, record.end - record.frameStart);
    addText(row, record.textStart, record.textEnd);
    if (hasText) {
      const shift = row.start - record.frameStart;
      row.memberStart = itemAt(record.textItem - ITEM_BYTES).start - 1 + shift;
      row.valueStart = itemAt(record.textItem).start - 1 + shift;
      row.memberEnd = itemAt(record.textItem).end + 1 + shift;
    }
  }
  if (stringLength(SOURCE_STRING) > 0) addSource(row, valueAt(object, SOURCE_STRING, ANY_VALUE));
}

function isWrapped(record: LogRecord, row: LineRow, object: i32): bool {
  if (isOn(UNWRAPS_CRI)) {
    row.stream = readCri(record.textStart, record.textEnd);
    return row.stream !== NO_STREAM;
  }
  if (!isOn(UNWRAPS_DOCKER) || valueAt(object, FIRST_PATH_STRING, STRING) !== record.textItem) return false;
  const stream = valueAt(object, STREAM_STRING, STRING);
  if (stream !== NOT_FOUND) row.stream = streamAt(itemAt(stream).start);
  readDocker(record.textStart, record.textEnd);
  return true;
}

function wrappingFlags(): i32 {
  return WAS_WRAPPED | (isPart ? IS_PART : 0);
}

function putCriMembers(start: i32, time: i32): i32 {
  let out = putBytes(putAscii(start, '"time":"'), time, timeEnd - time);
  out = putBytes(putAscii(out, '","stream":"'), timeEnd + 1, STREAM_BYTES);
  return putAscii(out, '",');
}

function writeUnwrapped(record: LogRecord, row: LineRow, object: i32): void {
  const text = itemAt(record.textItem);
  const member = itemAt(record.textItem - ITEM_BYTES).start - 1;
  let out = putByte(written.reserve(LONGEST_ESCAPE * (record.end - record.start) + ADDED_BYTES), OPEN_OBJECT);
  let first = 0;
  let second = 0;
  if (isOn(UNWRAPS_CRI)) {
    out = putCriMembers(out, record.textStart);
    first = nameOf(valueAt(object, TIME_STRING, ANY_VALUE));
    second = nameOf(valueAt(object, STREAM_STRING, ANY_VALUE));
  }
  out = putRenaming(out, record.start + 1, member, min(first, second), max(first, second));
  row.memberStart = out - written.start;
  out = putValue(row, putBytes(out, member, text.start - 1 - member), contentStart, contentEnd);
  written.end = putRenaming(out, text.end + 1, record.end, min(first, second), max(first, second));
}

function nameOf(value: i32): i32 {
  return value === NOT_FOUND ? 0 : itemAt(value - ITEM_BYTES).start;
}

/** Copies JSON. The names that start at `first` and `second` make way for the runtime's: time becomes outer_time. */
function putRenaming(start: i32, from: i32, to: i32, first: i32, second: i32): i32 {
  if (first >= from && first < to)
    return putRenaming(putAscii(putBytes(start, from, first - from), 'outer_'), first, to, second, 0);
  return second === 0 ? putBytes(start, from, to - from) : putRenaming(start, from, to, second, 0);
}

function putValue(row: LineRow, start: i32, from: i32, to: i32): i32 {
  row.valueStart = start - written.start;
  let out = putByte(start, QUOTE);
  // An invalid byte stays one, so that the engine warns of it.
  let at = from;
  for (let invalid = findByte(at, to, INVALID_BYTE); invalid < to; invalid = findByte(at, to, INVALID_BYTE)) {
    out = putByte(putEscaped(out, at, invalid), INVALID_BYTE);
    at = invalid + 1;
  }
  out = putByte(putEscaped(out, at, to), QUOTE);
  row.memberEnd = out - written.start;
  return out;
}

function addText(row: LineRow, start: i32, end: i32): void {
  row.textStart = texts.length;
  texts.append(start, end - start);
  row.textEnd = row.sourceEnd = texts.length;
  describeText(row, start, end);
}

/** Repairs keep every offset, so the text is where it was in the repaired one. */
function undoRepairs(record: LogRecord, row: LineRow): void {
  const item = itemAt(record.textItem);
  const whole = texts.reserve(item.end - item.start);
  putUnescaped(whole, item.start + toUnrepaired, item.end + toUnrepaired);
  memory.copy(texts.start + row.textStart, whole + contentStart - record.textStart, row.textEnd - row.textStart);
}

/** A string counts without its escapes, and after a quote that tells "1" from 1. */
function addSource(row: LineRow, value: i32): void {
  if (value === NOT_FOUND) return;
  const item = itemAt(value);
  if (item.flags & STRING)
    texts.end = putUnescaped(putByte(texts.reserve(item.end - item.start + 1), QUOTE), item.start, item.end);
  else texts.append(item.start, item.end - item.start);
  row.sourceEnd = texts.length;
}

function describeText(row: LineRow, start: i32, end: i32): void {
  row.kind = firstKind(0, start, end);
  let at = start;
  while (at < end && (byteAt(at) === SPACE || byteAt(at) === TAB || byteAt(at) === LF || byteAt(at) === CR)) at++;
  if (at === end) row.flags |= HAS_BLANK_TEXT;
}
