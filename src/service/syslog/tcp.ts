// Syslog over TCP, with or without TLS.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createServer as createTlsServer, type Server as TlsServer } from 'node:tls';
import type { LimitFunction } from 'p-limit';
import { messageOf } from '../../common/errors.js';
import { Connection } from './connection.js';
import type { Means } from './inbox.js';
import { Listener, peerOf, type Target } from './listener.js';

/** What an idle one takes. */
const CONNECTION_BYTES = 8 * 1024;
/** Beyond so many times the connections that are read, one is closed at once. */
const MOST_WAITING_FACTOR = 10;
const KEEP_ALIVE_MS = 60_000;
const HANDSHAKE_MS = 10_000;

function endOf({ remoteAddress, remotePort }: Socket): string {
  return `${remoteAddress} ${remotePort}`;
}

export class TcpListener extends Listener {
  private readonly server = createServer({
    pauseOnConnect: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  });
  private tls?: TlsServer;
  private readonly handshakes = new Map<string, (socket?: Socket) => void>();
  /** Each socket that has been accepted, with what resolves once it is read to its end. */
  private readonly open = new Map<Socket, { done: Promise<void>; connection?: Connection }>();
  private accepted = 0;
  /** 1 for TLS, and 2 with a certificate of the sender. */
  private demands = 0;
  private isStopping = false;
  private begin = (): void => {};
  private readonly begun = new Promise<void>((resolve) => (this.begin = resolve));

  /** `seats` is shared by all listeners, and lets only so many connections be read. */
  constructor(
    means: Means,
    pipeline: string,
    lanes: number,
    batchBytes: number,
    private readonly seats: LimitFunction,
  ) {
    super(means, pipeline, lanes, batchBytes);
    this.server.maxConnections = MOST_WAITING_FACTOR * seats.concurrency;
    this.server.on('connection', (socket) => this.accept(socket));
    this.server.on('drop', () => this.warnSeldom('drop', 'Too many syslog connections wait, so new ones are closed.'));
    this.deadline.addEventListener('abort', () => {
      for (const socket of this.open.keys()) socket.destroy();
    });
  }

  get protocol(): string {
    return this.tls ? 'tls' : 'tcp';
  }

  async bind(host: string, port: number): Promise<void> {
    await once(this.server.listen({ host, port }), 'listening');
    this.server.on('error', (error) => this.warnSeldom('error', `A syslog connection has failed: ${messageOf(error)}`));
    this.noteAddress(this.server.address() as AddressInfo);
  }

  /** Open connections keep their certificates, but end if more is asked of a sender than they have shown. */
  start({ pipeline, tls }: Target): void {
    const demands = tls ? 1 + Number(tls.requestCert) : 0;
    if (demands > this.demands) for (const { connection } of this.open.values()) connection?.stop();
    [this.pipeline, this.demands] = [pipeline, demands];
    this.tls = tls && createTlsServer({ ...tls, handshakeTimeout: HANDSHAKE_MS });
    this.tls?.on('secureConnection', (socket) => this.handshakes.get(endOf(socket))?.(socket));
    this.tls?.on('tlsClientError', (error, socket) => {
      const cause = socket.authorizationError ?? ('reason' in error ? error.reason : error.message);
      this.warnSeldom('tls', `A TLS handshake has failed: ${cause}`);
      socket.destroy();
    });
    this.begin();
  }

  protected async stopReading(): Promise<void> {
    this.isStopping = true;
    this.server.close();
    for (const { connection } of this.open.values()) connection?.stop();
    await Promise.all([...this.open.values()].map(({ done }) => done));
  }

  private accept(socket: Socket): void {
    const { seats, counts } = this;
    // It is no longer known once the socket has closed.
    const peer = peerOf(socket.remoteAddress);
    socket.on('error', () => {});
    if (seats.activeCount >= seats.concurrency)
      this.warnSeldom(
        'seats',
        `Only ${seats.concurrency} syslog connections fit in --max-memory-bytes. The others wait unread.`,
      );
    counts.waiting++;
    const closed = new Promise<void>((resolve) => socket.once('close', resolve));
    let reading: Promise<void> | undefined;
    const seated = Promise.race([this.begun, closed]).then(() => seats(() => (reading = this.read(socket, peer))));
    const done = Promise.race([seated, closed.then(() => reading)]).finally(() => this.open.delete(socket));
    this.open.set(socket, { done });
  }

  private async read(raw: Socket, peer: string): Promise<void> {
    const { counts, means, inboxes } = this;
    const entry = this.open.get(raw);
    counts.waiting--;
    if (!entry || raw.destroyed) return;
    const lease = means.memory.lease();
    lease.note(entry, CONNECTION_BYTES);
    this.deadline.addEventListener('abort', lease.close);
    counts.connections++;
    try {
      const socket = this.tls ? await this.secured(raw, this.tls) : raw;
      if (!socket) return void counts.failedHandshakes++;
      const inbox = inboxes[this.accepted++ % inboxes.length];
      entry.connection = new Connection(
        socket,
        { peer, cutSecret: 0 },
        inbox,
        lease,
        means.limits,
        () => counts.badFrames++,
      );
      if (this.isStopping) entry.connection.stop();
      await entry.connection.read();
      if (!socket.errored || socket.bytesRead === 0) return;
      counts.resets++;
      this.warnSeldom('reset', 'A syslog connection has broken off, so what it still had under way is lost.');
    } finally {
      counts.connections--;
      this.deadline.removeEventListener('abort', lease.close);
      lease.close();
    }
  }

  private secured(raw: Socket, tls: TlsServer): Promise<Socket | undefined> {
    const end = endOf(raw);
    return new Promise<Socket | undefined>((resolve) => {
      this.handshakes.set(end, resolve);
      raw.once('close', () => resolve(undefined));
      tls.emit('connection', raw);
    }).finally(() => this.handshakes.delete(end));
  }
}
