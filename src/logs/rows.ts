// The output of a job that writes rows, and how it is read. It comes in frames: the number of bytes of some rows, as a
// 64-bit float; those rows; and then the lines that they describe.
import { ROW } from '../common/kernel-border.js';
import {
  DIGITS_SHIFT,
  FORMAT_SHIFT,
  HAS_OWN_TIME,
  HAS_TIMESTAMP_MEMBER,
  RANK_MASK,
} from '../runtime/decision-protocol.js';

export const ROW_BYTES = 4 * ROW.words;
const HEADER_BYTES = 8;
export const NANO_DIGITS = 9;

export function withRows(rows: Uint8Array, lines: Uint8Array[]): Uint8Array[] {
  return rows.length === 0 ? [] : [new Uint8Array(Float64Array.of(rows.length).buffer), rows, ...lines];
}

/** What is known of some records besides their bytes. See assembly/records/rows.ts. */
export class Rows {
  readonly count: number;
  private readonly words: Int32Array;
  private readonly floats: Float64Array;

  /** The bytes must be aligned to 8. */
  constructor(readonly bytes: Uint8Array) {
    this.count = bytes.length / ROW_BYTES;
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    this.floats = new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
  }

  static joined(pieces: Uint8Array[]): Rows {
    const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
    pieces.reduce((at, piece) => {
      bytes.set(piece, at);
      return at + piece.length;
    }, 0);
    return new Rows(bytes);
  }

  /** For lines that no job has written. */
  static ofLengths(lengths: number[]): Rows {
    const rows = new Rows(new Uint8Array(ROW_BYTES * lengths.length));
    for (const [index, length] of lengths.entries()) rows.setLength(index, length);
    return rows;
  }

  bytesOf(from: number, to: number): Uint8Array {
    return this.bytes.subarray(ROW_BYTES * from, ROW_BYTES * to);
  }

  length(index: number): number {
    return this.words[ROW.words * index + ROW.length];
  }

  setLength(index: number, length: number): void {
    this.words[ROW.words * index + ROW.length] = length;
  }

  goesTo(index: number, route: number): boolean {
    return (this.words[ROW.words * index + ROW.destinations] & (1 << route)) !== 0;
  }

  /** For each record, what it was as it came and whether it takes this route; but not what has been made of it. */
  marks(route: number): BigUint64Array {
    const marks = new Int32Array(2 * this.count);
    for (let index = 0, at = ROW.fingerprint; index < this.count; index++, at += ROW.words) {
      marks[2 * index] = this.words[at] ^ Number(this.goesTo(index, route));
      marks[2 * index + 1] = this.words[at + 1];
    }
    return new BigUint64Array(marks.buffer);
  }

  /** Its place in the list of grammars, from 1; or 0. */
  format(index: number): number {
    return this.facts(index) >> FORMAT_SHIFT;
  }

  /** From 1 for trace to 6 for fatal, or 0. */
  rank(index: number): number {
    return this.facts(index) & RANK_MASK;
  }

  hasOwnTime(index: number): boolean {
    return (this.facts(index) & HAS_OWN_TIME) !== 0;
  }

  hasTimestampMember(index: number): boolean {
    return (this.facts(index) & HAS_TIMESTAMP_MEMBER) !== 0;
  }

  /** Since 1970. */
  nanos(index: number): bigint {
    return BigInt(this.seconds(index)) * 1_000_000_000n + BigInt(this.words[ROW.words * index + ROW.nanos]);
  }

  /** How many digits its time has after the point. */
  digits(index: number): number {
    return this.hasOwnTime(index) ? (this.facts(index) >> DIGITS_SHIFT) & 0xff : NANO_DIGITS;
  }

  /** RFC 3339 in UTC. */
  timeText(index: number): string {
    const fraction = String(this.words[ROW.words * index + ROW.nanos])
      .padStart(NANO_DIGITS, '0')
      .slice(0, this.digits(index));
    return `${new Date(1000 * this.seconds(index)).toISOString().slice(0, -5)}${fraction && '.'}${fraction}Z`;
  }

  /** Gives the present to each row without a time. No two get the same, since some stores keep one of equal neighbours. */
  stamp(): void {
    const now = Date.now();
    if (now > latest.ms) Object.assign(latest, { ms: now, nanos: 0 });
    for (let index = 0; index < this.count; index++) {
      if (this.hasOwnTime(index)) continue;
      if (++latest.nanos === 1e6) Object.assign(latest, { ms: latest.ms + 1, nanos: 0 });
      this.floats[(ROW.words * index + ROW.seconds) / 2] = Math.floor(latest.ms / 1000);
      this.words[ROW.words * index + ROW.nanos] = 1e6 * (latest.ms % 1000) + latest.nanos;
    }
  }

  seconds(index: number): number {
    return this.floats[(ROW.words * index + ROW.seconds) / 2];
  }

  private facts(index: number): number {
    return this.words[ROW.words * index + ROW.facts];
  }
}

const latest = { ms: 0, nanos: 0 };

export interface RowReceiver {
  /** The lines of these rows come next. */
  takeRows(rows: Rows): void;
  /** They are good only until it resolves. */
  takeLines(bytes: Uint8Array): Promise<void> | void;
}

/** Takes such output, cut anywhere. */
export function readingRows(receiver: RowReceiver): (bytes: Uint8Array) => Promise<void> {
  let wanted = new Uint8Array(HEADER_BYTES);
  let filled = 0;
  let linesLeft = 0;
  return async (bytes) => {
    for (let at = 0; at < bytes.length; ) {
      const piece = bytes.subarray(at, at + (linesLeft || wanted.length - filled));
      at += piece.length;
      if (linesLeft > 0) {
        linesLeft -= piece.length;
        await receiver.takeLines(piece);
        continue;
      }
      wanted.set(piece, filled);
      filled += piece.length;
      if (filled < wanted.length) continue;
      const rows = filled > HEADER_BYTES ? new Rows(wanted) : undefined;
      [wanted, filled] = [new Uint8Array(rows ? HEADER_BYTES : new Float64Array(wanted.buffer)[0]), 0];
      if (!rows) continue;
      for (let index = 0; index < rows.count; index++) linesLeft += rows.length(index);
      receiver.takeRows(rows);
    }
  };
}
