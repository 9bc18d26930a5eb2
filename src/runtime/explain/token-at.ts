// Finds one token with the kernel, so that the slow simulation need not read all that comes before it.
import type { Limits } from '../../common/limits.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { type ModeChange, ModeStack } from '../../compiler/grammar/mode-stack.js';
import { Scan } from '../scan.js';

/** Whole tokens in a row. */
export interface Stretch {
  start: number;
  end: number;
  /** Of the token before. */
  previousStart: number;
  /** At `start`. */
  modes: ModeStack;
}

export function wholeOf({ length }: Uint8Array): Stretch {
  return { start: 0, end: length, previousStart: 0, modes: new ModeStack() };
}

/** The token that holds this byte, if the text is that long. */
export function tokenAt(
  grammar: CompiledGrammar,
  text: Uint8Array,
  limits: Limits,
  offset: number,
): Stretch | undefined {
  const scan = new Scan(grammar, { limits, keepSkipped: true, indents: false, marksPieces: true });
  const modes = new ModeStack();
  /** Those of the token under way, and of its pieces. */
  const changes: ModeChange[] = [];
  let [previousStart, start] = [0, 0];
  try {
    for (const batches of [scan.write(text), scan.end()]) {
      for (const count of batches) {
        const { base, kernel } = scan;
        const { kinds, ends } = kernel.views;
        for (let i = 0; i < count; i++) {
          const { change, more } = grammar.kinds[kinds[i]];
          if (change) changes.push(change);
          if (more) continue;
          const end = base + ends[i];
          if (offset < end) return { start, end, previousStart, modes };
          if (changes.length > 0) for (const one of changes.splice(0)) modes.follow(one);
          [previousStart, start] = [start, end];
        }
      }
    }
    return undefined;
  } finally {
    scan.release();
  }
}
