// Finds each record's format. One walk over the opening of a text names the first format that may fit it. The texts of
// each such format are then scanned together by its own kernel, and the few that do not fit after all go on to the next.
//
// A format may wrap another, so a record has up to three pieces:     syslog's line  →  its message, an access line
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  FIELD_FLAGS,
  FORMATS_END_FIELD,
  FORMATS_FIELD,
  FORMATS_PROGRAM_FIELD,
  HOLDS_EVENT,
  WRAPS,
} from '../../src/compiler/tables/layout';
import {
  COSTLY_START,
  HAS_INNER_FORMAT,
  HAS_SPELLED_FORMAT,
  HAS_TEXT,
  IS_JOINED,
} from '../../src/runtime/record-protocol';
import { holds } from '../decide/decide';
import { base, placeProgram, SUBJECT_BYTES, Subject } from '../decide/program';
import { formatMember, lookAtObject, lookAway } from '../decide/record';
import { leastKind } from '../join/first-token';
import { LIST_BYTES, List } from '../lists';
import { itemAt, items } from '../records/json';
import { NOT_FOUND } from '../records/members';
import { objectIn } from '../records/promote';
import { FRAME_BYTES, Frame, isJson, LogRecord, RECORD_BYTES, recordAt, records, setFault } from '../records/record';
import { FIELD_SPAN_BYTES, fieldSpanAt, fields, Span, VARIABLE_BYTES, variables } from '../records/spans';
import { textStart } from '../scan/text';
import { FORMAT_BYTES, formatAt, formatCount, formatNumbered } from './format';
import { found, foundAt } from './found';
import { LANES, leastOfLane, walkOpenings } from './openings';

@unmanaged
class Piece {
  record: i32;
  /** Addresses in the text buffer. */
  start: i32;
  end: i32;
  /** The index of the format that is to be tried, or that has won; or NONE. */
  format: i32;
  /** The offset of what that has found, or NONE while it has yet to be tried. */
  found: i32;
  /** How many formats lie around it. */
  depth: i32;
  /** If it is the message of a JSON record, that field. */
  field: i32;
  /** The offset of the piece inside it, or NONE. */
  inner: i32;
}

const PIECE_BYTES = i32(offsetof<Piece>());
const NONE = -1;
const MOST_DEPTH = 2;

const pieces = changetype<List>(memory.data(LIST_BYTES));
const texts = changetype<List>(memory.data(LIST_BYTES));
const frames = changetype<List>(memory.data(LIST_BYTES));
/** Each record with a text has one piece before this offset. */
let outerEnd = 0;
/** The format whose texts have been gathered. */
let gathered = NONE;
let general = NONE;

function pieceAt(offset: i32): Piece {
  return changetype<Piece>(pieces.start + offset);
}

export function beginFormats(): void {
  general = formatCount() - 1;
  while (general > NONE && !formatAt(formatNumbered(general)).isGeneral) general--;
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    if (record.fault !== 0 || record.flags & IS_JOINED) continue;
    if (!(record.flags & HAS_TEXT)) {
      if (isJson(record)) chooseForObject(record, record.object);
    } else if (!addSpelled(record, record.textStart, record.textEnd, 0)) {
      const isLogged = isJson(record) && chooseForObject(record, record.object);
      addPiece(
        record,
        record.textStart,
        record.textEnd,
        i32(isLogged),
        isLogged ? formatAt(record.objectFormat).message : 0,
      );
    }
  }
  outerEnd = pieces.length;
  chooseFrom(0);
}

function chooseForObject(record: LogRecord, object: i32): bool {
  const program = base;
  let format = load<i32>(FORMATS_FIELD);
  placeProgram(load<i32>(FORMATS_PROGRAM_FIELD));
  lookAtObject(record, object);
  while (format < load<i32>(FORMATS_END_FIELD) && !holds(formatAt(format).when)) format += FORMAT_BYTES;
  lookAway();
  placeProgram(program);
  if (format === load<i32>(FORMATS_END_FIELD)) return false;
  record.format = record.objectFormat = format;
  return true;
}

/** If this text is the object of a JSON format, adds a piece for that one's message, which may be empty. */
function addSpelled(record: LogRecord, start: i32, end: i32, depth: i32): bool {
  const object = objectIn(start, end);
  if (object === NOT_FOUND) return false;
  const isLogged = chooseForObject(record, object);
  if (isLogged) {
    const format = formatAt(record.objectFormat);
    let message = NOT_FOUND;
    for (let at = format.members; at < format.membersEnd && message === NOT_FOUND; at += SUBJECT_BYTES)
      if (load<i32>(changetype<Subject>(at).field, FIELD_FLAGS) & HOLDS_EVENT) message = formatMember(at, object);
    record.flags |= HAS_SPELLED_FORMAT;
    if (message === NOT_FOUND) addPiece(record, start, start, depth + 1, 0);
    else addPiece(record, itemAt(message).start, itemAt(message).end, depth + 1, format.spelledMessage);
  }
  items.cutTo(object);
  return isLogged;
}

function addPiece(record: LogRecord, start: i32, end: i32, depth: i32, field: i32): void {
  const piece = changetype<Piece>(pieces.push(PIECE_BYTES));
  piece.record = changetype<i32>(record);
  piece.start = start;
  piece.end = end;
  piece.depth = depth;
  piece.field = field;
  piece.found = piece.inner = piece.format = NONE;
}

/** For the new pieces from this offset on. */
function chooseFrom(first: i32): void {
  let at = first;
  for (; at + LANES * PIECE_BYTES <= pieces.length; at += LANES * PIECE_BYTES) {
    const lanes = pieces.start + at + i32(offsetof<Piece>('start'));
    const isDone = walkOpenings(lanes, PIECE_BYTES);
    for (let lane = 0; lane < LANES; lane++) {
      if (isDone) settle(pieceAt(at + lane * PIECE_BYTES), leastOfLane(lane), 0);
      else choose(pieceAt(at + lane * PIECE_BYTES), 0);
    }
  }
  for (; at < pieces.length; at += PIECE_BYTES) choose(pieceAt(at), 0);
}

function choose(piece: Piece, from: i32): void {
  const format = from >= formatCount() ? NONE : leastKind(from, piece.start, piece.end);
  settle(piece, format === COSTLY_START ? from : format, from);
}

/** A whole text falls to the general format, or else the last. A message stays as it is. */
function settle(piece: Piece, candidate: i32, from: i32): void {
  let format = candidate;
  if (piece.depth === 0) format = i32(min(u32(format), u32(general >= from ? general : formatCount() - 1)));
  // A logger's message has no header.
  piece.format = format === general && piece.field !== 0 ? NONE : format;
}

/** Lays out the texts that wait for the first format that any waits for. Returns its index, or -1 if none does. */
export function gatherTexts(): i32 {
  let first = u32(NONE);
  for (let at = 0; at < pieces.length; at += PIECE_BYTES)
    if (pieceAt(at).found === NONE) first = min(first, u32(pieceAt(at).format));
  gathered = i32(first);
  texts.cutTo(0);
  frames.cutTo(0);
  for (let at = 0; at < pieces.length && gathered !== NONE; at += PIECE_BYTES) {
    const piece = pieceAt(at);
    if (piece.format !== gathered || piece.found !== NONE) continue;
    const frame = changetype<Frame>(frames.push(FRAME_BYTES));
    frame.start = texts.length;
    frame.end = texts.length + piece.end - piece.start;
    frame.flags = piece.start - textStart;
    texts.append(piece.start, piece.end - piece.start + 1);
    store<u8>(texts.end - 1, EDGE_BYTE);
  }
  return gathered;
}

export function gatheredTexts(): i32 {
  return changetype<i32>(texts);
}

export function gatheredFrames(): i32 {
  return changetype<i32>(frames);
}

export function firstFieldOf(index: i32): i32 {
  return formatAt(formatNumbered(index)).fields;
}

export function roomForFound(bytes: i32): i32 {
  return found.push(bytes);
}

/** For the last so many bytes of `found`. */
export function takeFound(bytes: i32): void {
  const end = pieces.length;
  let next = found.length - bytes;
  for (let at = 0; at < end; at += PIECE_BYTES) {
    const piece = pieceAt(at);
    if (piece.format !== gathered || piece.found !== NONE) continue;
    const result = foundAt(next);
    const fits = result.flags === 0 && result.fault === 0;
    if (fits || (piece.depth === 0 && gathered === formatCount() - 1)) {
      piece.found = next;
      if (fits && piece.depth < MOST_DEPTH) addWrapped(at);
    } else choose(piece, gathered + 1);
    next = result.end - found.start;
  }
  chooseFrom(end);
}

function addWrapped(outer: i32): void {
  const result = foundAt(pieceAt(outer).found);
  for (let span = result.fields; span < result.warnings; span += FIELD_SPAN_BYTES) {
    if (!(load<i32>(fieldSpanAt(span).field, FIELD_FLAGS) & WRAPS)) continue;
    const record = recordAt(pieceAt(outer).record);
    const start = textStart + fieldSpanAt(span).start;
    const end = textStart + fieldSpanAt(span).end;
    const depth = pieceAt(outer).depth;
    pieceAt(outer).inner = pieces.length;
    if (depth > 0 || !addSpelled(record, start, end, depth)) addPiece(record, start, end, depth + 1, 0);
    return;
  }
}

/** Gives each record the spans of its pieces. */
export function endFormats(): void {
  for (let at = 0; at < outerEnd; at += PIECE_BYTES) {
    const piece = pieceAt(at);
    const record = recordAt(piece.record);
    record.firstVariable = variables.length;
    record.firstField = fields.length;
    addSpans(piece, record);
    record.variablesEnd = variables.length;
    record.fieldsEnd = fields.length;
    if (piece.depth > 0) continue;
    const result = foundAt(piece.found);
    record.textFormat = formatNumbered(piece.format);
    record.flags |= result.flags;
    record.warned = piece.found;
    record.detail = result.detail;
    setFault(record, result.fault);
  }
}

/** The variables stay in the order of the text. Of the fields, the innermost come first. */
function addSpans(piece: Piece, record: LogRecord): void {
  const hasInner = piece.inner !== NONE && (pieceAt(piece.inner).found !== NONE || pieceAt(piece.inner).field !== 0);
  if (piece.found !== NONE) {
    const result = foundAt(piece.found);
    // A JSON format that was found inside this one has named itself already.
    if (piece.depth > 0 || !(record.flags & HAS_SPELLED_FORMAT)) record.format = formatNumbered(piece.format);
    if (piece.depth > 0) record.flags |= HAS_INNER_FORMAT;
    const before = hasInner
      ? variablesBefore(result.variables, result.fields, pieceAt(piece.inner).start)
      : result.fields;
    variables.append(result.variables, before - result.variables);
    if (hasInner) addSpans(pieceAt(piece.inner), record);
    for (let at = before; at < result.fields; at += VARIABLE_BYTES)
      if (textStart + changetype<Span>(at).start >= pieceAt(piece.inner).end) variables.append(at, VARIABLE_BYTES);
    fields.append(result.fields, result.fieldBytes);
  }
  if (piece.field === 0 || piece.start === piece.end) return;
  const span = fieldSpanAt(fields.push(FIELD_SPAN_BYTES));
  span.start = piece.start - textStart;
  span.end = piece.end - textStart;
  span.field = piece.field;
  if (piece.found === NONE) variables.append(changetype<i32>(span), VARIABLE_BYTES);
}

function variablesBefore(first: i32, end: i32, place: i32): i32 {
  let at = first;
  while (at < end && textStart + changetype<Span>(at).end <= place) at += VARIABLE_BYTES;
  return at;
}
