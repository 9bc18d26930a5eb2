// A sink for standard output or a FIFO, whose reader may stall. It holds one part at a time, and no more.
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { LF } from '../../../logs/framing.js';
import { LOCAL_BATCH_BYTES, type Sink, sinkUnavailable } from './sink.js';

/** A reader that takes nothing for this long has stalled. */
const STALL_MS = 5000;
/** A part goes out in pieces, to tell a slow reader from one that has stalled. */
const PIECE_BYTES = 0x4000;

interface Write {
  lines: Buffer;
  done: Promise<void>;
}

export class StreamSink implements Sink {
  readonly batchBytes = LOCAL_BATCH_BYTES;
  private writing?: Write;
  /** A write whose sender was told to send it again. It cannot be taken back, so it stands for that second sending. */
  private givenUp?: Write;
  private lastProgress = 0;

  constructor(
    private readonly stream: Writable,
    private readonly name: string,
  ) {}

  get fault(): string | undefined {
    return this.writing && performance.now() - this.lastProgress >= STALL_MS
      ? `nothing is reading ${this.name}`
      : undefined;
  }

  async deliver(lines: Buffer): Promise<undefined> {
    let write = this.givenUp?.lines.equals(lines) ? this.givenUp : undefined;
    if (write) this.givenUp = undefined;
    while (!write && this.writing) await this.unlessStalled(this.writing.done.catch(() => {}));
    write ??= this.begin(lines);
    try {
      await this.unlessStalled(write.done);
    } catch (error) {
      if (this.writing === write) this.givenUp = write;
      throw error;
    }
    return undefined;
  }

  async close(): Promise<void> {}

  private begin(lines: Buffer): Write {
    this.lastProgress = performance.now();
    const done = this.writeInPieces(lines).finally(() => (this.writing = undefined));
    this.writing = { lines, done };
    return this.writing;
  }

  private async writeInPieces(lines: Buffer): Promise<void> {
    for (let start = 0; start < lines.length; ) {
      // Whole lines where they fit, so that an exit leaves none cut.
      const piece = lines.subarray(start, start + PIECE_BYTES);
      const whole = piece.subarray(0, piece.lastIndexOf(LF) + 1 || piece.length);
      await new Promise<void>((resolve, reject) =>
        this.stream.write(whole, (error) => (error ? reject(sinkUnavailable(error)) : resolve())),
      );
      this.lastProgress = performance.now();
      start += whole.length;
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
