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
  onRetry?(error: MaxmunchError): void;
}

export class Courier {
  /** How many times the sink has taken something. */
  accepted = 0;
  retries = 0;
  /** The last thing that the sink did was to take records. */
  isTrusted = false;
  /** The sink has asked, by Retry-After, to be left alone until then. */
  private rest?: { until: number; error: MaxmunchError };

  constructor(readonly sink: Sink) {}

  noteAccepted(): void {
    this.accepted++;
    this.isTrusted = true;
  }

  noteFailure(error: MaxmunchError): void {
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
    this.retries++;
    patience.onRetry?.(error);
    await sleep(Math.ceil(ms), undefined, { signal: patience.signal }).catch(() => Promise.reject(error));
  }
}
