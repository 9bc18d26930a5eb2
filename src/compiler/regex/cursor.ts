import type { Budget } from '../../common/limits.js';
import { TextPosition } from '../../common/text-position.js';

/** A mistake in a pattern; `column` counts code points from 1. */
export interface PatternMistake {
  code: string;
  message: string;
  column: number;
  hint: string;
}

/** A place in a pattern's text. Mistakes are reported, not thrown, so that one reading finds them all. */
export class Cursor extends TextPosition {
  private counted = { index: 0, column: 1 };

  constructor(
    text: string,
    readonly budget: Budget,
    private readonly onMistake: (mistake: PatternMistake) => void,
  ) {
    super(text);
  }

  takeCodePoint(): number {
    const codePoint = this.text.codePointAt(this.index) ?? 0;
    this.index += codePoint > 0xffff ? 2 : 1;
    return codePoint;
  }

  textFrom(start: number): string {
    return this.text.slice(start, this.index);
  }

  report(index: number, code: string, message: string, hint: string): void {
    this.onMistake({ code, message, column: this.columnAt(index), hint });
  }

  // Counts from the last report, which is usually near.
  private columnAt(index: number): number {
    const { counted } = this;
    const between = this.text.slice(Math.min(index, counted.index), Math.max(index, counted.index));
    this.budget.spend(between.length);
    this.counted = { index, column: counted.column + Math.sign(index - counted.index) * [...between].length };
    return this.counted.column;
  }
}
