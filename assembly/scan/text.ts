// The buffer that holds the part of the text that is still needed.
//
//   textStart - 1   the byte before it, for look-behind; EDGE_BYTE at first
//   textEnd         the end of the whole, repaired characters
//   receivedEnd     the end of all bytes; the rest of a cut character is still to come
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { PIECE_BYTES } from '../../src/runtime/protocol';
import { ensureMemory } from '../memory';
import { firstRepair, repairCount, repairUtf8 } from './utf8';

export let textStart = 0;
export let textEnd = 0;
export let receivedEnd = 0;
/** `textEnd`, or once the text is complete, the end of the EDGE_BYTE behind it. */
export let readableEnd = 0;
/** The offset in the whole text of the byte at `textStart`. */
export let startOffset: i64 = 0;
/** Scratch space begins here. It moves when the buffer grows. */
export let bufferEnd = 0;

let invalidCount: i64 = 0;
let firstInvalid: i64 = 0;

export function placeText(start: i32): void {
  textStart = receivedEnd = bufferEnd = start;
  growText(3 * PIECE_BYTES);
}

export function resetText(bytes: i32): void {
  textEnd = receivedEnd = readableEnd = textStart;
  startOffset = invalidCount = 0;
  growText(bytes);
  store<u64>(textStart - 8, 0);
  store<u8>(textStart - 1, EDGE_BYTE);
}

export function setStartOffset(offset: i64): void {
  startOffset = offset;
}

/** For text that an earlier part has counted. */
export function forgetInvalidBytes(): void {
  invalidCount = 0;
}

/** Makes room for more bytes, and for the lanes to read past their end. Returns whether the scratch space has moved. */
export function growText(bytes: i32): bool {
  if (receivedEnd + bytes < bufferEnd) return false;
  const needed = receivedEnd + bytes - textStart;
  bufferEnd = textStart + ((needed + (needed >> 1) + 64) & ~63);
  ensureMemory(bufferEnd + PIECE_BYTES);
  return true;
}

export function dropText(bytes: i32): void {
  memory.copy(textStart - 1, textStart - 1 + bytes, receivedEnd - textStart - bytes + 1);
  textEnd -= bytes;
  receivedEnd -= bytes;
  readableEnd -= bytes;
  startOffset += bytes;
}

/** Takes in bytes that the host has put at `receivedEnd`. */
export function receive(bytes: i32, isLast: bool): void {
  receivedEnd += bytes;
  textEnd = readableEnd = repairUtf8(textEnd, receivedEnd, isLast);
  if (invalidCount === 0) firstInvalid = offsetOf(firstRepair);
  invalidCount += repairCount;
  if (isLast) store<u8>(readableEnd++, EDGE_BYTE);
}

/** Takes texts that are in place and valid already. Each is followed by EDGE_BYTE, and scanned as if it were alone. */
export function receiveTexts(bytes: i32): void {
  textEnd = receivedEnd = textStart + bytes;
  store<u8>(textEnd, EDGE_BYTE);
  readableEnd = textEnd + 1;
}

export function isComplete(): bool {
  return readableEnd > textEnd;
}

export function offsetOf(address: i32): i64 {
  return startOffset + (address - textStart);
}

export function textAddress(): i32 {
  return textStart;
}

export function textOffset(): f64 {
  return f64(startOffset);
}

export function invalidByteCount(): f64 {
  return f64(invalidCount);
}

export function firstInvalidOffset(): f64 {
  return f64(firstInvalid);
}
