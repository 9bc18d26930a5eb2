// What `redact` does beyond a mask: it masks the copies of what it has found, and spells a JSON record's text anew.
// Copies are the host's work. Most records have none, and a quick search here proves that.
import { TAIL_MATCHED_BYTE } from '../../src/compiler/automata/bytes';
import {
  BY_REDACT,
  HAS_HIDDEN_TEXT,
  HAS_INVALID_BYTES,
  HAS_NOTE,
  MASKS,
  READS_JSON,
} from '../../src/runtime/record-protocol';
import { BACKSLASH, COLON, findByte, lanesWith, QUOTE } from '../bytes';
import { findCopies, maskCopies } from '../host';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { itemAt } from '../records/json';
import { LogRecord, setFault } from '../records/record';
import { isOn } from '../records/settings';
import { jsonEnd, jsonStart, showJson } from '../records/shown-json';
import { shownEnd, shownStart } from '../records/shown-text';
import { putEscaped, TEXT_SLICE } from '../write/output';
import { maskedJson, maskJson, textMasks } from './apply';
import { MASK_BYTES, maskAt } from './masks';

/** Holds the place of the text while the rest of the JSON is edited. No input has this byte. */
const TEXT_MARK = TAIL_MATCHED_BYTE;
/** Each mask costs a search of the record. Beyond these, the host's way is the quicker. */
const MOST_MASKS = 16;
const LONGEST_RECORD = 0x2000;

const redacted = changetype<List>(memory.data(LIST_BYTES));
let hasCopies = false;

/** Comes before the text is masked. */
export function addCopiesInText(record: LogRecord): void {
  hasCopies = mayHaveCopies(record);
  if (hasCopies) setFault(record, findCopies(record.textStart, record.textEnd));
}

/** For the host: a copy between two offsets in the text. */
export function addCopy(start: i32, end: i32, label: i32): void {
  const mask = maskAt(textMasks.push(MASK_BYTES));
  mask.start = start;
  mask.end = end;
  mask.label = label;
  mask.flags = BY_REDACT;
  mask.rank = i32.MAX_VALUE;
  mask.quoting = 0;
}

/** In place of `maskJson` on the whole record. */
export function maskAroundText(record: LogRecord): void {
  const text = itemAt(record.textItem);
  maskJson(record, record.start, record.flags & HAS_HIDDEN_TEXT ? record.end : text.start);
  if (record.flags & HAS_HIDDEN_TEXT) return;
  store<u8>(maskedJson.push(1), TEXT_MARK);
  maskJson(record, text.end, record.end);
}

/** Masks the copies in the shown JSON, and puts the text in. Its name is left alone, so that it can still be found. */
export function redactJson(record: LogRecord): void {
  const mark = findByte(jsonStart, jsonEnd, TEXT_MARK);
  const member = mark === jsonEnd ? mark : startOfMember(mark);
  redacted.cutTo(0);
  appendWithoutCopies(record, jsonStart, member);
  if (mark < jsonEnd) {
    redacted.append(member, mark - member);
    for (let at = shownStart; at < shownEnd; at += TEXT_SLICE) {
      const end = min(at + TEXT_SLICE, shownEnd);
      redacted.end = putEscaped(redacted.reserve(6 * (end - at)), at, end);
    }
    redacted.append(mark + 1, 1);
    appendWithoutCopies(record, mark + 2, jsonEnd);
  }
  showJson(redacted.start, redacted.end);
}

function startOfMember(value: i32): i32 {
  let at = value;
  while (byteAt(at) !== COLON) at--;
  while (byteAt(at) !== QUOTE) at--;
  do at--;
  while (byteAt(at) !== QUOTE || byteAt(at - 1) === BACKSLASH);
  return at;
}

function appendWithoutCopies(record: LogRecord, from: i32, to: i32): void {
  if (hasCopies) setFault(record, maskCopies(from, to));
  else redacted.append(from, to - from);
}

export function roomForRedacted(bytes: i32): i32 {
  return redacted.push(bytes);
}

function mayHaveCopies(record: LogRecord): bool {
  if (isOn(MASKS) || record.flags & (HAS_NOTE | HAS_INVALID_BYTES)) return true;
  if (textMasks.length > MOST_MASKS * MASK_BYTES || record.end - record.start > LONGEST_RECORD) return true;
  const text = itemAt(record.textItem);
  // An escape could hide a copy.
  if (
    isOn(READS_JSON) &&
    (findByte(record.start, text.start, BACKSLASH) < text.start ||
      findByte(text.end, record.end, BACKSLASH) < record.end)
  )
    return true;
  for (let address = textMasks.start; address < textMasks.end; address += MASK_BYTES) {
    const secret = record.textStart + maskAt(address).start;
    const length = maskAt(address).end - maskAt(address).start;
    if (
      findText(record.start, text.start, secret, length) !== 0 ||
      findText(text.end, record.end, secret, length) !== 0
    )
      return true;
    for (
      let at = findText(record.textStart, record.textEnd, secret, length);
      at !== 0;
      at = findText(at + 1, record.textEnd, secret, length)
    ) {
      if (!isInOneMask(at - record.textStart, length)) return true;
    }
  }
  return false;
}

function isInOneMask(start: i32, length: i32): bool {
  for (let address = textMasks.start; address < textMasks.end; address += MASK_BYTES) {
    if (maskAt(address).start <= start && start + length <= maskAt(address).end) return true;
  }
  return false;
}

/** The first occurrence between two addresses, or 0. Sixteen places are tried at once by their first and last byte. */
function findText(start: i32, end: i32, text: i32, length: i32): i32 {
  for (let at = start; at + length <= end; at += 16) {
    const ends = v128.and(
      lanesWith(v128.load(at), byteAt(text)),
      lanesWith(v128.load(at + length - 1), byteAt(text + length - 1)),
    );
    for (let found = i8x16.bitmask(ends); found !== 0; found &= found - 1) {
      const candidate = at + ctz(found);
      if (candidate + length <= end && memory.compare(candidate, text, length) === 0) return candidate;
    }
  }
  return 0;
}
