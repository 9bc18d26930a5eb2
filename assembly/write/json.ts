// Writes the batch as JSON objects, so that no JavaScript object or string is made for a token.
import {
  HAS_EXTRAS,
  KIND_CHANNEL,
  KIND_CHANNEL_BYTES,
  KIND_FLAGS,
  KIND_NAME,
  KIND_NAME_BYTES,
} from '../../src/compiler/tables/layout';
import {
  BATCH_WRITTEN,
  EXTRAS_NEEDED,
  OUTPUT_FULL,
  WRITE_AS_LINES,
  WRITE_CHANNEL,
  WRITE_COLUMN,
  WRITE_EXTRAS,
  WRITE_IN_CODE_POINTS,
  WRITE_IN_UTF16,
  WRITE_LENGTH,
  WRITE_LINE,
  WRITE_OFFSET,
  WRITE_TEXT,
  WRITE_TYPE,
} from '../../src/runtime/protocol';
import { CLOSE_OBJECT, COMMA, LF, OPEN_OBJECT } from '../bytes';
import { byteAt } from '../memory';
import { endAt, kindAt, startAt, tokenCount } from '../scan/batch';
import { column, line, moveCursorTo } from '../scan/lines';
import { kindRecord } from '../scan/tables';
import { offsetOf } from '../scan/text';
import { unitsBefore } from '../scan/units';
import {
  fillDigits,
  isFull,
  nextToken,
  noteProgress,
  outputEnd,
  putAscii,
  putByte,
  putBytes,
  putEscaped,
  putNumber,
  TEXT_SLICE,
} from './output';

/** How much of the next token's text is out already. A long one is written in slices. */
let textWritten = 0;
let needsComma = false;

/** `followsToken` asks for a comma before the first token too. */
export function beginJson(followsToken: bool): void {
  fillDigits();
  needsComma = followsToken;
  textWritten = 0;
}

/** Goes on where it stopped. On EXTRAS_NEEDED the last token written has a value or groups for the host to add. */
export function writeJson(members: i32): i32 {
  let out = outputEnd;
  let index = nextToken;
  let status = BATCH_WRITTEN;
  while (index < tokenCount) {
    if (isFull(out)) {
      status = OUTPUT_FULL;
      break;
    }
    const record = kindRecord(kindAt(index));
    const start = startAt(index);
    const end = endAt(index);
    if (textWritten === 0) {
      if (!(members & WRITE_AS_LINES) && (index > 0 || needsComma)) out = putByte(out, COMMA);
      out = inline.always(putOpening(out, members, record));
    }
    if (members & WRITE_TEXT) {
      const sliceEnd = min(end, start + textWritten + TEXT_SLICE);
      out = inline.always(putEscaped(out, start + textWritten, sliceEnd));
      textWritten = sliceEnd < end ? sliceEnd - start : 0;
      if (sliceEnd < end) continue;
      out = inline.always(putAscii(out, '",'));
    }
    out = inline.always(putPlace(out, members, start, end));
    if (members & WRITE_CHANNEL)
      out = putBytes(out, load<i32>(record, KIND_CHANNEL), load<i32>(record, KIND_CHANNEL_BYTES));
    // Each member ends in a comma, and the brace takes the place of the last.
    out = putByte(out - i32(byteAt(out - 1) === COMMA), CLOSE_OBJECT);
    if (members & WRITE_AS_LINES) out = putByte(out, LF);
    index++;
    if (members & WRITE_EXTRAS && load<i32>(record, KIND_FLAGS) & HAS_EXTRAS) {
      status = EXTRAS_NEEDED;
      break;
    }
  }
  noteProgress(out, index);
  if (index > 0) needsComma = true;
  return status;
}

function putOpening(start: i32, members: i32, record: i32): i32 {
  let out = putByte(start, OPEN_OBJECT);
  if (members & WRITE_TYPE) {
    out = inline.always(putAscii(out, '"type":'));
    out = putByte(
      inline.always(putBytes(out, load<i32>(record, KIND_NAME), load<i32>(record, KIND_NAME_BYTES))),
      COMMA,
    );
  }
  return members & WRITE_TEXT ? inline.always(putAscii(out, '"text":"')) : out;
}

function putPlace(from: i32, members: i32, start: i32, end: i32): i32 {
  let out = from;
  let offset = offsetOf(start);
  let length = i64(end - start);
  if (members & (WRITE_IN_UTF16 | WRITE_IN_CODE_POINTS)) {
    offset = unitsBefore(start, members);
    length = unitsBefore(end, members) - offset;
  }
  if (members & WRITE_OFFSET) out = inline.always(putMember(out, '"offset":', offset));
  if (members & WRITE_LENGTH) out = inline.always(putMember(out, '"length":', length));
  if (members & (WRITE_LINE | WRITE_COLUMN)) inline.always(moveCursorTo(start));
  if (members & WRITE_LINE) out = inline.always(putMember(out, '"line":', line));
  if (members & WRITE_COLUMN) out = inline.always(putMember(out, '"column":', column));
  return out;
}

function putMember(out: i32, label: string, value: i64): i32 {
  const afterLabel = inline.always(putAscii(out, label));
  return putByte(inline.always(putNumber(afterLabel, value)), COMMA);
}
