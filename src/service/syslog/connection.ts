// Reads one connection into an inbox, and only while that has room. The rest waits with the sender.
import type { Socket } from 'node:net';
import type { Limits } from '../../common/limits.js';
import type { Lease } from '../memory.js';
import { type Silence, SyslogFramer } from './framer.js';
import type { Inbox } from './inbox.js';
import type { Sender } from './parcel.js';

const LULL_MS = 20;
const STALL_MS = 1000;
/** A sender that is asked to stop has so long for what is on its way. */
const LAST_WORDS_MS = 250;
/** And is read for no longer than this, without the time that the inbox is full. */
const LAST_READING_MS = 2000;
/** An unfinished frame waits for the memory budget only beyond this. */
const FREE_BYTES = 0x10000;
/** Its pieces, and their join. */
const COPIES = 2;

export class Connection {
  private readonly framer: SyslogFramer;
  private wake?: () => void;
  /** Once it is asked to stop: how much longer it is read. */
  private msLeft?: number;

  constructor(
    private readonly socket: Socket,
    sender: Sender,
    private readonly inbox: Inbox,
    private readonly lease: Lease,
    private readonly limits: Limits,
    onBadFrame: () => void,
  ) {
    this.framer = new SyslogFramer(limits.recordBytes, (text, fault) => {
      if (fault) onBadFrame();
      inbox.add(sender, text, fault);
    });
    for (const event of ['readable', 'end', 'close', 'error']) socket.on(event, () => this.wake?.());
  }

  /** Resolves once all that it has sent is in the inbox. */
  async read(): Promise<void> {
    const { socket, inbox, framer, lease } = this;
    const silences: [Silence, number][] = [
      ['lull', LULL_MS],
      ['stall', STALL_MS],
      ['idle', 1000 * this.limits.idleSeconds],
    ];
    for (let silent = 0; ; ) {
      while (!inbox.hasRoom) {
        lease.note(socket, socket.readableLength);
        await inbox.room();
      }
      const start = performance.now();
      const chunk: Buffer | null = socket.read();
      lease.note(socket, 0);
      if (chunk) {
        silent = 0;
        framer.write(chunk.toString('latin1'));
      } else if (socket.readableEnded || socket.destroyed) break;
      else if (this.msLeft !== undefined) {
        if (!(await this.hasNewsWithin(LAST_WORDS_MS))) break;
      } else {
        const [silence, ms] = (framer.heldBytes > 0 && silences[silent]) || [];
        if (!(await this.hasNewsWithin(ms)) && silence) {
          framer.noteSilence(silence);
          silent++;
        }
      }
      if (this.msLeft !== undefined) this.msLeft -= performance.now() - start;
      if (!chunk && this.msLeft !== undefined && this.msLeft < 0) break;
      inbox.noteMemory();
      // The lease is closed when the time to drain is over.
      await Promise.resolve(
        lease[framer.heldBytes > FREE_BYTES ? 'hold' : 'note'](framer, COPIES * framer.heldBytes),
      ).catch(() => {});
    }
    framer.noteSilence(socket.readableEnded ? 'end' : 'cut');
    inbox.noteMemory();
    socket.destroy();
  }

  /** TCP has told the sender of bytes that are not read yet, and a close would drop them. So this side ends first. */
  stop(): void {
    this.msLeft ??= LAST_READING_MS;
    this.socket.end();
    this.wake?.();
  }

  private hasNewsWithin(ms?: number): Promise<boolean> {
    return new Promise((resolve) => {
      // After a busy turn, the timer comes before the bytes that have arrived meanwhile.
      const timer = ms === undefined ? undefined : setTimeout(() => setImmediate(resolve, false), ms);
      this.wake = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }
}
