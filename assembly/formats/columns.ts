// A header names the columns of the records after it: the first row of a CSV file, or the #Fields line of a W3C log.
// Each name becomes a field, for as long as the block lasts. The host keeps the header from one block to the next.
import {
  FIELD_BYTES,
  FIELD_FLAGS,
  FIELD_KEY,
  FIELD_KEY_BYTES,
  FIELD_MEMBER,
  FIELD_NAME,
  FIELD_NAME_BYTES,
  FIELD_TWIN,
  FIELD_TYPE,
  IS_COLUMN,
  IS_CONSTANT,
  IS_OPTIONAL,
  NAMES_COLUMNS,
  STRING_TYPE,
} from '../../src/compiler/tables/layout';
import {
  ENDS_IN_MODE,
  HAS_ODD_COLUMNS,
  HAS_TEXT,
  IS_BLANK,
  IS_BY_VALUE,
  IS_WARNED,
  MOST_PAIRS,
} from '../../src/runtime/record-protocol';
import { COLON, findByte, MINUS, QUOTE, SPACE, TAB } from '../bytes';
import { convert } from '../data/convert';
import { isNamed, memberNamed, peerNamed } from '../data/pairs';
import { allocate, LIST_BYTES, List } from '../lists';
import { MASK_BYTES, maskAt, masks } from '../mask/masks';
import { byteAt } from '../memory';
import { LogRecord, RECORD_BYTES, recordAt, records } from '../records/record';
import { pointAtText } from '../records/shown-text';
import { FIELD_SPAN_BYTES, fieldSpanAt, fields, VARIABLE_BYTES, variables } from '../records/spans';
import { textStart } from '../scan/text';
import { putByte, putEscaped } from '../write/output';
import { formatAt } from './format';

const LONGEST_ESCAPE = 6;

/** The Format and the field that have found it, both 0 for a CSV file, and then its text. */
const header = changetype<List>(memory.data(LIST_BYTES));
const HEADER_FIELD = 4;
const HEADER_TEXT = 8;
/** The addresses of the fields of all the block's headers. Those of the current one come last. */
const columns = changetype<List>(memory.data(LIST_BYTES));
let firstColumn = 0;
/** Of a CSV file, or 0. */
let separator = 0;
let firstRow = 0;
/** Of the cell that was read last, without its quotes. */
let cellStart = 0;
let cellEnd = 0;

export function roomForHeader(bytes: i32): i32 {
  return header.push(bytes);
}

export function headerList(): i32 {
  return changetype<i32>(header);
}

export function columnList(): i32 {
  return changetype<i32>(columns);
}

/** Comes after the spans are listed. With a separator, the first record is the header. */
export function nameColumns(csvSeparator: i32): void {
  separator = csvSeparator;
  firstRow = 0;
  if (header.length > 0) readHeader();
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    if (!(record.flags & HAS_TEXT) || record.fault !== 0) continue;
    if (separator === 0) {
      if (!findHeader(record) && header.length > 0 && isUnclaimed(record)) claim(record);
    } else if (header.length === 0) {
      setHeader(0, 0, record.textStart, record.textEnd);
      record.flags |= IS_BLANK;
      firstRow = address;
    } else {
      const first = fields.length;
      const copy = fields.push(record.fieldsEnd - record.firstField);
      memory.copy(copy, fields.start + record.firstField, fields.end - copy);
      if (!split(record, separator)) record.flags |= HAS_ODD_COLUMNS;
      record.firstField = first;
      record.fieldsEnd = fields.length;
    }
  }
}

/** Whether the first row of a CSV file has proved to hold a secret. To a search, `"password","city"` is a pair too. */
export function isHeaderMasked(): bool {
  if (firstRow === 0) return false;
  const record = recordAt(firstRow);
  for (let at = masks.start + record.firstMask; at < masks.start + record.masksEnd; at += MASK_BYTES)
    if (!(maskAt(at).flags & IS_BY_VALUE)) return true;
  return false;
}

function findHeader(record: LogRecord): bool {
  for (let at = fields.start + record.firstField; at < fields.start + record.fieldsEnd; at += FIELD_SPAN_BYTES) {
    const span = fieldSpanAt(at);
    if (!(load<i32>(span.field, FIELD_FLAGS) & NAMES_COLUMNS)) continue;
    setHeader(record.format, span.field, textStart + span.start, textStart + span.end);
    return true;
  }
  return false;
}

/** The header's own format may have read it by the usual columns. */
function isUnclaimed(record: LogRecord): bool {
  if (record.textFormat === 0) return false;
  const isOwn = record.textFormat === load<i32>(header.start);
  return isOwn || formatAt(record.textFormat).isGeneral !== 0 || (record.flags & IS_WARNED) !== 0;
}

/** A line of another format may stand among the rows, so a row needs the header's number of columns, each of its type. */
function claim(record: LogRecord): void {
  const first = fields.length;
  let fits = split(record, separatorIn(record.textStart, record.textEnd));
  pointAtText(record.textStart, record.textEnd, textStart);
  for (let at = fields.start + first; at < fields.end && fits; at += FIELD_SPAN_BYTES) {
    const span = fieldSpanAt(at);
    const isTyped =
      load<i32>(span.field, FIELD_TYPE) !== STRING_TYPE && !(load<i32>(span.field, FIELD_FLAGS) & IS_OPTIONAL);
    fits = !isTyped || convert(span.field, textStart + span.start, textStart + span.end) === 0;
  }
  if (!fits) {
    fields.cutTo(first);
    return;
  }
  record.format = record.textFormat = load<i32>(header.start);
  record.flags &= ~(IS_WARNED | ENDS_IN_MODE);
  record.firstField = first;
  record.fieldsEnd = fields.length;
  record.firstVariable = variables.length;
  for (let at = fields.start + first; at < fields.end; at += FIELD_SPAN_BYTES)
    if (!(load<i32>(fieldSpanAt(at).field, FIELD_FLAGS) & IS_CONSTANT)) variables.append(at, VARIABLE_BYTES);
  record.variablesEnd = variables.length;
}

function separatorIn(start: i32, end: i32): i32 {
  return findByte(start, end, TAB) < end ? TAB : SPACE;
}

/** Adds a span for each cell. Returns whether there are as many as the header has. */
function split(record: LogRecord, between: i32): bool {
  let column = firstColumn;
  let at = record.textStart;
  for (; at <= record.textEnd && column < columns.length; column += 4) {
    at = readCell(at, record.textEnd, between);
    if (separator === 0 && cellEnd - cellStart === 1 && byteAt(cellStart) === MINUS) continue;
    const span = fieldSpanAt(fields.push(FIELD_SPAN_BYTES));
    span.start = cellStart - textStart;
    span.end = cellEnd - textStart;
    span.field = load<i32>(columns.start + column);
  }
  return column === columns.length && at >= record.textEnd + i32(between !== SPACE);
}

/** Returns the start of the next cell, which after the last is beyond the end. */
function readCell(start: i32, end: i32, between: i32): i32 {
  let close = start < end && byteAt(start) === QUOTE ? findByte(start + 1, end, QUOTE) : end;
  while (close + 1 < end && byteAt(close + 1) === QUOTE) close = findByte(close + 2, end, QUOTE);
  const isQuoted = close < end && (close + 1 === end || byteAt(close + 1) === between);
  cellStart = start + i32(isQuoted);
  cellEnd = isQuoted ? close : findByte(start, end, between);
  return cellEnd + i32(isQuoted) + 1;
}

function setHeader(format: i32, field: i32, start: i32, end: i32): void {
  header.cutTo(0);
  store<i32>(header.push(HEADER_TEXT), format);
  store<i32>(header.start, field, HEADER_FIELD);
  header.append(start, end - start);
  readHeader();
}

function readHeader(): void {
  const length = header.length - HEADER_TEXT;
  // The header itself may be replaced before the block is written.
  const text = allocate(length);
  memory.copy(text, header.start + HEADER_TEXT, length);
  firstColumn = columns.length;
  const between = separator !== 0 ? separator : separatorIn(text, text + length);
  for (let at = text; at <= text + length && columns.length - firstColumn < 4 * MOST_PAIRS; ) {
    at = readCell(at, text + length, between);
    addColumn(cellStart, cellEnd - cellStart);
  }
}

/** A name that the header's grammar declares has that field's type and member. */
function addColumn(name: i32, length: i32): void {
  const owner = load<i32>(header.start, HEADER_FIELD);
  const member = memberNamed(name, length);
  const declared = owner === 0 ? member : peerNamed(owner, name, length);
  const field = allocate(FIELD_BYTES + LONGEST_ESCAPE * length + 3);
  memory.fill(field, 0, FIELD_BYTES);
  store<i32>(field, member !== 0 ? member : field, FIELD_MEMBER);
  if (declared !== 0) memory.copy(field, declared, FIELD_BYTES);
  store<i32>(field, load<i32>(field, FIELD_FLAGS) | IS_COLUMN, FIELD_FLAGS);
  store<i32>(field, field, FIELD_TWIN);
  store<i32>(field, name, FIELD_KEY);
  store<i32>(field, length, FIELD_KEY_BYTES);
  const json = field + FIELD_BYTES;
  store<i32>(field, json, FIELD_NAME);
  store<i32>(
    field,
    putByte(putByte(putEscaped(putByte(json, QUOTE), name, name + length), QUOTE), COLON) - json,
    FIELD_NAME_BYTES,
  );
  // A name that is given twice has one member.
  for (let at = columns.end - 4; at >= columns.start + firstColumn; at -= 4) {
    if (!isNamed(load<i32>(at), name, length)) continue;
    store<i32>(field, load<i32>(load<i32>(at), FIELD_MEMBER), FIELD_MEMBER);
    store<i32>(field, load<i32>(at), FIELD_TWIN);
  }
  store<i32>(columns.push(4), field);
}
