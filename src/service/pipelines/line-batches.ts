import { LF } from '../../logs/framing.js';
import type { Send } from '../../runtime/output.js';
import { append, noPages, recycle, slicesOf } from '../jobs/pages.js';
import type { Lease } from '../memory.js';

/** A batch that goes out is there twice while it is joined, and its sink may make a body of it. */
const COPIES = 3;
/** A small request never waits behind the large ones. */
const FREE_BYTES = 0x10000;

/** Regroups a stream of NDJSON into batches of whole lines. Each is at most `size` bytes, or else a single line. */
export class LineBatches {
  private open = noPages();

  constructor(
    private readonly size: number,
    private readonly deliver: (lines: Buffer) => Promise<void>,
  ) {}

  readonly send: Send = async (bytes) => {
    append(this.open, bytes);
    if (this.open.length > this.size && bytes.includes(LF)) await this.deliverAllBut(this.size);
  };

  /** As `send`, once there is memory for it. */
  sendWithin(lease: Lease): Send {
    return async (bytes) => {
      const length = this.open.length + bytes.length;
      if (length > FREE_BYTES) await lease.hold(this, length > this.size ? COPIES * length : length);
      await this.send(bytes);
      lease.note(this, this.open.length);
    };
  }

  async end(lease?: Lease): Promise<void> {
    if (this.open.length > FREE_BYTES) await lease?.hold(this, COPIES * this.open.length);
    await this.deliverAllBut(0);
  }

  // The cuts depend on the lines alone, not on how they arrived, so a batch that is made again is cut the same.
  private async deliverAllBut(keptBytes: number): Promise<void> {
    let rest = Buffer.concat(slicesOf(this.open));
    recycle(this.open.buffers);
    this.open = noPages();
    while (rest.length > keptBytes) {
      const end = 1 + rest.lastIndexOf(LF, this.size - 1) || 1 + rest.indexOf(LF);
      if (end === 0) break;
      await this.deliver(rest.subarray(0, end));
      rest = rest.subarray(end);
    }
    append(this.open, rest);
  }
}
