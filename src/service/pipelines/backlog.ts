// The records that wait for an optional sink. No batch waits for them, so what does not fit or get through is missed.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../common/errors.js';
import type { Courier } from './courier.js';
import { countWithin, Records } from './records.js';
import { type Keeper, MOST_STRIKES, Shipment } from './shipment.js';
import { countOf } from './sinks/sink.js';
import { Trip } from './trip.js';

const MOST_BYTES = 16 * 1024 * 1024;
const PATIENCE_MS = 30_000;
/** How long it may still deliver when it is closed. */
const LAST_MS = 3000;

export interface Destination {
  courier: Courier;
  keep: Keeper;
}

export class Backlog {
  private readonly waiting: Records[] = [];
  private bytes = 0;
  /** What the sink has been offered since it last took something. */
  private fruitlessBytes = 0;
  private running?: Promise<void>;
  private isMissing = false;
  private readonly closing = new AbortController();
  /** Ends the waiting for the present destination. */
  private leaving = new AbortController();
  private offering?: Promise<unknown>;

  constructor(
    private destination: Destination,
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

  /** What waits goes there from now on. Resolves once the earlier destination is not needed any more. */
  async moveTo(destination: Destination): Promise<void> {
    this.leaving.abort();
    [this.destination, this.leaving] = [destination, new AbortController()];
    await this.offering?.catch(() => {});
  }

  async close(): Promise<void> {
    await Promise.race([this.running, sleep(LAST_MS, undefined, { ref: false })]);
    this.closing.abort();
    this.leaving.abort();
    if (this.running) this.warn('It is closed.');
  }

  private async run(): Promise<void> {
    while (this.waiting.length > 0) {
      const { courier } = this.destination;
      const sizes = this.waiting.map(({ lines }) => lines.length);
      const taken = this.waiting.splice(0, Math.max(1, countWithin(sizes, courier.sink.batchBytes)));
      const records = Records.joined(taken);
      const { accepted } = courier;
      await this.deliver(records, new Trip(records.count));
      this.fruitlessBytes = courier.accepted > accepted ? 0 : this.fruitlessBytes + records.lines.length;
      for (const part of taken) this.bytes -= sizeOf(part);
    }
    this.running = undefined;
  }

  private async deliver(records: Records, trip: Trip): Promise<void> {
    const { destination } = this;
    const patience = { ms: PATIENCE_MS, signal: this.leaving.signal, gone: this.closing.signal };
    // No sender comes again, so what is in doubt is refused at once. But a wrong setting must not fill the place of the copies.
    const strikes = this.fruitlessBytes < MOST_BYTES ? MOST_STRIKES : 0;
    const shipment = new Shipment(destination.courier, { patience, keep: destination.keep, strikes: () => strikes });
    try {
      this.offering = shipment.add(records, trip).then(() => shipment.end());
      await this.offering;
      this.isMissing = false;
    } catch (error) {
      if (this.destination !== destination) return this.deliver(records, trip);
      this.miss(trip.left + countOf(trip.unkept), messageOf(error).replace(/ Send (it|the batch) again\./, ''));
    }
  }

  private miss(count: number, cause: string): void {
    this.destination.courier.counts.missed += count;
    if (!this.isMissing) this.warn(cause);
    this.isMissing = true;
  }
}

/** With the objects around it, which count where batches are single lines. */
function sizeOf({ lines, rows }: Records): number {
  return lines.length + rows.bytes.length + 1024;
}
