// Cuts JSON into records: the elements of an array, or values that follow one another with or without anything between.
//
// It only follows strings and brackets, and leaves it to the engine to judge each record. What matters here is that
// one broken record does not swallow the rest. So a record also ends where no JSON could go on: at a line end inside
// a string, and before a "{" that cannot belong to it.

import { FRAME } from '../common/kernel-border.js';
import { Kernel, NO_TABLES } from '../runtime/kernel.js';
import { CR, type Frame, type Framer, isLineEnd, LF, PartialFrame } from './framing.js';

const [QUOTE, BACKSLASH, COMMA, COLON] = Buffer.from('"\\,:');
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('{}[]');
const VALUE_OPENINGS = Buffer.from('{[]"-0123456789tfn');
const SPACE = 0x20;
const TAB = 0x09;
const DEEPEST_TRACKED = 4096;

function isSpace(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB;
}

export class JsonFramer implements Framer {
  isArray = false;
  private hasBegun = false;
  private insideArray = false;
  /** Between records; after a "[" that may open an array; in a record with brackets or quotes; or in other text. */
  private place: 'between' | 'bracket' | 'value' | 'bare' = 'between';
  private inString = false;
  private isEscaped = false;
  private isClosed = false;
  private depth = 0;
  private readonly openers = new Uint8Array(DEEPEST_TRACKED);
  /** The last byte outside strings that was not space. */
  private previous = 0;
  private readonly partial: PartialFrame;

  constructor(capacity: number) {
    this.partial = new PartialFrame(capacity);
  }

  get heldBytes(): number {
    return this.partial.length;
  }

  /** Like `write`, but the kernel cuts each run of sound objects and strings, which is then one frame. */
  writeInBulk(chunk: Uint8Array): Frame[] {
    const kernel = Kernel.acquire(NO_TABLES);
    try {
      const address = kernel.call.beginObjects(kernel.imageEnd, chunk.length);
      kernel.views.bytes.set(chunk, address);
      return this.write(chunk, (start) => kernel.wordsOf(kernel.call.frameObjects(start)).slice());
    } finally {
      kernel.release();
    }
  }

  write(chunk: Uint8Array, frameObjects?: (start: number) => Int32Array): Frame[] {
    const frames: Frame[] = [];
    let at = 0;
    while (at < chunk.length) {
      if (this.place === 'bracket' && !isSpace(chunk[at])) this.settleBracket(chunk[at], frames);
      const opensValue = chunk[at] === OPEN_OBJECT || chunk[at] === QUOTE;
      const inner = this.place === 'between' && opensValue ? frameObjects?.(at) : undefined;
      if (inner?.length) {
        const length = inner[inner.length - FRAME.words + FRAME.end];
        frames.push({ bytes: chunk.subarray(at, at + length), isFragment: false, inner });
        this.hasBegun = true;
        at += length;
        continue;
      }
      if (this.place === 'bracket' || (this.place === 'between' && !this.opensRecord(chunk[at]))) {
        at++;
        continue;
      }
      const end = this.place === 'bare' ? this.endOfBareText(chunk, at) : this.endOfValue(chunk, at);
      if (end < 0) {
        this.partial.keep(chunk.subarray(at), frames);
        break;
      }
      this.finish(chunk.subarray(at, end), frames);
      this.place = 'between';
      at = end;
    }
    return frames;
  }

  end(): Frame[] {
    const frames: Frame[] = [];
    const bytes = new Uint8Array(0);
    if (!this.partial.isEmpty) this.finish(bytes, frames);
    else if (this.insideArray || this.place === 'bracket') frames.push({ bytes, isFragment: false, isCutOff: true });
    return frames;
  }

  /**
   * A record that was cut where a value should follow, such as `{"a":`, has taken the next lines for that value. They are
   * given back: in a record that never closed, each "{" that starts a line starts a frame.
   */
  private finish(rest: Uint8Array, frames: Frame[]): void {
    const { bytes, isFragment } = this.partial.finish(rest);
    let start = 0;
    for (let at = 1; !this.isClosed && !isFragment && at < bytes.length; at++) {
      if (bytes[at] !== OPEN_OBJECT || !isLineEnd(bytes[at - 1])) continue;
      frames.push({ bytes: bytes.subarray(start, at), isFragment });
      start = at;
    }
    frames.push({ bytes: start === 0 ? bytes : bytes.subarray(start), isFragment });
  }

  /** "[INFO] …" is a line of text. */
  private settleBracket(next: number, frames: Frame[]): void {
    this.insideArray = this.hasBegun && !this.isArray ? next === OPEN_OBJECT : VALUE_OPENINGS.includes(next);
    if (!this.hasBegun) this.isArray = this.insideArray;
    if (!this.insideArray) this.partial.keep(Uint8Array.of(OPEN_ARRAY), frames);
    this.place = this.insideArray ? 'between' : 'bare';
    this.hasBegun = true;
  }

  private opensRecord(byte: number): boolean {
    if (isSpace(byte) || byte === COMMA) return false;
    if (byte === (this.insideArray ? CLOSE_ARRAY : OPEN_ARRAY)) {
      if (!this.insideArray) this.place = 'bracket';
      this.insideArray = false;
      return false;
    }
    this.hasBegun = true;
    this.place = byte === OPEN_OBJECT || byte === OPEN_ARRAY || byte === QUOTE ? 'value' : 'bare';
    this.inString = this.isEscaped = this.isClosed = false;
    this.depth = 0;
    return true;
  }

  private endOfBareText(chunk: Uint8Array, from: number): number {
    for (let at = from; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte === LF || byte === CR || (this.insideArray && (byte === COMMA || byte === CLOSE_ARRAY))) return at;
    }
    return -1;
  }

  private endOfValue(chunk: Uint8Array, from: number): number {
    let { inString, isEscaped, depth, previous } = this;
    for (let at = from; at < chunk.length; at++) {
      const byte = chunk[at];
      if (inString) {
        if (byte === LF || byte === CR) return at;
        if (isEscaped) isEscaped = false;
        else if (byte === BACKSLASH) isEscaped = true;
        else if (byte === QUOTE) {
          if (depth === 0) return at + 1;
          inString = false;
        }
        continue;
      }
      if (byte === QUOTE) inString = true;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        const canHoldValue =
          previous === COLON ||
          previous === OPEN_ARRAY ||
          (previous === COMMA && this.openers[depth - 1] !== OPEN_OBJECT);
        if (byte === OPEN_OBJECT && depth > 0 && !canHoldValue) return at;
        this.openers[depth++] = byte;
      } else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth === 0) {
        this.isClosed = true;
        return at + 1;
      }
      if (byte > SPACE) previous = byte;
    }
    Object.assign(this, { inString, isEscaped, depth, previous });
    return -1;
  }
}
