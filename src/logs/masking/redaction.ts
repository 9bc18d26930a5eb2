// The host's half of assembly/mask/redact.ts: finds the copies of what `redact` has found in the current record.
import { MASK } from '../../common/kernel-border.js';
import { decodeUtf8 } from '../../common/utf8.js';
import { BY_REDACT } from '../../runtime/record-protocol.js';
import type { BlockKernel, EngineJob } from '../block-kernel.js';
import { Copies, type Mask } from './copies.js';

export class Redaction {
  private copies?: Copies;

  constructor(
    private readonly job: EngineJob,
    private readonly block: BlockKernel,
  ) {
    const { kernel } = block;
    kernel.host.findCopies = (start, end) => this.find(block.bytes(start, end));
    kernel.host.maskCopies = (start, end) => {
      block.give(this.maskIn(decodeUtf8(kernel.views.bytes, start, end)), kernel.call.roomForRedacted);
      return this.fault;
    };
  }

  /** Once this is not 0, what has been masked is of no use. */
  get fault(): number {
    return this.copies?.fault ?? 0;
  }

  maskIn(json: string): string {
    return this.copies?.maskIn(json) ?? json;
  }

  private find(clear: Buffer): number {
    const { kernel } = this.block;
    const labels = this.job.options.masking?.labels ?? [];
    const words = kernel.wordsOf(kernel.call.textMaskList());
    const masks: (Mask & { rank: number })[] = [];
    for (let at = 0; at < words.length; at += MASK.words) {
      if (!(words[at + MASK.flags] & BY_REDACT)) continue;
      const [start, end] = [words[at + MASK.start], words[at + MASK.end]];
      masks.push({ type: labels[words[at + MASK.label]], start, end, rank: words[at + MASK.rank] });
    }
    masks.sort((a, b) => a.rank - b.rank);
    this.copies = new Copies(clear, masks, this.job.limits.recordBytes);
    for (const { type, start, end } of this.copies.inText()) kernel.call.addCopy(start, end, labels.indexOf(type));
    return this.fault;
  }
}
