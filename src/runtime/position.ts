// Where the scan of a text stands, as plain data. It is all that a waiting job holds, and any kernel can go on from it.
import { EDGE_BYTE } from '../compiler/automata/bytes.js';
import { Kernel, NO_TABLES } from './kernel.js';
import { PIECE_BYTES, TRACK_LINES } from './protocol.js';

/** What lies before some offset. Where lines are not tracked, only `offset` and `before` change. */
export interface Place {
  offset: number;
  /** The last byte, and its line and column. A CR there may or may not end the line. */
  before: number;
  line: number;
  column: number;
  utf16: number;
  codePoints: number;
}

export interface Position {
  /** Of the next token. */
  place: Place;
  /** The text from there on that has been read. */
  pending: Uint8Array;
  /** As assembly/scan/position.ts saves it, or empty as at the start of a text. */
  state: Uint8Array;
}

const NO_BYTES = new Uint8Array(0);

export const START: Position = {
  place: { offset: 0, before: EDGE_BYTE, line: 1, column: 0, utf16: 0, codePoints: 0 },
  pending: NO_BYTES,
  state: NO_BYTES,
};

/** For a string whose U+FEFF is no token, but counts in the offsets, so that they index that string. */
export const AFTER_MARK: Position = { ...START, place: { ...START.place, offset: 3, utf16: 1, codePoints: 1 } };

/** A continuation byte stands for any character beyond ASCII, since look-behind tells none of them apart. */
export const NOT_ASCII = 0x80;

/** Of two positions after the same text: whether the scan would go on alike from both. */
export function goOnAlike(a: Position, b: Position): boolean {
  const isSamePlace = Object.entries(a.place).every(([name, value]) => b.place[name as keyof Place] === value);
  return isSamePlace && a.state.length === b.state.length && a.state.every((byte, i) => b.state[i] === byte);
}

export function resume({ call }: Kernel, { offset, line, column, utf16, codePoints, before }: Place): void {
  call.resumeText(offset, line, column, utf16, codePoints, before);
}

export function feed(kernel: Kernel, bytes: Uint8Array, isLast: boolean): void {
  const address = kernel.call.reserve(bytes.length);
  kernel.views.bytes.set(bytes, address);
  kernel.call.receive(bytes.length, isLast);
}

/** Where the kernel's pending text begins. */
export function placeIn({ call, views }: Kernel, tracksLines: boolean): Place {
  const at = call.pendingFrom();
  const known = { offset: call.textOffset() + at, before: views.bytes[call.textAddress() + at - 1] };
  if (!tracksLines) return { ...START.place, ...known };
  const [line, utf16] = [call.lineAt(at - 1), call.utf16At(at)];
  return { ...known, line, column: call.lastColumn(), utf16, codePoints: call.lastCodePoints() };
}

/** The place after some more text, which ends between two characters. Counting lines is far quicker than scanning them. */
export function placeAfter(place: Place, text: Uint8Array[], tracksLines: boolean): Place {
  if (!tracksLines) {
    const last = text.findLast(({ length }) => length > 0)?.at(-1);
    const offset = text.reduce((sum, { length }) => sum + length, place.offset);
    return { ...place, offset, before: last === undefined ? place.before : Math.min(last, NOT_ASCII) };
  }
  const kernel = Kernel.acquire(NO_TABLES);
  try {
    kernel.call.begin(kernel.imageEnd, 0, TRACK_LINES, 0, 0, 0);
    resume(kernel, place);
    for (const bytes of text) {
      for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
        feed(kernel, bytes.subarray(start, start + PIECE_BYTES), false);
        kernel.call.skipText();
      }
    }
    feed(kernel, NO_BYTES, true);
    kernel.call.skipText();
    return placeIn(kernel, true);
  } finally {
    kernel.release();
  }
}
