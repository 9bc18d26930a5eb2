// Syslog over UDP: a datagram is a message. Its sender cannot be held back, so what finds no room is lost, and counted.
import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { messageOf } from '../../common/errors.js';
import { withoutTrailer } from './framer.js';
import { Listener, type Loss, peerOf, type Target } from './listener.js';
import type { Sender } from './parcel.js';

/** The system may allow less. */
const SOCKET_BUFFER_BYTES = 8 * 1024 * 1024;
const MOST_SENDERS = 10_000;
const LAST_READING_MS = 1000;

export class UdpListener extends Listener {
  readonly protocol = 'udp';
  private socket?: Socket;
  private received = 0;
  private readonly senders = new LRUCache<string, Sender>({ max: MOST_SENDERS });
  /** What comes between `bind` and `start`. */
  private early?: [Buffer, string][] = [];

  async bind(host: string, port: number): Promise<void> {
    const { address, family } = await lookup(host);
    const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
    this.socket = socket.on('message', (bytes, from) => this.take(bytes, from.address));
    await once(socket.bind(port, address), 'listening');
    socket.on('error', (error) => this.warnSeldom('error', `Syslog cannot be read: ${messageOf(error)}`));
    try {
      socket.setRecvBufferSize(SOCKET_BUFFER_BYTES);
    } catch {}
    this.noteAddress(socket.address());
  }

  start({ pipeline }: Target): void {
    const { early = [] } = this;
    [this.pipeline, this.early] = [pipeline, undefined];
    for (const [bytes, address] of early) this.take(bytes, address);
  }

  override losses(): Record<Loss, number> {
    if (this.socket) this.lost.socket = droppedBy(this.socket) ?? this.lost.socket;
    return this.lost;
  }

  /** The system's buffer is read empty first. */
  protected async stopReading(): Promise<void> {
    const end = performance.now() + LAST_READING_MS;
    for (let before = -1; before < this.received && performance.now() < end; await turn().then(turn))
      before = this.received;
    this.socket?.close();
    this.socket = undefined;
  }

  private take(bytes: Buffer, address: string): void {
    if (this.early) return void this.early.push([bytes, address]);
    const [inbox] = this.inboxes;
    this.received++;
    if (!inbox.hasRoom) {
      this.lost.queue++;
      this.warnSeldom('queue', 'The queue for UDP is full. maxmunch_listener_lost_total counts what is lost.');
      return;
    }
    const sender = this.senders.get(address) ?? { peer: peerOf(address), cutSecret: 0 };
    this.senders.set(address, sender);
    const text = withoutTrailer(bytes.toString('latin1'));
    if (text !== '') inbox.add(sender, text);
    inbox.noteMemory();
  }
}

/** Linux counts the datagrams that a socket's buffer had no room for, in the last column of its table. */
function droppedBy(socket: Socket): number | undefined {
  try {
    const { family, port } = socket.address();
    const rows = readFileSync(`/proc/self/net/udp${family === 'IPv6' ? 6 : ''}`, 'latin1').split('\n');
    const own = rows
      .map((row) => row.trim().split(/\s+/))
      .filter(([, local = '']) => Number.parseInt(local.split(':')[1], 16) === port);
    return own.reduce((sum, columns) => sum + Number(columns.at(-1)), 0);
  } catch {
    return undefined;
  }
}
