import { COLUMN_ROWS } from '../protocol.js';
import type { ArrowColumn } from './arrow-messages.js';

const NO_TEXTS = new Uint8Array(4 * (COLUMN_ROWS + 1));

/** A column of texts in Arrow's layout. Rows are set in order, and those that are passed over are null. */
export class TextColumn {
  bytes = 0;
  private texts = new Uint8Array(0);
  private ends?: Int32Array;
  private validity?: Uint8Array;
  private rowsEnd = 0;
  private rowsSet = 0;

  constructor(private readonly capacity = COLUMN_ROWS) {}

  /** Gives `count` rows the same text. */
  set(row: number, text: Uint8Array, count = 1): void {
    this.ends ??= new Int32Array(this.capacity + 1);
    this.validity ??= new Uint8Array(Math.ceil(this.capacity / 8));
    const { ends, validity, bytes: start } = this;
    const total = count * text.length;
    if (start + total > this.texts.length) {
      const larger = new Uint8Array(2 * (start + total));
      larger.set(this.texts);
      this.texts = larger;
    }
    this.texts.set(text, start);
    for (let done = text.length; done < total; done *= 2)
      this.texts.copyWithin(start + done, start, start + Math.min(done, total - done));
    ends.fill(start, this.rowsEnd + 1, row + 1);
    for (let at = row; at < row + count; at++) {
      ends[at + 1] = ends[at] + text.length;
      validity[at >> 3] |= 1 << (at & 7);
    }
    this.bytes += total;
    this.rowsEnd = row + count;
    this.rowsSet += count;
  }

  /** Empties it. The result is good until the next row is set. */
  take(rows: number): ArrowColumn {
    const nulls = rows - this.rowsSet;
    const validity = (this.validity ?? NO_TEXTS).slice(0, nulls === 0 ? 0 : Math.ceil(rows / 8));
    const ends = this.ends ? new Uint8Array(this.ends.fill(this.bytes, this.rowsEnd + 1, rows + 1).buffer) : NO_TEXTS;
    const buffers = [[validity], [ends.subarray(0, 4 * (rows + 1))], [this.texts.subarray(0, this.bytes)]];
    this.validity?.fill(0);
    this.bytes = this.rowsEnd = this.rowsSet = 0;
    return { nulls, buffers };
  }
}
