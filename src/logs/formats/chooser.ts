// The parse stage for a list: has each format's own kernel scan the texts that the list's kernel has picked for it.
import { FRAME } from '../../common/kernel-border.js';
import type { GrammarList } from '../../compiler/compile.js';
import { type Output, PAUSE } from '../../runtime/output.js';
import { SERVES_LIST } from '../../runtime/record-protocol.js';
import { checkSteps, Scan } from '../../runtime/scan.js';
import { type BlockKernel, keepsSkipped } from '../block-kernel.js';
import { grammarOfFormat } from './lists.js';

/** Yields only pauses. */
export function* chooseFormats(table: BlockKernel, { formats }: GrammarList): Output {
  const { kernel: list, limits } = table;
  list.call.beginFormats();
  for (let index = list.call.gatherTexts(); index >= 0; index = list.call.gatherTexts()) {
    const grammar = grammarOfFormat(formats[index]);
    const scan = new Scan(grammar, { limits, keepSkipped: keepsSkipped(grammar) });
    try {
      const { kernel } = scan;
      const { call } = kernel;
      const texts = list.contentsOf(list.call.gatheredTexts());
      const frames = list.wordsOf(list.call.gatheredFrames());
      const count = frames.length / FRAME.words;
      table.configure(kernel, SERVES_LIST);
      const address = call.beginTexts(texts.length, count);
      kernel.views.words.set(frames, address / 4);
      kernel.views.bytes.set(texts, call.textAddress());
      call.readTexts(texts.length, count);
      call.beginSpans();
      while (!call.listSpans()) {
        checkSteps(kernel, limits);
        yield PAUSE;
      }
      const found = kernel.contentsOf(call.packFound(list.call.firstFieldOf(index), index === formats.length - 1));
      const room = list.call.roomForFound(found.length);
      list.views.bytes.set(found, room);
      list.call.takeFound(found.length);
    } finally {
      scan.release();
    }
  }
  list.call.endFormats();
}
