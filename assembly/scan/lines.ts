// Lines and columns, worked out only where someone asks, by a cursor that moves forward through the text.

import { CR, LF } from '../bytes';
import { textStart } from './text';

let cursor = 0;
export let line: i64 = 1;
export let column: i64 = 1;

/** Of the byte before the buffer. At the start of a text that is the edge, in column 0. */
export function setLine(lineNumber: i64, columnNumber: i64): void {
  cursor = textStart - 1;
  line = lineNumber;
  column = columnNumber;
}

/** The byte at `address` must be there: it decides whether a CR before it ends the line. */
export function moveCursorTo(address: i32): void {
  let lines = 0;
  let latest = column;
  for (let at = cursor; at < address; at += 16) {
    const wanted = (1 << min(address - at, 16)) - 1;
    const bytes = v128.load(at);
    const loneCr = v128.andnot(i8x16.eq(bytes, i8x16.splat(i8(CR))), i8x16.eq(v128.load(at, 1), i8x16.splat(i8(LF))));
    const lineEnds = i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(i8(LF))), loneCr)) & wanted;
    const characters = i8x16.bitmask(i8x16.gt_s(bytes, i8x16.splat(-65))) & wanted;
    // Without a branch, which would go wrong at each line.
    lines += popcnt(lineEnds);
    const carried = latest & (i64(lineEnds - 1) >> 63);
    latest = carried + i32(lineEnds !== 0) + popcnt(characters >>> (32 - clz(lineEnds)));
  }
  line += lines;
  column = latest;
  cursor = max(cursor, address);
}

/** Counts the text that is about to be dropped. Its last byte stays in the buffer, and so does the cursor. */
export function dropLines(bytes: i32): void {
  moveCursorTo(textStart + bytes - 1);
  cursor -= bytes;
}

/** For the host: the line of a position in the buffer, at or after the last one asked for. */
export function lineAt(position: i32): f64 {
  moveCursorTo(textStart + position);
  return f64(line);
}

/** As `lineAt`, but earlier positions can still be asked for. */
export function peekLineAt(position: i32): f64 {
  const savedCursor = cursor;
  const savedLine = line;
  const savedColumn = column;
  const found = lineAt(position);
  cursor = savedCursor;
  line = savedLine;
  column = savedColumn;
  return found;
}

export function lastColumn(): f64 {
  return f64(column);
}
