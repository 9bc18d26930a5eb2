// What listeners of every protocol have: a pipeline, inboxes, counts, and a way to end.
import { setMaxListeners } from 'node:events';
import type { TlsOptions } from 'node:tls';
import { Inbox, type Means } from './inbox.js';

export interface Target {
  pipeline: string;
  tls?: TlsOptions;
}

/** Why messages are lost: a full queue, the system's full buffer, or no way to deliver them. */
export type Loss = 'queue' | 'socket' | 'undelivered';

const LOG_PAUSE_MS = 60_000;

/** An IPv4 sender on a socket for both families has ::ffff: before its address. */
export function peerOf(address = ''): string {
  return address.replace(/^::ffff:(?=[\d.]+$)/, '');
}

export abstract class Listener {
  /** Such as 127.0.0.1:5514, once it is bound. */
  address = '';
  readonly counts = { connections: 0, waiting: 0, badFrames: 0, failedHandshakes: 0, resets: 0 };
  protected readonly lost: Record<Loss, number> = { queue: 0, socket: 0, undelivered: 0 };
  protected readonly inboxes: Inbox[];
  private readonly ending = new AbortController();
  private readonly lastLogged = new Map<string, number>();
  private closed?: Promise<void>;

  constructor(
    protected readonly means: Means,
    public pipeline: string,
    lanes: number,
    batchBytes: number,
  ) {
    setMaxListeners(0, this.deadline);
    this.inboxes = Array.from({ length: lanes }, () => new Inbox(means, batchBytes, this));
  }

  abstract readonly protocol: string;
  /** Nothing is read before `start`. */
  abstract bind(host: string, port: number): Promise<void>;
  /** Is called again at each reload. */
  abstract start(target: Target): void;
  /** Resolves once all that is read is in the inboxes. */
  protected abstract stopReading(): Promise<void>;

  get deadline(): AbortSignal {
    return this.ending.signal;
  }

  get queuedBytes(): number {
    return this.inboxes.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  losses(): Record<Loss, number> {
    return this.lost;
  }

  lose(count: number, cause: string): void {
    this.lost.undelivered += count;
    const { pipeline, address: listener } = this;
    this.means.log.error({ pipeline, listener, records: count }, `Syslog messages may be lost. ${cause}`);
  }

  /** Delivers what has been read, for as long as that takes or until `giveUp`. */
  close(): Promise<void> {
    this.closed ??= this.stopReading().then(async () => {
      await Promise.all(this.inboxes.map(({ delivering }) => delivering));
    });
    return this.closed;
  }

  giveUp(): void {
    this.ending.abort();
  }

  /** For what may happen very often. */
  protected warnSeldom(subject: string, message: string): void {
    if (performance.now() < (this.lastLogged.get(subject) ?? -Infinity) + LOG_PAUSE_MS) return;
    this.lastLogged.set(subject, performance.now());
    this.means.log.warn({ pipeline: this.pipeline, listener: this.address }, message);
  }

  protected noteAddress({ address, port }: { address: string; port: number }): void {
    this.address = `${address.includes(':') ? `[${address}]` : address}:${port}`;
  }
}
