import { ByteList } from '../../io/byte-list.js';
import { LF } from '../../logs/framing.js';
import type { Send } from '../../runtime/output.js';
import { append, noPages, recycle, slicesOf } from '../jobs/pages.js';
import type { Lease } from '../memory.js';

/** A batch that goes out is there twice while it is joined, and its sink may make a body of it. */
const COPIES = 3;
/** A small request never waits behind the large ones. */
const FREE_BYTES = 0x10000;
const LONG_LINE_BYTES = 2 * 1024 * 1024;

/** Regroups a stream of NDJSON into batches of whole lines. Each is at most `size` bytes, or else a single line. */
export class LineBatches {
  private open = noPages();
  /** What comes before `open`, of a line so long that it should not be held twice. */
  private readonly long = new ByteList();

  constructor(
    private readonly size: number,
    private readonly deliver: (lines: Buffer) => Promise<void>,
  ) {}

  readonly send: Send = async (bytes) => {
    append(this.open, bytes);
    if (this.length > this.size && bytes.includes(LF)) await this.deliverAllBut(this.size);
    else if (this.open.length > this.size + LONG_LINE_BYTES) this.addToLong();
  };

  /** As `send`, once there is memory for it. */
  sendWithin(lease: Lease): Send {
    return async (bytes) => {
      const length = this.length + bytes.length;
      if (length > FREE_BYTES) await lease.hold(this, length > this.size ? COPIES * length : length);
      await this.send(bytes);
      lease.note(this, this.length);
    };
  }

  async end(lease?: Lease): Promise<void> {
    if (this.length > FREE_BYTES) await lease?.hold(this, COPIES * this.length);
    await this.deliverAllBut(0);
  }

  // The cuts depend on the lines alone, not on how they arrived, so a batch that is made again is cut the same.
  private async deliverAllBut(keptBytes: number): Promise<void> {
    const isLong = this.long.length > 0;
    if (isLong) this.addToLong();
    let rest = isLong ? this.long.take() : Buffer.concat(slicesOf(this.open));
    this.clearPages();
    while (rest.length > keptBytes) {
      const end = 1 + rest.lastIndexOf(LF, this.size - 1) || 1 + rest.indexOf(LF);
      if (end === 0) break;
      await this.deliver(rest.subarray(0, end));
      rest = rest.subarray(end);
    }
    append(this.open, rest);
  }

  private get length(): number {
    return this.long.length + this.open.length;
  }

  private addToLong(): void {
    for (const slice of slicesOf(this.open)) this.long.append(slice);
    this.clearPages();
  }

  private clearPages(): void {
    recycle(this.open.buffers);
    this.open = noPages();
  }
}
