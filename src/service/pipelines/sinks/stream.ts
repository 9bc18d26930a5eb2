// A sink for standard output or a FIFO, whose reader may stall or whose disk may fill. It holds one part at a time.
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { codeOf } from '../../../common/errors.js';
import { standardWriter, type Writer } from '../../../io/writers.js';
import { LF } from '../../../logs/framing.js';
import type { Records } from '../records.js';
import { LOCAL_BATCH_BYTES, type Sink, sinkType, sinkUnavailable } from './sink.js';

/** An output that takes nothing for this long has stalled. */
const STALL_MS = 5000;
/** A part goes out in pieces, to tell a slow reader from one that has stalled. */
const PIECE_BYTES = 0x4000;
const NO_ROOM_CODES = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const NO_ROOM_PAUSE_MS = 100;

export const stdout = sinkType({}, () => ({
  place: 'stdout',
  open: () => new StreamSink(standardWriter(process.stdout), 'standard output'),
}));

export class StreamSink implements Sink {
  readonly batchBytes = LOCAL_BATCH_BYTES;
  private writing?: Promise<void>;
  /** By ID, the writes whose senders were told to send them again. One cannot be taken back, so it stands for that sending. */
  private readonly givenUp = new LRUCache<string, Promise<void>>({ max: 1000 });
  private lastProgress = 0;
  private lacksRoom = false;
  private isClosed = false;

  constructor(
    private readonly write: Writer,
    private readonly name: string,
  ) {}

  get fault(): string | undefined {
    if (!this.writing || performance.now() - this.lastProgress < STALL_MS) return undefined;
    return this.lacksRoom ? `there is no room for ${this.name} to grow: ENOSPC` : `nothing is reading ${this.name}`;
  }

  async deliver({ lines }: Records, id: string): Promise<undefined> {
    let done = this.givenUp.get(id);
    this.givenUp.delete(id);
    while (!done && this.writing) await this.unlessStalled(this.writing.catch(() => {}));
    if (!done) {
      this.lastProgress = performance.now();
      done = this.writing = this.writeInPieces(lines).finally(() => (this.writing = undefined));
    }
    try {
      await this.unlessStalled(done);
    } catch (error) {
      if (this.writing === done) this.givenUp.set(id, done);
      throw error;
    }
    return undefined;
  }

  async close(): Promise<void> {
    this.isClosed = true;
  }

  private async writeInPieces(lines: Buffer): Promise<void> {
    for (let start = 0; start < lines.length; ) {
      // Whole lines where they fit, so that an exit leaves none cut.
      const piece = lines.subarray(start, start + PIECE_BYTES);
      try {
        start += await this.write(piece.subarray(0, piece.lastIndexOf(LF) + 1 || piece.length));
        [this.lastProgress, this.lacksRoom] = [performance.now(), false];
      } catch (error) {
        // Half a line may be out, so nothing else may come before its rest.
        this.lacksRoom = NO_ROOM_CODES.includes(codeOf(error) ?? '');
        if (!this.lacksRoom || this.isClosed) throw sinkUnavailable(error);
        await sleep(NO_ROOM_PAUSE_MS);
      }
    }
  }

  private async unlessStalled(done: Promise<void>): Promise<void> {
    const over = new AbortController();
    const watch = async (): Promise<void> => {
      while (!this.fault)
        await sleep(Math.max(10, this.lastProgress + STALL_MS - performance.now()), undefined, { signal: over.signal });
      throw sinkUnavailable(this.fault);
    };
    await Promise.race([done, watch()]).finally(() => over.abort());
  }
}
