import { LF } from '../../logs/framing.js';
import type { Send } from '../../runtime/processor.js';

/** Regroups a stream of NDJSON into batches of whole lines. Each is at most `size` bytes, or else a single line. */
export class LineBatches {
  private parts: Buffer[] = [];
  private length = 0;

  constructor(
    private readonly size: number,
    private readonly deliver: (lines: Buffer) => Promise<void>,
  ) {}

  readonly send: Send = async (bytes) => {
    const part = Buffer.from(bytes);
    this.parts.push(part);
    this.length += part.length;
    if (this.length > this.size && part.includes(LF)) await this.deliverAllBut(this.size);
  };

  end(): Promise<void> {
    return this.deliverAllBut(0);
  }

  // The cuts depend on the lines alone, not on how they arrived, so a batch that is made again is cut the same.
  private async deliverAllBut(keptBytes: number): Promise<void> {
    let rest = Buffer.concat(this.parts);
    while (rest.length > keptBytes) {
      const end = 1 + rest.lastIndexOf(LF, this.size - 1) || 1 + rest.indexOf(LF);
      if (end === 0) break;
      await this.deliver(rest.subarray(0, end));
      rest = rest.subarray(end);
    }
    this.parts = [rest];
    this.length = rest.length;
  }
}
