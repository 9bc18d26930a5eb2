// Reads what a container runtime has put around one line, or around one part of a long line.
//
//     2025-04-01T08:00:00.1Z stdout P the first pa        {"log":"the first pa","stream":"stdout","time":"…"}
//     2025-04-01T08:00:00.1Z stdout F rt                  {"log":"rt\n","stream":"stdout","time":"…"}
import { COLON, CR, findByte, isDigit, LF, MINUS, PLUS, SPACE } from '../bytes';
import { byteAt } from '../memory';

export const NO_STREAM = 0;
const STDOUT = 1;
const STDERR = 2;
export const STREAM_BYTES = 6;

// As a little-endian word has them.
const STDO = 0x6f647473;
const STDE = 0x65647473;
const UT = 0x7475;
const RR = 0x7272;
const PARTIAL = 0x50;
const FULL = 0x46;
const T = 0x54;
const Z = 0x5a;

/** 2025-04-01T08:00:00Z, and the same with nanoseconds and an offset. */
const SHORTEST_TIME = 20;
const LONGEST_TIME = 35;

/** Of the last wrapping that was read. CRI's stream comes after the time and a space. */
export let timeEnd = 0;
export let contentStart = 0;
export let contentEnd = 0;
export let isPart = false;

export function streamAt(start: i32): i32 {
  if (load<i32>(start) === STDO && load<u16>(start, 4) === UT) return STDOUT;
  return load<i32>(start) === STDE && load<u16>(start, 4) === RR ? STDERR : NO_STREAM;
}

/** Returns the stream, or NO_STREAM if the line is not CRI's. */
export function readCri(start: i32, end: i32): i32 {
  const lineEnd = withoutLineEnd(start, end);
  timeEnd = findByte(start, min(lineEnd, start + LONGEST_TIME), SPACE);
  const tag = timeEnd + STREAM_BYTES + 2;
  if (tag >= lineEnd || byteAt(timeEnd) !== SPACE || byteAt(tag - 1) !== SPACE || !isTime(start, timeEnd))
    return NO_STREAM;
  isPart = byteAt(tag) === PARTIAL;
  if (!isPart && byteAt(tag) !== FULL) return NO_STREAM;
  // Further flags may follow, as in P:x. An empty line may have lost the space after them.
  const tagEnd = byteAt(tag + 1) === COLON ? findByte(tag, lineEnd, SPACE) : tag + 1;
  if (tagEnd < lineEnd && byteAt(tagEnd) !== SPACE) return NO_STREAM;
  contentStart = min(tagEnd + 1, lineEnd);
  contentEnd = lineEnd;
  return streamAt(timeEnd + 1);
}

/** For the text of Docker's `log`. */
export function readDocker(start: i32, end: i32): void {
  isPart = end === start || byteAt(end - 1) !== LF;
  contentStart = start;
  contentEnd = isPart ? end : withoutLineEnd(start, end);
}

function withoutLineEnd(start: i32, end: i32): i32 {
  const last = end - i32(end > start && byteAt(end - 1) === LF);
  return last - i32(last > start && byteAt(last - 1) === CR);
}

/** The time is written out unmasked and unescaped, so besides T and Z it may hold only digits and signs. */
export function isTime(start: i32, end: i32): bool {
  if (end - start < SHORTEST_TIME || !isDigit(byteAt(start)) || byteAt(start + 4) !== MINUS) return false;
  if (byteAt(start + 10) !== T || byteAt(start + 13) !== COLON) return false;
  let others = 0;
  for (let at = start; at < end; at += 16) {
    // From + to : are the digits, and + , - . / :
    const isOther = i8x16.gt_u(i8x16.sub(v128.load(at), i8x16.splat(i8(PLUS))), i8x16.splat(i8(COLON - PLUS)));
    others += popcnt(i8x16.bitmask(isOther) & ((1 << min(end - at, 16)) - 1));
  }
  return others === 1 + i32(byteAt(end - 1) === Z);
}
