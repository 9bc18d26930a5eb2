import type { EngineJob } from '../../logs/block-kernel.js';
import { LF } from '../../logs/framing.js';
import { safeCut } from '../../logs/join/safe-cut.js';
import type { Send } from '../../runtime/output.js';

/** Regroups lines into batches of at most `size` bytes, or else a single line. */
export class Batches {
  private parts: Buffer[] = [];
  private length = 0;

  constructor(
    private readonly size: number,
    private readonly deliver: (lines: Buffer) => Promise<void>,
    /** If it joins lines. A worker sees one batch, so what belongs together stays in one. */
    private readonly job?: EngineJob,
  ) {}

  /** Takes whole lines. */
  readonly send: Send = async (bytes) => {
    this.parts.push(Buffer.from(bytes));
    this.length += bytes.length;
    if (this.length <= this.size) return;
    let rest = Buffer.concat(this.parts);
    while (rest.length > this.size) {
      const fitting = rest.subarray(0, rest.lastIndexOf(LF, this.size - 1) + 1);
      const end = fitting.length === 0 ? rest.indexOf(LF) + 1 : this.job ? safeCut(this.job, fitting) : fitting.length;
      await this.deliver(rest.subarray(0, end));
      rest = rest.subarray(end);
    }
    this.parts = [rest];
    this.length = rest.length;
  };

  async end(): Promise<void> {
    if (this.length > 0) await this.deliver(Buffer.concat(this.parts));
  }
}
