import type { Budget } from '../../common/limits.js';

/** A mistake in a pattern; `column` counts code points from 1. */
export interface PatternMistake {
  code: string;
  message: string;
  column: number;
  hint: string;
}

/** A place in a pattern's text. Mistakes are reported, not thrown, so that one reading finds them all. */
export class Cursor {
  /** In UTF-16 units. */
  index = 0;
  private counted = { index: 0, column: 1 };

  constructor(
    readonly source: string,
    readonly budget: Budget,
    private readonly onMistake: (mistake: PatternMistake) => void,
  ) {}

  get atEnd(): boolean {
    return this.index >= this.source.length;
  }

  sees(text: string): boolean {
    return this.source.startsWith(text, this.index);
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.index += text.length;
    return true;
  }

  /** Consumes a match of a sticky RegExp. */
  match(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.index;
    const found = sticky.exec(this.source);
    if (found) this.index = sticky.lastIndex;
    return found;
  }

  takeCodePoint(): number {
    const codePoint = this.source.codePointAt(this.index) ?? 0;
    this.index += codePoint > 0xffff ? 2 : 1;
    return codePoint;
  }

  textFrom(start: number): string {
    return this.source.slice(start, this.index);
  }

  report(index: number, code: string, message: string, hint: string): void {
    this.onMistake({ code, message, column: this.columnAt(index), hint });
  }

  // Counts from the last report, which is usually near.
  private columnAt(index: number): number {
    const { counted } = this;
    const between = this.source.slice(Math.min(index, counted.index), Math.max(index, counted.index));
    this.budget.spend(between.length);
    this.counted = { index, column: counted.column + Math.sign(index - counted.index) * [...between].length };
    return this.counted.column;
  }
}
