// Adds tokens to the columns of an Arrow record batch. Their texts go to the output buffer, one after the other.
import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import {
  BATCH_ENDS,
  BATCH_STARTS,
  COLUMN_COLUMN,
  LENGTH_COLUMN,
  LINE_COLUMN,
  OFFSET_COLUMN,
  TEXT_END_COLUMN,
  TYPE_COLUMN,
  WRITE_COLUMN,
  WRITE_IN_CODE_POINTS,
  WRITE_IN_UTF16,
  WRITE_LENGTH,
  WRITE_LINE,
  WRITE_OFFSET,
  WRITE_TEXT,
} from '../../src/runtime/protocol';
import { findByte } from '../bytes';
import { COLUMNS } from '../memory';
import { endAt, startAt } from '../scan/batch';
import { column, line, moveCursorTo } from '../scan/lines';
import { startOffset, textStart } from '../scan/text';
import { plainEnd, unitsBefore } from '../scan/units';
import { outputEnd, putBytes, putLongBytes, putLowBytes, putReplacement, setOutputEnd } from './output';

export function columnsAddress(): i32 {
  return COLUMNS;
}

/** For the tokens of the batch between two indices, from this row on. `types` is the address of the batch's column of types. */
export function addRows(members: i32, types: i32, typeBytes: i32, from: i32, to: i32, row: i32): void {
  const out = COLUMNS + TYPE_COLUMN + typeBytes * row;
  if (typeBytes === 1) putLowBytes(out, types + 2 * from, to - from);
  else putBytes(out, types + 2 * from, 2 * (to - from));
  if (members & (WRITE_IN_UTF16 | WRITE_IN_CODE_POINTS)) addUnits(members, from, to, row);
  else if (members & (WRITE_OFFSET | WRITE_LENGTH)) addOffsets(from, to, row);
  if (members & (WRITE_LINE | WRITE_COLUMN)) addLines(from, to, row);
  if (members & WRITE_TEXT) addTexts(from, to, row);
}

function addOffsets(from: i32, to: i32, firstRow: i32): void {
  const base = i64x2.splat(startOffset);
  for (let index = from, row = firstRow; index < to; index += 4, row += 4) {
    const starts = v128.load(index << 2, BATCH_STARTS);
    v128.store(row << 3, i64x2.add(i64x2.extend_low_i32x4_u(starts), base), COLUMNS + OFFSET_COLUMN);
    v128.store(row << 3, i64x2.add(i64x2.extend_high_i32x4_u(starts), base), COLUMNS + OFFSET_COLUMN + 16);
    v128.store(row << 2, i32x4.sub(v128.load(index << 2, BATCH_ENDS), starts), COLUMNS + LENGTH_COLUMN);
  }
}

function addUnits(members: i32, from: i32, to: i32, firstRow: i32): void {
  for (let index = from, row = firstRow; index < to; index++, row++) {
    const offset = unitsBefore(startAt(index), members);
    store<i64>(row << 3, offset, COLUMNS + OFFSET_COLUMN);
    store<i32>(row << 2, i32(unitsBefore(endAt(index), members) - offset), COLUMNS + LENGTH_COLUMN);
  }
}

/** In ASCII without a line end each byte adds one to the column, so the cursor moves only once for such a stretch. */
function addLines(from: i32, to: i32, firstRow: i32): void {
  const lastStart = startAt(to - 1);
  for (let index = from, row = firstRow; index < to; ) {
    const first = startAt(index);
    moveCursorTo(first);
    const lineNumber = line;
    const toColumn = column - (first - textStart);
    const last = plainEnd(first, lastStart) - textStart;
    for (; index < to && load<i32>(index << 2, BATCH_STARTS) <= last; index++, row++) {
      store<i64>(row << 3, lineNumber, COLUMNS + LINE_COLUMN);
      store<i64>(row << 3, toColumn + load<i32>(index << 2, BATCH_STARTS), COLUMNS + COLUMN_COLUMN);
    }
  }
}

function addTexts(from: i32, to: i32, firstRow: i32): void {
  const lastEnd = endAt(to - 1);
  let invalid = 0;
  let out = outputEnd;
  let total = load<i32>(firstRow << 2, COLUMNS + TEXT_END_COLUMN);
  for (let index = from, row = firstRow; index < to; index++, row++) {
    let at = startAt(index);
    const end = endAt(index);
    total += end - at;
    if (invalid < at) invalid = findByte(at, lastEnd, INVALID_BYTE);
    for (; invalid < end; invalid = findByte(at, lastEnd, INVALID_BYTE)) {
      out = putReplacement(putLongBytes(out, at, invalid));
      total += 2;
      at = invalid + 1;
    }
    out = inline.always(putLongBytes(out, at, end));
    store<i32>(row << 2, total, COLUMNS + TEXT_END_COLUMN + 4);
  }
  setOutputEnd(out);
}
