// The records that wait for an optional sink. No batch waits for them, so what does not fit or get through is missed.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../common/errors.js';
import type { Courier } from './courier.js';
import { countWithin, Records } from './records.js';
import { type Keeper, MOST_STRIKES, Shipment } from './shipment.js';
import { Trip } from './trip.js';

const MOST_BYTES = 16 * 1024 * 1024;
const PATIENCE_MS = 30_000;
/** How long it may still deliver when the process stops. */
const LAST_MS = 3000;

export class Backlog {
  missed = 0;
  private readonly waiting: Records[] = [];
  private bytes = 0;
  /** What the sink has been offered since it last took something. */
  private fruitlessBytes = 0;
  private running?: Promise<void>;
  private isMissing = false;
  private readonly closing = new AbortController();

  constructor(
    private readonly courier: Courier,
    private readonly keep: Keeper,
    /** Is told of the first miss after a delivery. */
    private readonly warn: (cause: string) => void,
  ) {}

  add(records: Records): void {
    if (this.bytes > 0 && this.bytes + sizeOf(records) > MOST_BYTES) {
      this.miss(records.count, 'Too many records are waiting for it.');
      return;
    }
    this.waiting.push(records);
    this.bytes += sizeOf(records);
    this.running ??= this.run();
  }

  async close(): Promise<void> {
    await Promise.race([this.running, sleep(LAST_MS, undefined, { ref: false })]);
    this.closing.abort();
    if (this.running) this.warn('The process stops.');
  }

  private async run(): Promise<void> {
    const patience = { ms: PATIENCE_MS, signal: this.closing.signal, gone: this.closing.signal };
    while (this.waiting.length > 0) {
      const sizes = this.waiting.map(({ lines }) => lines.length);
      const taken = this.waiting.splice(0, Math.max(1, countWithin(sizes, this.courier.sink.batchBytes)));
      const records = Records.joined(taken);
      const trip = new Trip(records.count);
      const { accepted } = this.courier;
      // No sender comes again, so what is in doubt is refused at once. But a wrong setting must not fill the place of the copies.
      const strikes = this.fruitlessBytes < MOST_BYTES ? MOST_STRIKES : 0;
      const shipment = new Shipment(this.courier, { patience, keep: this.keep, strikes: () => strikes });
      try {
        await shipment.add(records, trip);
        await shipment.end();
        this.isMissing = false;
      } catch (error) {
        this.miss(
          trip.left + trip.unkept.flatMap(({ indexes }) => indexes).length,
          messageOf(error).replace(/ Send (it|the batch) again\./, ''),
        );
      }
      this.fruitlessBytes = this.courier.accepted > accepted ? 0 : this.fruitlessBytes + records.lines.length;
      for (const part of taken) this.bytes -= sizeOf(part);
    }
    this.running = undefined;
  }

  private miss(count: number, cause: string): void {
    this.missed += count;
    if (!this.isMissing) this.warn(cause);
    this.isMissing = true;
  }
}

/** With the objects around it, which count where batches are single lines. */
function sizeOf({ lines, rows }: Records): number {
  return lines.length + rows.bytes.length + 1024;
}
