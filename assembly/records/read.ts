// The first stage: cuts a block into records, and lays their texts side by side in the text buffer, each followed by
// EDGE_BYTE. To the scanner the block is then one text, which the lanes walk like any other.
import { EDGE_BYTE, INVALID_BYTE } from '../../src/compiler/automata/bytes';
import {
  HAS_INVALID_BYTES,
  HAS_LINE_ENDS,
  HAS_TEXT,
  INVALID_JSON,
  IS_BLANK,
  IS_GIVEN_UP,
  IS_JOINED,
  IS_MEASURED,
  IS_OBJECT,
  IS_PLAIN_LINE,
  IS_UNREAD,
  MASKS,
  MEMBERS_SHIFT,
  NOT_AN_OBJECT,
  READS_JSON,
  READS_OBJECTS,
  READS_STAMPS,
  REDACTS,
  TOO_LONG,
  TOO_MANY_VALUES,
  UNWRAPS_CRI,
} from '../../src/runtime/record-protocol';
import { CLOSE_OBJECT, CR, findByte, LF, lanesWith, OPEN_OBJECT, SPACE, TAB } from '../bytes';
import { allocate, resetLists } from '../lists';
import { byteAt } from '../memory';
import { restart } from '../scan/scan';
import { trailEnd } from '../scan/scratch';
import { receiveTexts, textStart } from '../scan/text';
import { characterLength, repairCount, repairUtf8 } from '../scan/utf8';
import { putBytes } from '../write/output';
import { putUnescaped } from './escapes';
import { addItem, hasLineEnds, IS_CUT_OFF, IS_TEXT, ITEM_BYTES, itemAt, items, readValue, STRING } from './json';
import { findMembers } from './members';
import { promote } from './promote';
import { addRecord, FRAME_BYTES, Frame, isJson, LogRecord, RECORD_BYTES, recordAt, records, setFault } from './record';
import { isOn, mostRecordBytes, mostValues, needsTexts } from './settings';

/** A record that the host has measured may since have gained escapes, or U+FFFD for its invalid bytes. */
const MOST_GROWTH = 3;

export let input = 0;
export let inputEnd = 0;
let frames = 0;

/** Returns the address for the block's bytes. */
export function beginBlock(bytes: i32, frameCount: i32): i32 {
  restart(bytes + frameCount + 64);
  resetLists(trailEnd());
  frames = allocate(FRAME_BYTES * frameCount);
  input = allocate(bytes);
  inputEnd = input + bytes;
  // The repair of UTF-8 looks at the bytes before its text.
  store<u64>(input - 8, 0);
  return input;
}

export function framesAddress(): i32 {
  return frames;
}

/** Without frames from the host, the block is lines. */
export function readBlock(frameCount: i32): void {
  repairUtf8(input, inputEnd, true);
  if (frameCount === 0) frameLines();
  for (let index = 0; index < frameCount; index++) {
    const frame = changetype<Frame>(frames + FRAME_BYTES * index);
    const flags = frame.flags;
    const record = addRecord(input + frame.start, input + frame.end, flags & ((1 << MEMBERS_SHIFT) - 1));
    record.prefixEnd = record.start += flags >> MEMBERS_SHIFT;
  }

  let out = textStart;
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    if (repairCount > 0 && findByte(record.start, record.end, INVALID_BYTE) < record.end)
      record.flags |= HAS_INVALID_BYTES;
    if (isOn(READS_STAMPS) && !(record.flags & IS_UNREAD))
      record.prefixEnd = record.start = findByte(record.start, record.end, OPEN_OBJECT);
    const mostBytes = record.flags & IS_MEASURED ? MOST_GROWTH * mostRecordBytes : mostRecordBytes;
    if (record.end - record.start > mostBytes || record.flags & IS_GIVEN_UP) record.fault = TOO_LONG;
    if (record.flags & IS_UNREAD) continue;
    if (isOn(READS_JSON)) readJson(record);
    if (isOn(READS_OBJECTS) && record.fault === 0 && promote(record)) readJson(record);
    else if (!isOn(READS_JSON) && record.fault === 0) readLine(record);
    if (!(record.flags & HAS_TEXT) || !needsTexts()) continue;

    record.textStart = out;
    if (isJson(record)) out = putUnescaped(out, itemAt(record.textItem).start, itemAt(record.textItem).end);
    else out = putBytes(out, record.start, record.end - record.start);
    record.textEnd = out;
    store<u8>(out++, EDGE_BYTE);
  }
  receiveTexts(out - textStart);
}

/** Lines end at LF, CRLF or CR. To a CRI runtime a CR is a part of the line. */
function frameLines(): void {
  const otherEnd = isOn(UNWRAPS_CRI) && !isOn(READS_JSON) ? LF : CR;
  store<u8>(inputEnd, LF);
  for (let start = input; start < inputEnd; ) {
    let end = start;
    let found = 0;
    for (; found === 0; end += 16)
      found = i8x16.bitmask(v128.or(lanesWith(v128.load(end), LF), lanesWith(v128.load(end), otherEnd)));
    end += ctz(found) - 16;
    inline.always(addRecord(start, end, 0));
    start = end + 1 + i32(byteAt(end) === CR && byteAt(end + 1) === LF);
  }
}

/** A line of nothing but spaces and tabs is no record. */
function readLine(record: LogRecord): void {
  let at = record.start;
  while (at < record.end && (byteAt(at) === SPACE || byteAt(at) === TAB)) at++;
  record.flags |= at === record.end ? IS_BLANK : HAS_TEXT;
  if (at === record.end || !isOn(MASKS | REDACTS)) return;
  record.textItem = items.length;
  addItem(record.start, record.end, STRING | IS_TEXT);
}

/** Only masking looks inside arrays. A record that is too long is only checked, since an object goes on as one. */
function readJson(record: LogRecord): void {
  const frameEnd = record.end;
  trim(record);
  if (record.start === record.end) {
    record.flags |= IS_BLANK;
    record.fault = 0;
    return;
  }
  const object = items.length;
  const isTooLong = record.fault !== 0;
  const fullLength = isTooLong ? -1 : object + ITEM_BYTES * mostValues;
  const following = byteAt(record.end);
  store<u8>(record.end, EDGE_BYTE);
  const end = readValue(record.start, 0, 0, fullLength, isOn(MASKS));
  store<u8>(record.end, following);
  if (end === record.end && byteAt(record.start) === OPEN_OBJECT) record.flags |= IS_OBJECT;
  else setFault(record, end === record.end ? NOT_AN_OBJECT : INVALID_JSON);
  if (items.length > fullLength) setFault(record, TOO_MANY_VALUES);
  // Its space counts towards its length.
  if (isTooLong) {
    record.start = record.prefixEnd;
    record.end = frameEnd;
  }
  if (record.fault !== 0) {
    items.cutTo(object);
    if (record.fault === INVALID_JSON || record.fault === NOT_AN_OBJECT) keepAsLine(record);
    return;
  }
  record.object = object;
  if (hasLineEnds) record.flags |= HAS_LINE_ENDS;
  if (!(record.flags & IS_JOINED)) findMembers(record, object);
}

/** It keeps its fault. `redact` looks only at a record's text, so it cannot vouch for such a line. */
function keepAsLine(record: LogRecord): void {
  if (!isOn(MASKS) || isOn(REDACTS) || record.flags & IS_JOINED) return;
  const isCutOff = byteAt(record.start) === OPEN_OBJECT && byteAt(record.end - 1) !== CLOSE_OBJECT;
  record.flags |= IS_PLAIN_LINE;
  record.textItem = items.length;
  record.textStart = record.start;
  record.textEnd = record.end;
  addItem(record.start, record.end, STRING | IS_TEXT | (isCutOff ? IS_CUT_OFF : 0));
}

export function trim(record: LogRecord): void {
  while (record.start < record.end && isSpaceAt(record.start)) record.start += characterLength(byteAt(record.start));
  while (record.start < record.end) {
    let last = record.end - 1;
    while ((byteAt(last) & 0xc0) === 0x80) last--;
    if (!isSpaceAt(last)) break;
    record.end = last;
  }
}

/** As for JavaScript's `trim`, which includes the byte-order mark that joined files leave between their records. */
function isSpaceAt(at: i32): bool {
  const lead = byteAt(at);
  if (lead < 0x80) return lead === SPACE || (lead >= TAB && lead <= CR);
  if (lead === 0xc2) return byteAt(at + 1) === 0xa0;
  if (lead >> 4 !== 0xe) return false;
  const point = ((lead & 0x0f) << 12) | ((byteAt(at + 1) & 0x3f) << 6) | (byteAt(at + 2) & 0x3f);
  if (point >= 0x2000 && point <= 0x200a) return true;
  return (
    point === 0x1680 ||
    point === 0x2028 ||
    point === 0x2029 ||
    point === 0x202f ||
    point === 0x205f ||
    point === 0x3000 ||
    point === 0xfeff
  );
}
