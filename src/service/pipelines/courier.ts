// What a pipeline knows of one sink across its batches, and how long it waits for it.
import { setTimeout as sleep } from 'node:timers/promises';
import { MaxmunchError } from '../../common/errors.js';
import type { Sink } from './sinks/sink.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;

export interface Patience {
  /** How long records are tried again without any getting through. */
  ms: number;
  /** Ends the waiting, but lets an attempt under way finish. */
  signal: AbortSignal;
  /** Says that the sender has left, so that nothing more is offered. */
  gone?: AbortSignal;
  /** It may throw, to end the waiting. */
  onRetry?(error: MaxmunchError): void;
}

/** Of records, unless it says otherwise. */
export interface SinkCounts {
  delivered: number;
  refused: number;
  missed: number;
  /** How many times the sink has taken something, and a part has waited for it. */
  accepted: number;
  retries: number;
  /** In seconds since 1970, or 0. */
  lastDelivery: number;
  /** The last offer has failed. */
  isFailing: boolean;
}

export function noSinkCounts(): SinkCounts {
  return { delivered: 0, refused: 0, missed: 0, accepted: 0, retries: 0, lastDelivery: 0, isFailing: false };
}

export class Courier {
  /** The last thing that the sink did was to take records. */
  isTrusted = false;
  /** The sink has asked, by Retry-After, to be left alone until then. */
  private rest?: { until: number; error: MaxmunchError };

  constructor(
    readonly sink: Sink,
    readonly counts = noSinkCounts(),
  ) {}

  get accepted(): number {
    return this.counts.accepted;
  }

  /** Of the records that it has judged, it has kept so many. */
  noteAccepted(delivered: number): void {
    const { counts } = this;
    counts.accepted++;
    counts.delivered += delivered;
    counts.isFailing = false;
    if (delivered > 0) counts.lastDelivery = Date.now() / 1000;
    this.isTrusted = true;
  }

  noteFailure(error: MaxmunchError): void {
    this.counts.isFailing = true;
    const seconds = Number(error.details.retryAfter);
    if (seconds > 0) this.rest = { until: performance.now() + 1000 * seconds, error };
  }

  /** Waits as long as the sink has asked, and longer after each failure in a row. Throws once patience runs out. */
  async wait(failures: MaxmunchError[], since: number, patience: Patience): Promise<void> {
    const asked = (this.rest?.until ?? 0) - performance.now();
    const cause = failures.at(-1) ?? (asked > 0 ? this.rest?.error : undefined);
    if (!cause) return;
    const pause = failures.length > 0 ? Math.min(FIRST_PAUSE_MS * 2 ** (failures.length - 1), LONGEST_PAUSE_MS) : 0;
    const ms = Math.max(asked, pause);
    const retryAfter = asked > 0 ? Math.ceil(asked / 1000) : undefined;
    const error = new MaxmunchError(cause.code, cause.message, { ...cause.details, retryAfter });
    if (performance.now() + ms > since + patience.ms || patience.signal.aborted) throw error;
    this.counts.retries++;
    patience.onRetry?.(error);
    await sleep(Math.ceil(ms), undefined, { signal: patience.signal }).catch(() => Promise.reject(error));
  }
}
