// Lets a batch that is sent again go on where it stopped. A part is known by its bytes and all those before it.
//
// Only the parts of batches that were never acknowledged are kept, and each is handed out once. So the same batch sent
// twice on purpose is delivered twice.
import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { Part } from './courier.js';

const KEPT_MS = 60 * 60_000;
const MOST_BYTES = 32 * 1024 * 1024;
const BYTES_PER_PART = 400;

interface Trip {
  part: Part;
  /** Resolves once the attempt that has the part is done with it. */
  over: Promise<unknown>;
}

/** One for each pipeline. */
export class Resends {
  private readonly trips = new LRUCache<string, Trip[]>({
    ttl: KEPT_MS,
    maxSize: MOST_BYTES,
    sizeCalculation: (trips) => trips.reduce((sum, { part }) => sum + BYTES_PER_PART + part.bytes, 0),
  });

  begin(): Attempt {
    return new Attempt(this.trips);
  }
}

/** One sending of a batch. */
export class Attempt {
  private key = '';
  private own: [key: string, trip: Trip][] = [];

  constructor(private readonly kept: LRUCache<string, Trip[]>) {}

  /** Hands `send` the next part: a new one, or the one that an earlier attempt has left. */
  async next(lines: Buffer, send: (part: Part) => Promise<void>): Promise<void> {
    this.key = createHash('sha256').update(this.key).update(lines).digest('base64');
    const [earlier, ...others] = this.kept.get(this.key) ?? [];
    if (others.length > 0) this.kept.set(this.key, others);
    else this.kept.delete(this.key);
    const part = earlier?.part ?? new Part(lines);
    const sending = (earlier?.over ?? Promise.resolve()).then(() => send(part));
    this.own.push([this.key, { part, over: sending.catch(() => {}) }]);
    await sending;
  }

  /** The sender has not been told of success, so it will come again. */
  leave(): void {
    for (const [key, trip] of this.own.splice(0)) this.kept.set(key, [...(this.kept.get(key) ?? []), trip]);
  }
}
