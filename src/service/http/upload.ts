import type { IncomingMessage } from 'node:http';
import { clientGone } from '../../common/errors.js';
import { limitError } from '../../common/limits.js';
import { CHUNK_BYTES } from '../../io/chunks.js';
import { Spool, type SpoolSpace } from '../../io/spool.js';

/**
 * A request's body, read at the pace of its consumer, or ahead of it into a spool.
 *
 * Many clients send the whole body before they read any of the answer. If a stalled answer held back the reading of
 * the body, each side would wait for the other for ever.
 */
export class Upload implements AsyncIterable<Uint8Array> {
  private readonly spool: Spool;
  private readonly idleTimer: NodeJS.Timeout;
  private readsAhead = false;
  private isSpilling = false;
  private isClosed = false;
  private outcome?: 'complete' | Error;
  private wakeConsumer?: () => void;
  private onOutcome?: () => void;

  constructor(
    private readonly request: IncomingMessage,
    space: SpoolSpace,
  ) {
    this.spool = new Spool(space);
    // The client is at fault only if the consumer is waiting for it.
    const checkIdle = (): void => {
      if (this.isAwaited)
        this.finish(limitError('client-stalled', 'The body has paused for', space.limits, 'idleSeconds'));
    };
    this.idleTimer = setTimeout(checkIdle, 1000 * space.limits.idleSeconds);
    request.pause().on('data', this.take);
    request.on('end', () => this.finish('complete'));
    request.on('close', () => request.readableEnded || this.finish(clientGone()));
    if (request.destroyed) this.finish(clientGone());
  }

  /** Whether the consumer is waiting for the client. */
  get isAwaited(): boolean {
    return this.wakeConsumer !== undefined;
  }

  /** While on, the body is read as fast as it comes. */
  readAhead(on: boolean): void {
    this.readsAhead = on;
    this.regulate();
  }

  /** Reads ahead, and resolves once all of the body has come or never will. For one caller. */
  async readToEnd(): Promise<void> {
    this.readAhead(true);
    if (!this.outcome) await new Promise<void>((resolve) => (this.onOutcome = resolve));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (;;) {
      if (this.outcome instanceof Error) throw this.outcome;
      if (!this.spool.isEmpty) {
        const chunk = await this.spool.shift();
        this.regulate();
        yield chunk;
      } else if (this.outcome && !this.isSpilling) {
        return;
      } else {
        this.idleTimer.refresh();
        this.regulate();
        await new Promise<void>((resolve) => (this.wakeConsumer = resolve));
      }
    }
  }

  /** Frees the spool. The rest of the body is thrown away, so that a client that is still sending gets to read the answer. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    clearTimeout(this.idleTimer);
    this.spool.close();
    if (this.outcome !== 'complete' || !this.spool.isEmpty || this.isSpilling) this.finish(clientGone());
    this.request.off('data', this.take).resume();
  }

  private readonly take = (chunk: Buffer): void => {
    this.isSpilling = this.spool.wouldSpill;
    const stored = this.spool.push(chunk);
    this.regulate();
    if (!this.isSpilling) this.wake();
    else stored.then(this.afterSpill, this.afterFailedSpill);
  };

  private readonly afterSpill = (): void => {
    this.isSpilling = false;
    this.regulate();
    this.wake();
  };

  private readonly afterFailedSpill = (error: Error): void => {
    this.finish(error);
    this.close();
  };

  // Each pause and resume is a system call, so the request flows for as long as it can.
  private regulate(): void {
    if (this.isClosed) return;
    const mayFlow = !this.isSpilling && (this.readsAhead || !this.spool.holdsMoreThan(CHUNK_BYTES));
    if (mayFlow !== this.request.isPaused()) return;
    if (mayFlow) this.request.resume();
    else this.request.pause();
  }

  private finish(outcome: 'complete' | Error): void {
    if (!(this.outcome instanceof Error)) this.outcome = outcome;
    this.onOutcome?.();
    this.wake();
  }

  private wake(): void {
    this.wakeConsumer?.();
    this.wakeConsumer = undefined;
  }
}
