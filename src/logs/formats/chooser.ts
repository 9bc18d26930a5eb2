// The parse stage for a list: has each format's own kernel scan the texts that the list's kernel has picked for it.
import { FRAME } from '../../common/kernel-border.js';
import type { GrammarList } from '../../compiler/compile.js';
import { type Output, PAUSE } from '../../runtime/output.js';
import { SERVES_LIST } from '../../runtime/record-protocol.js';
import { checkSteps, Scan } from '../../runtime/scan.js';
import { type BlockKernel, keepsSkipped } from '../block-kernel.js';
import { grammarOfFormat } from './lists.js';

/** The kernels of so many formats stay borrowed from one block to the next. */
const MOST_KEPT = 3;

export class Chooser {
  /** By the format's index, the longest unused first. */
  private readonly scans = new Map<number, Scan>();

  constructor(
    private readonly table: BlockKernel,
    private readonly list: GrammarList,
  ) {}

  release(): void {
    for (const scan of this.scans.values()) scan.release();
    this.scans.clear();
  }

  /** Yields only pauses. */
  *parse(): Output {
    const { table } = this;
    const own = table.kernel;
    own.call.beginFormats();
    for (let index = own.call.gatherTexts(); index >= 0; index = own.call.gatherTexts()) {
      const { kernel } = this.scanFor(index);
      const { call } = kernel;
      const texts = own.contentsOf(own.call.gatheredTexts());
      const frames = own.wordsOf(own.call.gatheredFrames());
      const count = frames.length / FRAME.words;
      table.configure(kernel, SERVES_LIST);
      const address = call.beginTexts(texts.length, count);
      kernel.views.words.set(frames, address / 4);
      kernel.views.bytes.set(texts, call.textAddress());
      call.readTexts(texts.length, count);
      call.beginSpans();
      while (!call.listSpans()) {
        checkSteps(kernel, table.limits);
        yield PAUSE;
      }
      const found = kernel.contentsOf(
        call.packFound(own.call.firstFieldOf(index), index === this.list.formats.length - 1),
      );
      const room = own.call.roomForFound(found.length);
      own.views.bytes.set(found, room);
      own.call.takeFound(found.length);
    }
    own.call.endFormats();
  }

  private scanFor(index: number): Scan {
    const { scans } = this;
    const grammar = grammarOfFormat(this.list.formats[index]);
    const scan =
      scans.get(index) ?? new Scan(grammar, { limits: this.table.limits, keepSkipped: keepsSkipped(grammar) });
    scans.delete(index);
    for (const [oldest, unused] of scans) {
      if (scans.size < MOST_KEPT) break;
      unused.release();
      scans.delete(oldest);
    }
    scans.set(index, scan);
    return scan;
  }
}
