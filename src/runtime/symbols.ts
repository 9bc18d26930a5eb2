import { type Limits, limitError } from '../common/limits.js';
import { utf8Length } from '../common/utf8.js';

// About what a Map spends on an entry, so that many short symbols count too.
const BYTES_PER_SYMBOL = 16;

/** Numbers the texts of `convert: symbol` in the order in which they first occur. */
export class SymbolTable {
  bytes = 0;
  /** Where each of those that were not known at first has occurred. */
  readonly offsets: number[] = [];

  constructor(
    private readonly limits: Limits,
    private readonly numbers = new Map<string, number>(),
  ) {}

  get texts(): string[] {
    return [...this.numbers.keys()];
  }

  numberOf(text: string, offset: number): number {
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    this.bytes += utf8Length(text) + BYTES_PER_SYMBOL;
    if (this.bytes > this.limits.symbolBytes)
      throw limitError('too-many-symbols', 'The text has', this.limits, 'symbolBytes', { offset });
    this.offsets.push(offset);
    this.numbers.set(text, this.numbers.size);
    return this.numbers.size - 1;
  }
}
