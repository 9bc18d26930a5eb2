// Notes in NATS which parts of a batch are settled, so that the worker that takes over from a dead one does not begin again.
import type { KV } from '@nats-io/kv';
import type { Nats } from '../nats/connection.js';
import type { Delivery } from './trials.js';

/** A note must fit in a message. Parts beyond these are repeated. */
const MOST_PARTS = 10_000;

export class Progress {
  private isSaved = true;

  private constructor(
    private readonly nats: Nats,
    private readonly bucket: KV,
    private readonly key: string,
    private readonly settled: Set<string>,
  ) {}

  // Without the notes parts are only repeated, so no failure here stops the work.
  static async of(nats: Nats, bucket: KV, { id, count }: Delivery): Promise<Progress> {
    const key = `${id}.parts`;
    const read = async (): Promise<string[]> => (await bucket.get(key))?.json<string[]>() ?? [];
    return new Progress(nats, bucket, key, new Set(count > 1 ? await nats.attempt(read).catch(() => []) : []));
  }

  has(part: string): boolean {
    return this.settled.has(part);
  }

  add(part: string): void {
    if (this.settled.size < MOST_PARTS) this.settled.add(part);
    this.isSaved = false;
  }

  /** Before each part, so that a batch of one part needs no note. */
  async save(): Promise<void> {
    if (this.isSaved) return;
    this.isSaved = true;
    await this.nats.attempt(() => this.bucket.put(this.key, JSON.stringify([...this.settled]))).catch(() => {});
  }
}
