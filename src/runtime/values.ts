import type { JsonValue } from '../compiler/grammar/grammar.js';
import type { Kind } from '../compiler/grammar/kinds.js';
import { toInteger, toNumber, unquote, unquoteDoubled } from './conversions.js';
import type { TextWarning } from './summary.js';
import type { SymbolTable } from './symbols.js';

const CONVERTERS = { integer: toInteger, number: toNumber, unquote, 'unquote-doubled': unquoteDoubled };
const LONGEST_EXAMPLE = 80;

/** Converts the tokens of one text, and keeps what could not be converted. */
export class Values {
  private readonly failures = new Map<string, TextWarning & { count: number }>();

  constructor(
    private readonly types: string[],
    readonly symbols: SymbolTable,
  ) {}

  get warnings(): TextWarning[] {
    return [...this.failures.values()];
  }

  convert({ convert, type }: Kind, text: string, offset: number): JsonValue | undefined {
    if (convert === undefined) return undefined;
    if (convert === 'symbol') return this.symbols.numberOf(text, offset);
    const value = CONVERTERS[convert](text);
    if (value !== undefined) return value;

    const message = `A token of type ${this.types[type]} has no value: its text does not suit "convert: ${convert}".`;
    const example = text.slice(0, LONGEST_EXAMPLE);
    const failure = this.failures.get(message) ?? {
      code: 'cannot-convert',
      message,
      path: '',
      example,
      offset,
      count: 0,
    };
    failure.count++;
    this.failures.set(message, failure);
    return undefined;
  }
}
