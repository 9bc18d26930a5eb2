// Lets a batch that is sent again go on where it stopped.
//
// Only the trips of batches that were never acknowledged are kept, and each is handed out once. So the same batch sent
// twice on purpose is delivered twice.
import { LRUCache } from 'lru-cache';
import type { Trip } from './trip.js';

const KEPT_MS = 60 * 60_000;
const MOST_BYTES = 32 * 1024 * 1024;
const MOST_KEYS = 10_000;

/** One sending of a batch. */
export interface Attempt {
  /** By the keys of their parts. */
  trips: Map<string, Trip>;
  /** How many records each part has, by its opening. */
  counts: Map<string, number>;
  /** Of the pipeline that cuts it. */
  generation: number;
  /** Resolves once it would have been noticed if the sender had left. */
  checkSender(): Promise<void>;
}

/** One for each pipeline. */
export class Resends {
  private readonly underWay = new Set<Attempt>();
  private readonly left = new LRUCache<string, Trip[]>({
    ttl: KEPT_MS,
    maxSize: MOST_BYTES,
    sizeCalculation: (trips) => trips.reduce((sum, { bytes }) => sum + bytes, 0),
  });

  /** The keys of acknowledged parts. A slow first sending may come after its own resend. */
  private readonly recent = new LRUCache<string, true>({ max: MOST_KEYS });

  /** How the batches that were not acknowledged have been cut. */
  private readonly cuts = new LRUCache<string, { count: number; generation: number }>({ ttl: KEPT_MS, max: MOST_KEYS });

  begin(generation: number, checkSender: () => Promise<void>): Attempt {
    const attempt = { trips: new Map(), counts: new Map(), generation, checkSender };
    this.underWay.add(attempt);
    return attempt;
  }

  /** The pipeline that has cut it before would cut it the same, and two batches may open alike. */
  earlierCount({ generation }: Attempt, opening: string): number | undefined {
    const cut = this.cuts.get(opening);
    return cut?.generation === generation ? undefined : cut?.count;
  }

  /** The trip that an earlier attempt has left for this part, or else a new one. Nothing if this attempt is over. */
  async tripFor(attempt: Attempt, key: string, create: () => Trip): Promise<Trip | undefined> {
    // A sender that gives up and resends at once may be here again before its leaving is noticed.
    for (const checked = new Set<Attempt>(); !this.left.has(key); ) {
      const rivals = [...this.underWay].filter((other) => other.trips.has(key) && !checked.has(other));
      if (rivals.length === 0 && (checked.has(attempt) || !this.recent.has(key))) break;
      for (const rival of [attempt, ...rivals]) checked.add(rival);
      await Promise.all([attempt, ...rivals].map(({ checkSender }) => checkSender()));
    }
    if (!this.underWay.has(attempt)) return undefined;
    const [trip = create(), ...others] = this.left.get(key) ?? [];
    if (others.length > 0) this.left.set(key, others);
    else this.left.delete(key);
    attempt.trips.set(key, trip);
    return trip;
  }

  /** Unless it is acknowledged, the sender will come again. */
  end(attempt: Attempt, isAcknowledged: boolean): void {
    if (!this.underWay.delete(attempt)) return;
    for (const [opening, count] of attempt.counts) {
      if (isAcknowledged) this.cuts.delete(opening);
      else this.cuts.set(opening, this.cuts.get(opening) ?? { count, generation: attempt.generation });
    }
    for (const [key, trip] of attempt.trips) {
      if (!isAcknowledged) this.left.set(key, [...(this.left.get(key) ?? []), trip]);
      else if (this.underWay.size > 0) this.recent.set(key, true);
    }
  }
}
