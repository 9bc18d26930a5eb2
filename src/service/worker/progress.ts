// Notes in NATS which parts of a batch are settled, so that the worker that takes over from a dead one does not begin again.
import type { KV } from '@nats-io/kv';
import type { Nats } from '../nats/connection.js';
import type { Journal } from '../pipelines/run-pipeline.js';
import type { Delivery } from './trials.js';

/** A note must fit in a message. Parts beyond these are repeated. */
const MOST_PARTS = 10_000;

export class Progress implements Journal {
  private isSaved = true;

  private constructor(
    private readonly nats: Nats,
    private readonly bucket: KV,
    readonly id: string,
    private readonly settled: Set<string>,
  ) {}

  // Without the notes parts are only repeated, so no failure here stops the work.
  static async of(nats: Nats, bucket: KV, { id, count }: Delivery): Promise<Progress> {
    const read = async (): Promise<string[]> => (await bucket.get(`${id}.parts`))?.json<string[]>() ?? [];
    return new Progress(nats, bucket, id, new Set(count > 1 ? await nats.attempt(read).catch(() => []) : []));
  }

  has(trip: string): boolean {
    return this.settled.has(trip.slice(this.id.length));
  }

  add(trip: string): void {
    if (this.settled.size < MOST_PARTS) this.settled.add(trip.slice(this.id.length));
    this.isSaved = false;
  }

  /** Before each part, so that a batch of one part needs no note. */
  async save(): Promise<void> {
    if (this.isSaved) return;
    this.isSaved = true;
    await this.nats
      .attempt(() => this.bucket.put(`${this.id}.parts`, JSON.stringify([...this.settled])))
      .catch(() => {});
  }
}
