// Finds the batches that crash a worker. The count of deliveries cannot: it also grows while a sink is down, and for
// each batch that shares a worker with the guilty one. So a batch that comes back unexplained is put on trial: scanned
// alone and without its sink. The trial is counted in NATS before it begins, since a dead process writes nothing.
import type { KV } from '@nats-io/kv';
import { MaxmunchError, messageOf } from '../../common/errors.js';
import { provideBucket } from '../nats/bucket.js';
import type { Nats } from '../nats/connection.js';
import { type Aside, Turnstile } from './turnstile.js';

const MOST_TRIALS = 3;
const KEPT_MS = 24 * 60 * 60_000;

interface Notes {
  /** The delivery that a worker gave back for a cause outside the batch. */
  excused?: number;
  /** Trials that were begun and not passed. */
  failures?: number;
}

export interface Delivery {
  id: string;
  /** From 1. */
  count: number;
}

export class Trials {
  private readonly turnstile = new Turnstile();

  private constructor(
    private readonly nats: Nats,
    readonly bucket: KV,
  ) {}

  static async open(nats: Nats): Promise<Trials> {
    return new Trials(nats, await provideBucket(nats, 'trials', KEPT_MS));
  }

  /** Does a batch's work, after a trial if it is under suspicion. Throws `worker-crashed` if it has failed too many. */
  async run<T>(
    { id, count }: Delivery,
    dryRun: () => Promise<unknown>,
    work: (aside: Aside) => Promise<T>,
  ): Promise<T> {
    if (count > 1) {
      const { excused, failures = 0 } = await this.read(id);
      if (failures >= MOST_TRIALS)
        throw new MaxmunchError('worker-crashed', `Scanning this batch alone has crashed a worker ${failures} times.`);
      if (excused !== count - 1) {
        await this.turnstile.alone(async () => {
          await this.write(id, { failures: failures + 1 });
          await dryRun();
          await this.write(id, {});
        });
      }
    }
    return this.turnstile.together(work);
  }

  /** Spares the next delivery a trial, unless the batch has one still to pass. */
  async excuse({ id, count }: Delivery): Promise<void> {
    if (!(await this.read(id)).failures) await this.write(id, { excused: count });
  }

  // Work goes on without the notes: a NATS that is full must still be drained.
  private read(id: string): Promise<Notes> {
    return this.nats.attempt(async () => (await this.bucket.get(id))?.json<Notes>() ?? {}).catch(() => ({}));
  }

  private async write(id: string, notes: Notes): Promise<void> {
    await this.nats
      .attempt(() => this.bucket.put(id, JSON.stringify(notes)))
      .catch((error: unknown) => this.nats.warn(`Crashes of the batch ${id} cannot be counted. ${messageOf(error)}`));
  }
}
