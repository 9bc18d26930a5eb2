// Picks one sink's records out of a job's output, and cuts them into parts. The cuts depend on the records alone, not on
// how they arrived, so a batch that is sent again is cut the same.
import { createHash, type Hash } from 'node:crypto';
import { type RowReceiver, Rows } from '../../logs/rows.js';
import { append, noPages, recycle, slicesOf } from '../jobs/pages.js';
import type { Lease } from '../memory.js';
import { Records } from './records.js';

/** A part that goes out is there twice while it is joined, and its sink may make a body of it. */
const COPIES = 3;
/** A small request never waits behind the large ones. */
const FREE_BYTES = 0x10000;
/** Such a line is a part by itself, and is gathered in its final place. */
const LONG_LINE_BYTES = 2 * 1024 * 1024;

export interface Part {
  records: Records;
  /** Stands for all the batch's records up to its end, as they came. Two that are alike once masked have other keys. */
  key: string;
}

/** What is to be done with the next bytes. */
type Step = { bytes: number; isKept: boolean; isLong: boolean } | { rows: Rows; key: string };

export class PartCutter implements RowReceiver {
  private readonly hash: Hash;
  private steps: Step[] = [];
  /** The open part as its rows have it. Its lines come later. */
  private planned = { rows: [] as Uint8Array[], bytes: 0, isLong: false };
  private open = noPages();
  private long?: { line: Buffer; filled: number };

  constructor(
    private readonly route: number,
    private readonly size: number,
    /** Tells this sink's keys from another's. */
    salt: string,
    private readonly lease: Lease,
    private readonly deliver: (part: Part) => Promise<void>,
  ) {
    this.hash = createHash('sha256').update(salt);
  }

  takeRows(rows: Rows): void {
    let hashed = 0;
    for (let index = 0; index < rows.count; ) {
      const start = index;
      const isKept = rows.goesTo(index, this.route);
      let bytes = rows.length(index++);
      const isLong = isKept && bytes > LONG_LINE_BYTES;
      if (
        isKept &&
        this.planned.bytes > 0 &&
        (isLong || this.planned.isLong || this.planned.bytes + bytes > this.size)
      ) {
        this.hash.update(rows.bytesOf(hashed, start));
        hashed = start;
        this.planCut();
      }
      const room = isKept ? this.size - this.planned.bytes : Infinity;
      for (; index < rows.count && !isLong && rows.goesTo(index, this.route) === isKept; index++) {
        if (bytes + rows.length(index) > room || rows.length(index) > LONG_LINE_BYTES) break;
        bytes += rows.length(index);
      }
      if (bytes > 0) this.steps.push({ bytes, isKept, isLong });
      if (!isKept) continue;
      this.planned.rows.push(rows.bytesOf(start, index).slice());
      this.planned.bytes += bytes;
      this.planned.isLong = isLong;
    }
    this.hash.update(rows.bytesOf(hashed, rows.count));
  }

  async takeLines(lines: Uint8Array): Promise<void> {
    let done = 0;
    for (let at = 0; at < lines.length; ) {
      const step = this.steps[done];
      if ('key' in step) await this.cut(step);
      else {
        const piece = lines.subarray(at, at + step.bytes);
        if (step.isLong) await this.addToLong(piece, step.bytes);
        else if (step.isKept) append(this.open, piece);
        at += piece.length;
        step.bytes -= piece.length;
        if (step.bytes > 0) break;
      }
      done++;
    }
    this.steps.splice(0, done);
    if (this.open.length > FREE_BYTES) await this.lease.hold(this, this.open.length);
  }

  async end(): Promise<void> {
    if (this.planned.bytes > 0) this.planCut();
    for (const step of this.steps) if ('key' in step) await this.cut(step);
  }

  private planCut(): void {
    this.steps.push({ rows: Rows.joined(this.planned.rows), key: this.hash.copy().digest('base64url').slice(0, 22) });
    this.planned = { rows: [], bytes: 0, isLong: false };
  }

  private async addToLong(piece: Uint8Array, bytesLeft: number): Promise<void> {
    if (!this.long) await this.lease.hold(this, bytesLeft);
    this.long ??= { line: Buffer.allocUnsafe(bytesLeft), filled: 0 };
    this.long.line.set(piece, this.long.filled);
    this.long.filled += piece.length;
  }

  private async cut({ rows, key }: { rows: Rows; key: string }): Promise<void> {
    const bytes = this.long?.filled ?? this.open.length;
    if (bytes > FREE_BYTES) await this.lease.hold(this, COPIES * bytes + rows.bytes.length);
    const lines = this.long?.line ?? Buffer.concat(slicesOf(this.open));
    recycle(this.open.buffers);
    [this.open, this.long] = [noPages(), undefined];
    rows.stamp();
    await this.deliver({ records: new Records(lines, rows), key });
    this.lease.note(this, 0);
  }
}
