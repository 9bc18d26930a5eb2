// Looks for one edit that makes an error go away. Each candidate is tried on the whole text by the kernel, since an
// edit can change the tokens before it too.

import { MaxmunchError } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import { concatBytes, decodeUtf8, encodeUtf8, utf8Length } from '../../common/utf8.js';
import { isContinuation } from '../../compiler/automata/examples.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { ERROR_TYPE } from '../../compiler/grammar/grammar.js';
import { Scan } from '../scan.js';

/** Replace `length` bytes at `offset` by `text`. */
export interface Repair {
  kind: 'delete' | 'insert' | 'replace' | 'swap';
  offset: number;
  length: number;
  text: string;
}

export interface Fault {
  /** Of the error token. */
  start: number;
  end: number;
  /** Where the rules that had begun got stuck. */
  stuck: number;
  previousTokenStart: number;
  /** The characters worth trying, the likeliest first. */
  characters: string[];
}

/** For all errors of a text together, in the kernel's steps. */
const MOST_WORK = 150_000_000;
const WORK_PER_TRY = 5000;

export class RepairSearch {
  private work = 0;
  private readonly errorCount: number;

  constructor(
    private readonly grammar: CompiledGrammar,
    private readonly text: Uint8Array,
    private readonly limits: Limits,
  ) {
    this.errorCount = this.errorsIn(text)?.count ?? 0;
  }

  /** Null if there is none, and undefined if the search had to stop. */
  find(fault: Fault): Repair | null | undefined {
    for (const repair of this.candidates(fault)) {
      if (this.work > MOST_WORK) return undefined;
      if (this.mends(repair, fault)) return repair;
    }
    return null;
  }

  private *candidates({ start, end, stuck, previousTokenStart, characters }: Fault): Generator<Repair> {
    const last = Math.max(stuck, end);
    const places = Math.min(last - previousTokenStart + 1, MOST_WORK / WORK_PER_TRY);
    for (const offset of new Set([stuck, start, ...Array.from({ length: places }, (_, index) => last - index)])) {
      if (isContinuation(this.text[offset])) continue;
      const [first = '', second = ''] = decodeUtf8(this.text, offset, offset + 8);
      const length = utf8Length(first);
      const deletion: Repair[] = first ? [{ kind: 'delete', offset, length, text: '' }] : [];
      // A token that was well on its way is better completed; a character that starts nothing is better dropped.
      if (offset === start) yield* deletion;
      if (second && second !== first)
        yield { kind: 'swap', offset, length: utf8Length(first + second), text: second + first };
      for (const text of characters) yield { kind: 'insert', offset, length: 0, text };
      for (const text of characters) if (first && text !== first) yield { kind: 'replace', offset, length, text };
      if (offset !== start) yield* deletion;
    }
  }

  /** The text must end up with fewer errors, and none where this one was. */
  private mends({ offset, length, text }: Repair, { start, end }: Fault): boolean {
    const inserted = encodeUtf8(text);
    const edited = concatBytes([this.text.subarray(0, offset), inserted, this.text.subarray(offset + length)]);
    const growth = inserted.length - length;
    const errors = this.errorsIn(edited, Math.min(start, offset), Math.max(end + growth, offset + inserted.length));
    return errors !== undefined && errors.count < this.errorCount && !errors.touch;
  }

  /** How many there are, and whether any touches the bytes from `from` to `to`. */
  private errorsIn(text: Uint8Array, from = 0, to = 0): { count: number; touch: boolean } | undefined {
    const scan = new Scan(this.grammar, { limits: this.limits, types: [ERROR_TYPE] });
    const errors = { count: 0, touch: false };
    try {
      for (const batches of [scan.write(text), scan.end()]) {
        for (const count of batches) {
          const { base, kernel } = scan;
          errors.count += count;
          for (let i = 0; i < count; i++)
            errors.touch ||= base + kernel.views.ends[i] >= from && base + kernel.views.starts[i] <= to;
        }
      }
      return errors;
    } catch (error) {
      if (error instanceof MaxmunchError) return undefined;
      throw error;
    } finally {
      const steps = Math.max(scan.kernel.call.stepsTaken(), text.length);
      this.work += WORK_PER_TRY + 20 * (this.grammar.kinds.length + errors.count) + steps;
      scan.release();
    }
  }
}
