// The types for whole texts, which a built module has too. Its .d.ts is made of this file and the types that it names.
import type { JsonValue } from '../compiler/grammar/grammar.js';
import type { Summary } from '../runtime/summary.js';
import type { Token, Unit } from '../runtime/token.js';

export interface BuiltLexer<Type extends string = string> {
  /** In order of first appearance, then `@error`. */
  readonly types: readonly Type[];
  tokenize(text: string | Uint8Array, options?: TokenizeOptions): Token<Type>[];
  /** One token at a time, with moo's interface. */
  cursor(options?: CursorOptions): Cursor<Type>;
  /** A text that is edited. */
  document(text: string, options?: DocumentOptions): LexedDocument<Type>;
}

export interface TokenizeOptions {
  /** Keep the tokens of `skip` rules, so that the texts join up to the input. */
  skipped?: boolean;
  /** Only tokens on these channels; `default` stands for none. */
  channels?: string | readonly string[];
  /** Each token with `groups` gains their offsets and lengths. */
  groupSpans?: boolean;
  /** What `offset` and `length` count; by default bytes of UTF-8. `utf16` indexes a string. */
  unit?: Unit;
  /** Is given the totals, the warnings about the text and the symbol table. */
  onSummary?(summary: Summary): void;
}

export interface CursorOptions {
  /** Keep the tokens of `skip` rules. */
  skipped?: boolean;
  /** Only tokens on these channels; `default` stands for none. */
  channels?: string | readonly string[];
  /** Unmatched text is an `@error` token (the default), or makes `next` throw. */
  onError?: 'token' | 'fail';
}

export type DocumentOptions = Pick<TokenizeOptions, 'skipped' | 'channels' | 'groupSpans'>;

/** In the indices of a string. `to` is not a part of it. */
export interface TextRange {
  from: number;
  to: number;
}

export interface LexedDocument<Type extends string = string> {
  readonly text: string;
  readonly length: number;
  /** Those that touch this range, or all; as `tokenize` gives them with `unit: 'utf16'`. */
  tokens(from?: number, to?: number): Token<Type>[];
  /** Replaces this range. Returns that of the new text whose tokens have changed; those after it have only moved. */
  edit(from: number, to: number, insert?: string): TextRange;
}

export interface CursorToken<Type extends string = string> {
  type: Type;
  /** The rule's `value`, or what its `convert` gives; otherwise the text. */
  value: JsonValue;
  text: string;
  /** An index into the string that `reset` was given. */
  offset: number;
  /** How many LFs the text has. */
  lineBreaks: number;
  /** From 1. A line ends at LF, and `col` counts UTF-16 units. */
  line: number;
  col: number;
  groups?: Record<string, string>;
  channel?: string;
  toString(): string;
}

/** Plain data, for `reset` to go on from. */
export interface CursorState {
  line: number;
  col: number;
  /** The mode, and those to which `pop` returns, the innermost last. */
  state: string;
  stack: string[];
  /** The last UTF-16 unit that was read, for `^`, `\b` and look-behind. */
  before?: string;
  /** The string has ended inside a token, such as a comment, so its last tokens may be wrong. */
  unfinished?: Unfinished;
}

export interface Unfinished {
  /** From the start of that token on. */
  text: string;
  /** For `reset` alone. */
  before: number;
  state: number[];
}

export interface Cursor<Type extends string = string> extends Iterable<CursorToken<Type>> {
  /** Where the last token ends: the index, line and column; and the mode from there on. */
  readonly index: number;
  readonly line: number;
  readonly col: number;
  readonly state: string;
  /** Begins another string: afresh, or to go on from the one in which `save` was called. */
  reset(text?: string, saved?: Partial<CursorState>): this;
  /** Undefined at the end. */
  next(): CursorToken<Type> | undefined;
  save(): CursorState;
  /** Whether the grammar has this type. */
  has(type: string): boolean;
  /** The message, with the token's place and the lines around it. Without a token, the place is the cursor's. */
  formatError(token?: Partial<CursorToken> | null, message?: string): string;
  setState(mode: string): void;
  pushState(mode: string): void;
  popState(): void;
  /** Another cursor, with no text, that starts in the current mode. */
  clone(): Cursor<Type>;
}
