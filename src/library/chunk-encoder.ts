import { concatBytes, encodeUtf8 } from '../common/utf8.js';
import type { Chunk } from './types.js';

export function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800;
}

export function isLowSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xdc00;
}

/** Makes bytes of chunks. A surrogate pair that two strings share stays one character. */
export class ChunkEncoder {
  private highSurrogate = '';

  write(chunk: Chunk): Uint8Array {
    if (typeof chunk !== 'string') {
      if (!ArrayBuffer.isView(chunk) || chunk.BYTES_PER_ELEMENT !== 1)
        throw new TypeError('A text must be a string or a Uint8Array.');
      return this.highSurrogate ? concatBytes([this.end(), chunk]) : chunk;
    }
    const text = this.highSurrogate + chunk;
    this.highSurrogate = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.slice(-1) : '';
    return encodeUtf8(this.highSurrogate ? text.slice(0, -1) : text);
  }

  end(): Uint8Array {
    const rest = encodeUtf8(this.highSurrogate);
    this.highSurrogate = '';
    return rest;
  }
}
