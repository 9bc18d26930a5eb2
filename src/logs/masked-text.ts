import { type Limits, limitError } from '../common/limits.js';
import { SPAN_VARIABLE } from '../runtime/protocol.js';
import type { Token } from '../runtime/tokens.js';
import type { Span } from './record-scan.js';

export interface Mask {
  type: string;
  start: number;
  end: number;
}

interface PlacedMask extends Mask {
  newStart: number;
  newEnd: number;
}

/**
 * A record's text with `<TYPE>` in place of each mask. What was found in the clear text is carried over to it, rather
 * than found again, so that redaction changes no template. A place inside a mask moves to the mask's edge.
 */
export class MaskedText {
  readonly bytes: Buffer;
  private readonly masks: PlacedMask[] = [];

  constructor(clear: Buffer, found: Mask[], limits: Limits) {
    let length = clear.length;
    for (const mask of merged(found)) {
      const newStart = mask.start + length - clear.length;
      const newEnd = newStart + Buffer.byteLength(mask.type) + 2;
      length += newEnd - newStart - (mask.end - mask.start);
      this.masks.push({ type: mask.type, start: mask.start, end: mask.end, newStart, newEnd });
    }
    if (length > 2 * limits.recordBytes)
      throw limitError('record-too-large', 'Masked, the record has', limits, 'recordBytes');

    this.bytes = Buffer.allocUnsafe(length);
    let [from, to] = [0, 0];
    for (const { type, start, end, newStart, newEnd } of this.masks) {
      clear.copy(this.bytes, to, from, start);
      this.bytes.write(`<${type}>`, newStart);
      [from, to] = [end, newEnd];
    }
    clear.copy(this.bytes, to, from);
  }

  moveSpans(spans: Span[]): Span[] {
    const moved: Span[] = [];
    let lastVariable: Span | undefined;
    for (const { what, start, end } of spans) {
      if (what < SPAN_VARIABLE) continue;
      const span = { what, start: this.move(start, 'newStart'), end: this.move(end, 'newEnd') };
      if (what === SPAN_VARIABLE && lastVariable && span.start < lastVariable.end) {
        lastVariable.end = span.end;
        continue;
      }
      if (what === SPAN_VARIABLE) lastVariable = span;
      moved.push(span);
    }
    return moved;
  }

  /** Tokens that share a mask become one. One that a mask touches loses its value and groups, which were made from it. */
  moveTokens(tokens: Token[]): Token[] {
    const moved: Token[] = [];
    const place = { offset: 0, line: 1, column: 1 };
    for (const token of tokens) {
      const [start, end] = [this.move(token.offset, 'newStart'), this.move(token.offset + token.length, 'newEnd')];
      const last = moved.at(-1);
      if (last && start < last.offset + last.length) {
        if (end > last.offset + last.length) last.text += this.bytes.toString('utf8', last.offset + last.length, end);
        last.length = end - last.offset;
        continue;
      }
      for (; place.offset < start; place.offset++) {
        const byte = this.bytes[place.offset];
        if (byte === 0x0a || (byte === 0x0d && this.bytes[place.offset + 1] !== 0x0a))
          [place.line, place.column] = [place.line + 1, 1];
        else if ((byte & 0xc0) !== 0x80) place.column++;
      }
      const text = this.bytes.toString('utf8', start, end);
      const masked = {
        type: token.type,
        text,
        offset: start,
        length: end - start,
        line: place.line,
        column: place.column,
      };
      moved.push(text === token.text ? { ...token, ...masked } : masked);
    }
    return moved;
  }

  private move(position: number, edge: 'newStart' | 'newEnd'): number {
    let [low, high] = [0, this.masks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.masks[middle].start < position) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return position;
    const mask = this.masks[low - 1];
    return position < mask.end ? mask[edge] : position + mask.newEnd - mask.end;
  }
}

/** Overlapping masks become one, named after the first. */
export function merged(masks: Mask[]): Mask[] {
  const result: Mask[] = [];
  for (const mask of masks.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = result.at(-1);
    if (last && mask.start < last.end) last.end = Math.max(last.end, mask.end);
    else result.push({ type: mask.type, start: mask.start, end: mask.end });
  }
  return result;
}
