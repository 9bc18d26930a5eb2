// The common case of /records without a call for each record: plain lines, one after another. It stops at a line that
// needs more, such as a warning, and the host deals with that one.
import { LINES, SCAN_DONE } from '../../src/runtime/protocol';
import { byteAt } from '../memory';
import { modeDepth } from '../scan/modes';
import { invalidByteCount, receive } from '../scan/text';
import { outputEnd, putAscii, putBytes, setOutputEnd } from '../write/output';
import { beginRecord, scanRecord } from './record-spans';
import { writeLexMembers, writeRecordText } from './write-record';

const LF = 0x0a;
const CR = 0x0d;

let written = 0;

/**
 * Writes the records of the lines between two offsets in LINES; the last byte is a line end. The `lexBytes` behind
 * them are the JSON between a text and its members. Returns the offset that it has reached.
 */
export function writeLines(from: i32, to: i32, lexBytes: i32, members: i32): i32 {
  const end = LINES + to;
  let at = LINES + from;
  written = 0;
  while (at < end) {
    const first = byteAt(at);
    if (first === LF || first === CR) {
      at++;
      continue;
    }
    const length = findLineEnd(at) - at;
    // It may be blank.
    if (first <= 0x20 && byteAt(at + length - 1) <= 0x20) break;
    putBytes(beginRecord(length, 0), at, length);
    receive(length, true);
    if (scanRecord() !== SCAN_DONE || invalidByteCount() > 0 || modeDepth() > 0) break;

    setOutputEnd(putAscii(outputEnd, '{"message":"'));
    writeRecordText();
    setOutputEnd(putBytes(outputEnd, end, lexBytes));
    writeLexMembers(members);
    setOutputEnd(putAscii(outputEnd, '}}\n'));
    written++;
    at += length;
  }
  return at - LINES;
}

export function linesWritten(): i32 {
  return written;
}

function findLineEnd(start: i32): i32 {
  let at = start;
  while (true) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(i8(LF))), i8x16.eq(bytes, i8x16.splat(i8(CR)))));
    if (found !== 0) return at + ctz(found);
    at += 16;
  }
}
