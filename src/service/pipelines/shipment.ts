// The delivery of one batch to one sink, part by part.
//
// A sink answers 400 both to a body with one bad record and to a wrong setting, such as a table that does not exist. So
// a body that is rejected is halved until its first bad record stands alone:
//
//     a b c X e f g h ✗      a b c X ✗      a b ✓      c ✓      X ✗      e f g h ✓
//
// That record counts as refused only if the sink has taken something since it first rejected the part. If it has not,
// some other records are offered singly. Should it reject those too, the part is in doubt, and the sender is asked to
// come again, a few times.
import { clientGone, MaxmunchError } from '../../common/errors.js';
import type { Courier, Patience } from './courier.js';
import { countWithin, type Records } from './records.js';
import { type Complaint, countOf, quoted, type Refusal, Rejected, TOO_LARGE } from './sinks/sink.js';
import type { Trip } from './trip.js';

/** After so many answers of 503, what is in doubt counts as refused. */
export const MOST_STRIKES = 3;
const MOST_PROBES = 16;
/** Parts in doubt are held, since a later one may show that the sink works. */
const MOST_DOUBTED_PARTS = 3;
/** Each strike moves the probes on by this share of their distance. It comes back to no place soon. */
const GOLDEN_SHARE = 0.618;
const PASSING_CODES = ['sink-unavailable', 'nats-unavailable'];

/** Resolves once copies of `trip.unkept` are safe. */
export type Keeper = (records: Records, trip: Trip, patience: Patience) => Promise<void>;

export interface Terms {
  patience: Patience;
  keep: Keeper;
  strikes(): number;
  onOver?(trip: Trip): void;
}

/** The sink has rejected all that it was offered. */
export class InDoubt extends MaxmunchError {
  constructor({ status: sinkStatus, reason: sinkReason }: Complaint) {
    const message = `The sink refuses every record with status ${sinkStatus}, so a setting may be wrong. Send the batch again.`;
    super('sink-unavailable', message + quoted(sinkReason), { sinkStatus, sinkReason });
  }
}

interface Load {
  records: Records;
  trip: Trip;
  doubt?: Complaint;
}

export class Shipment {
  private doubted: Load[] = [];
  private hasDelivered = false;

  constructor(
    private readonly courier: Courier,
    private readonly terms: Terms,
  ) {}

  async add(records: Records, trip: Trip): Promise<void> {
    const load = { records, trip };
    this.doubted.push(load);
    await this.send(load);
    await this.sendProven();
    if (this.doubted.length >= MOST_DOUBTED_PARTS) await this.endDoubts(false);
  }

  async end(): Promise<void> {
    await this.sendProven();
    await this.endDoubts(true);
  }

  private isProven({ rejectedAt = Infinity }: Trip): boolean {
    return rejectedAt < this.courier.accepted;
  }

  private async sendProven(): Promise<void> {
    for (const load of this.doubted) if (this.isProven(load.trip)) await this.send(load);
  }

  private async endDoubts(isAtEnd: boolean): Promise<void> {
    const { courier, doubted, terms } = this;
    if (!doubted[0]?.doubt) return;
    const left = doubted.reduce((sum, { trip }) => sum + trip.left, 0);
    // The last few records of a batch, or a lone one, each rejected by a sink that has just taken others.
    const isLikelyRight = isAtEnd && (this.hasDelivered ? left <= MOST_PROBES : left === 1 && courier.isTrusted);
    courier.isTrusted = false;
    if (!isLikelyRight && terms.strikes() < MOST_STRIKES) {
      const error = new InDoubt(doubted[0].doubt);
      courier.noteFailure(error);
      throw error;
    }
    for (const load of doubted) await this.send(load, load.doubt);
  }

  /** With a `verdict`, all that is left is refused unasked. */
  private send(load: Load, verdict?: Complaint): Promise<void> {
    const { trip } = load;
    return trip.inTurn(async () => {
      await this.keepRefused(load);
      if (verdict && trip.left > 0)
        trip.refuse({ status: verdict.status, reason: verdict.reason, indexes: trip.pending(), isRejected: true });
      load.doubt = await this.search(load);
      await this.keepRefused(load);
      if (load.doubt) return;
      this.doubted = this.doubted.filter((other) => other !== load);
      this.terms.onOver?.(trip);
    });
  }

  private async keepRefused({ records, trip }: Load): Promise<void> {
    if (trip.unkept.length === 0) return;
    this.stopIfLeft();
    try {
      await this.terms.keep(records, trip, this.terms.patience);
    } catch (error) {
      trip.takeBackRefusals();
      throw error;
    }
    [trip.unkept, trip.copies] = [[], undefined];
  }

  /** Settles every record, unless it returns a doubt. */
  private async search(load: Load): Promise<Complaint | undefined> {
    const { records, trip } = load;
    let mostBytes = this.courier.sink.batchBytes;
    // A bad record is among the next `suspects`. Without any, `stride` records are offered: as many as last lay between two.
    let [suspects, stride, good] = [0, Infinity, Infinity];
    while (trip.left > 0) {
      const indexes = trip.pending(suspects > 0 ? Math.max(1, suspects >> 1) : stride);
      indexes.length = Math.max(1, countWithin(records.sizesOf(indexes), mostBytes));
      const rejected = await this.offer(load, indexes);
      if (!rejected) {
        if (suspects === 0) stride *= 2;
        suspects = Math.max(0, suspects - indexes.length);
        good += indexes.length;
      } else if (indexes.length > 1) {
        if (rejected.status === TOO_LARGE)
          mostBytes = records.sizesOf(indexes.slice(0, (indexes.length + 1) >> 1)).reduce((sum, size) => sum + size);
        else suspects = indexes.length;
      } else if (rejected.status === TOO_LARGE || this.isProven(trip)) {
        trip.refuse({ status: rejected.status, reason: rejected.reason, indexes, isRejected: true });
        [suspects, stride, good] = [0, Math.max(1, good), 0];
      } else if (await this.probe(load)) suspects = 1;
      else return rejected;
    }
    return undefined;
  }

  /** Offers single records from all over the part, after the first. Returns whether the sink has taken something. */
  private async probe(load: Load): Promise<boolean> {
    const others = load.trip.pending().slice(1);
    const distance = Math.max(1, others.length / MOST_PROBES);
    const shift = (GOLDEN_SHARE * this.terms.strikes()) % 1;
    for (let back = shift * distance; back < others.length && !this.isProven(load.trip); back += distance)
      await this.offer(load, [others[others.length - 1 - Math.floor(back)]]);
    return this.isProven(load.trip);
  }

  /** Goes on until each of these is settled, or the sink rejects those that are not. */
  private async offer({ records, trip }: Load, offered: number[]): Promise<Rejected | undefined> {
    const { courier } = this;
    let [indexes, since] = [offered, performance.now()];
    let failures: MaxmunchError[] = [];
    for (;;) {
      await courier.wait(failures, since, this.terms.patience);
      this.stopIfLeft();
      let failure: MaxmunchError;
      try {
        const id = `${trip.id}-${indexes[0]}-${indexes.length}`;
        const { refusals = [], again } = (await courier.sink.deliver(records.pick(indexes), id)) ?? {};
        const own = (some: Pick<Refusal, 'indexes'>): number[] => some.indexes.map((index) => indexes[index]);
        for (const refusal of refusals) trip.refuse({ ...refusal, indexes: own(refusal) });
        const left = new Set(again ? own(again) : []);
        trip.settle(again ? indexes.filter((index) => !left.has(index)) : indexes);
        if (left.size < indexes.length) {
          [since, failures, this.hasDelivered] = [performance.now(), [], true];
          courier.noteAccepted(indexes.length - left.size - countOf(refusals));
        }
        if (!again) return undefined;
        [indexes, failure] = [[...left], again.error];
      } catch (error) {
        if (error instanceof Rejected) {
          if (error.status !== TOO_LARGE) trip.rejectedAt ??= courier.accepted;
          // Where some have arrived meanwhile, the search starts anew with the rest.
          return indexes.length === offered.length ? error : undefined;
        }
        if (!(error instanceof MaxmunchError && PASSING_CODES.includes(error.code))) throw error;
        failure = error;
      }
      courier.noteFailure(failure);
      failures.push(failure);
    }
  }

  private stopIfLeft(): void {
    if (this.terms.patience.gone?.aborted) throw clientGone();
  }
}
