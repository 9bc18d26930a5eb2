import { randomUUID } from 'node:crypto';
import type { Complaint, Refusal } from './sinks/sink.js';

const OBJECT_BYTES = 300;

/** How far one part has come on its way to a sink. It has none of the part's bytes, so that very many can be remembered. */
export class Trip {
  /** How many records the sink has neither taken nor refused. */
  left: number;
  /** How many records the sink will never take, and what it said of the first. */
  refused = 0;
  complaint?: Complaint;
  /** Those of which no copy is kept yet, and the trip of their copies. */
  unkept: Refusal[] = [];
  copies?: Trip;
  /** The courier's count when the sink first rejected some of the part as a whole. */
  rejectedAt?: number;
  /** How often its batch was sent back because the sink rejected everything. */
  strikes = 0;
  private settled?: Uint8Array;
  private busy: Promise<unknown> = Promise.resolve();

  constructor(
    readonly count: number,
    readonly id: string = randomUUID(),
  ) {
    this.left = count;
    this.settled = new Uint8Array(count);
  }

  get bytes(): number {
    return (
      OBJECT_BYTES + (this.settled?.length ?? 0) + this.unkept.reduce((sum, { indexes }) => sum + 8 * indexes.length, 0)
    );
  }

  /** The first so many of those that are left. */
  pending(most = Infinity): number[] {
    const { settled = new Uint8Array() } = this;
    const indexes: number[] = [];
    for (let index = settled.indexOf(0); index >= 0 && index < settled.length && indexes.length < most; index++)
      if (settled[index] === 0) indexes.push(index);
    return indexes;
  }

  settle(indexes: number[]): void {
    const { settled } = this;
    if (!settled) return;
    for (const index of indexes) {
      this.left -= 1 - settled[index];
      settled[index] = 1;
    }
    if (this.left === 0) this.settled = undefined;
  }

  refuse(refusal: Refusal): void {
    const { indexes, count = indexes.length, status, reason } = refusal;
    this.settle(indexes);
    this.refused += count;
    this.complaint ??= { status, reason };
    this.unkept.push(refusal);
  }

  /** For when no copy could be kept. The sink may be mended sooner than that, so what it surely lacks is offered again. */
  takeBackRefusals(): void {
    const { unkept, copies } = this;
    if ((copies && copies.left < copies.count) || !unkept.every(({ isRejected }) => isRejected)) return;
    this.settled ??= new Uint8Array(this.count).fill(1);
    for (const index of unkept.flatMap(({ indexes }) => indexes)) {
      this.settled[index] = 0;
      this.left++;
      this.refused--;
    }
    [this.unkept, this.copies] = [[], undefined];
    if (this.refused === 0) this.complaint = undefined;
  }

  /** A sender that has given up may still have records under way, and its resend must see what became of them. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.busy.then(work);
    this.busy = result.catch(() => {});
    return result;
  }
}
