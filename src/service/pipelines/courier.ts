// Gets the parts of a batch to a sink, and judges what the sink makes of them.
import { setTimeout as sleep } from 'node:timers/promises';
import { MaxmunchError } from '../../common/errors.js';
import { LF } from '../../logs/framing.js';
import { type Refusal, type Sink, TOO_LARGE } from './sinks/sink.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;
const PASSING_CODES = ['sink-unavailable', 'nats-unavailable'];

interface Piece {
  lines: Buffer;
  id?: string;
  /** If the sink has refused it as a whole: the courier's count then. */
  accepted?: number;
}

/** Whole lines on their way to a sink. It knows how far it has come, so that no retry repeats what has arrived. */
export class Part {
  readonly pending: Piece[];
  /** What the sink has refused for certain: as too large, record by record, or both before and after it took others. */
  readonly refusals: Refusal[] = [];
  /** What it has refused as a whole, which it also does where a setting is wrong. */
  readonly doubts: (Refusal & Piece & { accepted: number })[] = [];

  constructor(
    lines: Buffer,
    readonly id?: string,
  ) {
    this.pending = [{ lines, id }];
  }

  /** Makes what is in doubt pending again. */
  again(): this {
    this.pending.unshift(...this.doubts.splice(0).map(({ lines, id, accepted }) => ({ lines, id, accepted })));
    return this;
  }

  get bytes(): number {
    return [...this.pending, ...this.refusals, ...this.doubts].reduce((sum, { lines }) => sum + lines.length, 0);
  }
}

export interface Patience {
  /** How long a part is tried again without any of it getting through. */
  ms: number;
  /** Ends the waiting, but lets an attempt under way finish. */
  signal: AbortSignal;
  onRetry?(error: MaxmunchError): void;
}

/** One for each pipeline. */
export class Courier {
  /** How many times the sink has taken something. */
  accepted = 0;
  retries = 0;
  /** The last thing that the sink did was to take records. */
  isTrusted = false;
  /** The sink has asked, by Retry-After, to be left alone until then. */
  private rest?: { until: number; error: MaxmunchError };

  constructor(readonly sink: Sink) {}

  /** Sends what is pending, in order. Throws what may pass, once patience has run out. */
  async send(part: Part, patience: Patience): Promise<void> {
    let since = performance.now();
    let failures = 0;
    let failure: MaxmunchError | undefined;
    while (part.pending.length > 0) {
      await this.waitAfter(failure, failures, since + patience.ms, patience);
      const [piece] = part.pending;
      failure = await this.tryFirst(part);
      if (part.pending[0] !== piece) [since, failures] = [performance.now(), 0];
      if (failure) failures++;
    }
  }

  /** Waits as long as the sink has asked, and longer after each failure. Throws if that would pass the deadline. */
  async waitAfter(
    failure: MaxmunchError | undefined,
    failures: number,
    deadline: number,
    patience: Patience,
  ): Promise<void> {
    const asked = (this.rest?.until ?? 0) - performance.now();
    const cause = failure ?? (asked > 0 ? this.rest?.error : undefined);
    if (!cause) return;
    const wait = Math.max(asked, failure ? Math.min(FIRST_PAUSE_MS * 2 ** (failures - 1), LONGEST_PAUSE_MS) : 0);
    const error = new MaxmunchError(cause.code, cause.message, {
      ...cause.details,
      retryAfter: asked > 0 ? Math.ceil(asked / 1000) : undefined,
    });
    if (performance.now() + wait > deadline || patience.signal.aborted) throw error;
    this.retries++;
    patience.onRetry?.(error);
    await sleep(Math.ceil(wait), undefined, { signal: patience.signal }).catch(() => Promise.reject(error));
  }

  /** Offers the first and the last record of a doubted piece by themselves. Returns whether the sink took one. */
  async probe(doubt: Part['doubts'][number], patience: Patience): Promise<boolean> {
    const { lines, records, id } = doubt;
    const [firstEnd, lastStart] = [lines.indexOf(LF) + 1, lines.lastIndexOf(LF, lines.length - 2) + 1];
    const choices =
      records < 2
        ? []
        : [
            [lines.subarray(0, firstEnd), lines.subarray(firstEnd)],
            [lines.subarray(lastStart), lines.subarray(0, lastStart)],
          ];
    for (const [index, [record, others]] of choices.entries()) {
      const single = new Part(record, id && `${id}p${index}`);
      await this.send(single, patience);
      if (single.doubts.length + single.refusals.length > 0) continue;
      Object.assign(doubt, { lines: others, records: records - 1 });
      return true;
    }
    return false;
  }

  /** Returns the failure, if it is one that may pass. */
  private async tryFirst(part: Part): Promise<MaxmunchError | undefined> {
    const [{ lines, id }] = part.pending;
    let failure: MaxmunchError | undefined;
    try {
      const { refusals = [], again } = (await this.sink.deliver(lines, id)) ?? {};
      part.refusals.push(...refusals);
      failure = again?.error;
      if (again?.lines.length !== lines.length) {
        part.pending.splice(0, 1, ...(again ? [{ lines: again.lines, id: id && `${id}r` }] : []));
        this.accepted++;
        this.isTrusted = true;
      }
    } catch (error) {
      if (!(error instanceof MaxmunchError)) throw error;
      if (error.code === 'sink-refused') this.takeRefusal(part, error);
      else if (PASSING_CODES.includes(error.code)) failure = error;
      else throw error;
    }
    const seconds = Number(failure?.details.retryAfter);
    if (failure && seconds > 0) this.rest = { until: performance.now() + 1000 * seconds, error: failure };
    return failure;
  }

  /** What is too large is halved between records. Nothing else is: a sink may have kept a part of what it refused. */
  private takeRefusal(part: Part, error: MaxmunchError): void {
    const [{ lines, id, accepted = this.accepted }] = part.pending.splice(0, 1);
    const refusal = { lines, records: countLines(lines), error };
    const isTooLarge = error.details.sinkStatus === TOO_LARGE;
    if (isTooLarge && refusal.records > 1) {
      const middle = (lines.length - 1) >> 1;
      const cut = 1 + lines.lastIndexOf(LF, middle) || 1 + lines.indexOf(LF, middle);
      part.pending.unshift(
        { lines: lines.subarray(0, cut), id: id && `${id}a` },
        { lines: lines.subarray(cut), id: id && `${id}b` },
      );
    } else if (isTooLarge || accepted < this.accepted) part.refusals.push(refusal);
    else part.doubts.push({ ...refusal, id, accepted });
  }
}

function countLines(lines: Buffer): number {
  let count = 0;
  for (let at = lines.indexOf(LF); at >= 0; at = lines.indexOf(LF, at + 1)) count++;
  return count;
}
