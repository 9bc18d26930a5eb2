// Picks one sink's records out of a job's output, and cuts them into parts. The cuts depend on the records alone, not on
// how they arrived, so a batch that is sent again is cut the same. After a reload its lines may have other lengths: then
// the earlier sending says how many records each part had.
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
/** A part that keeps its earlier records may be so many times too large. The shipment divides it. */
const MOST_GROWTH = 16;

export interface Part {
  records: Records;
  /** Stands for all the batch's records up to its end, as they came. Two that are alike once masked have other keys. */
  key: string;
  /** Stands for the parts before it, and its first record. */
  opening: string;
}

/** What is to be done with the next bytes. */
type Step = { bytes: number; isKept: boolean; isLong: boolean } | Cut;
type Cut = Omit<Part, 'records'> & { rows: Rows };

/** The open part as its rows have it. Its lines come later. */
interface Plan {
  rows: Uint8Array[];
  count: number;
  bytes: number;
  isLong: boolean;
  opening: string;
  earlierCount?: number;
}

function noPlan(): Plan {
  return { rows: [], count: 0, bytes: 0, isLong: false, opening: '', earlierCount: undefined };
}

export class PartCutter implements RowReceiver {
  private readonly hash: Hash;
  private steps: Step[] = [];
  private planned = noPlan();
  private open = noPages();
  private long?: { line: Buffer; filled: number };

  constructor(
    private readonly route: number,
    private readonly size: number,
    /** At first, what tells this sink's keys from another's. */
    private lastKey: string,
    private readonly lease: Lease,
    private readonly earlierCount: (opening: string) => number | undefined,
    private readonly deliver: (part: Part) => Promise<void>,
  ) {
    this.hash = createHash('sha256').update(lastKey);
  }

  takeRows(rows: Rows): void {
    const marks = rows.marks(this.route);
    // The rows before `hashed` are in the hash, and those before `copied` in their part.
    let [hashed, copied] = [0, 0];
    const copyUpTo = (index: number): void => {
      if (index > copied) this.planned.rows.push(rows.bytesOf(copied, index).slice());
      copied = index;
    };
    for (let index = 0; index < rows.count; index++) {
      const bytes = rows.length(index);
      const isKept = rows.goesTo(index, this.route);
      const isLong = isKept && bytes > LONG_LINE_BYTES;
      if (!isKept) {
        copyUpTo(index);
        copied++;
      } else {
        if (this.endsBefore(bytes, isLong)) {
          copyUpTo(index);
          this.hash.update(marks.subarray(hashed, index));
          hashed = index;
          this.planCut();
        }
        this.plan(bytes, isLong, marks, index);
      }
      const last = this.steps.at(-1);
      if (last && 'bytes' in last && last.isKept === isKept && !last.isLong && !isLong) last.bytes += bytes;
      else if (bytes > 0) this.steps.push({ bytes, isKept, isLong });
    }
    copyUpTo(rows.count);
    this.hash.update(marks.subarray(hashed));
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

  private endsBefore(bytes: number, isLong: boolean): boolean {
    const { planned, size } = this;
    if (planned.count === 0) return false;
    if (isLong || planned.isLong || planned.count === planned.earlierCount) return true;
    return planned.bytes + bytes > (planned.earlierCount ? MOST_GROWTH * size : size);
  }

  private plan(bytes: number, isLong: boolean, marks: BigUint64Array, index: number): void {
    const { planned } = this;
    if (planned.count++ === 0) {
      planned.opening = `${this.lastKey} ${marks[index]}`;
      planned.earlierCount = this.earlierCount(planned.opening);
    }
    planned.bytes += bytes;
    planned.isLong = isLong;
  }

  private planCut(): void {
    const { rows, opening } = this.planned;
    this.lastKey = this.hash.copy().digest('base64url').slice(0, 22);
    this.steps.push({ rows: Rows.joined(rows), key: this.lastKey, opening });
    this.planned = noPlan();
  }

  private async addToLong(piece: Uint8Array, bytesLeft: number): Promise<void> {
    if (!this.long) await this.lease.hold(this, bytesLeft);
    this.long ??= { line: Buffer.allocUnsafe(bytesLeft), filled: 0 };
    this.long.line.set(piece, this.long.filled);
    this.long.filled += piece.length;
  }

  private async cut({ rows, key, opening }: Cut): Promise<void> {
    const bytes = this.long?.filled ?? this.open.length;
    if (bytes > FREE_BYTES) await this.lease.hold(this, COPIES * bytes + rows.bytes.length);
    const lines = this.long?.line ?? Buffer.concat(slicesOf(this.open));
    recycle(this.open.buffers);
    [this.open, this.long] = [noPages(), undefined];
    rows.stamp();
    await this.deliver({ records: new Records(lines, rows), key, opening });
    this.lease.note(this, 0);
  }
}
