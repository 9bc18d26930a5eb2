// The types of maxmunch/lexer. They must not lead to those of Node or of the kernel.
import type { Warning } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import type { Stats } from '../compiler/compile.js';
import type {
  Include,
  Indentation,
  JsonValue,
  Grammar as PlainGrammar,
  Rule as PlainRule,
} from '../compiler/grammar/grammar.js';
import type { Dialect } from '../importers/dialects.js';
import type { GrokSource } from '../importers/grok/import.js';
import type { Batch } from '../runtime/formats/binary.js';
import type { Summary } from '../runtime/summary.js';
import type { Token, Unit } from '../runtime/token.js';

export interface Rule<Type extends string = string>
  extends Omit<PlainRule, 'type' | 'pattern' | 'except' | 'trailing'> {
  type: Type;
  pattern?: string | RegExp;
  except?: string | RegExp;
  trailing?: string | RegExp;
}

/** docs/grammar.md is the reference. */
export interface Grammar<Type extends string = string>
  extends Omit<PlainGrammar, 'definitions' | 'rules' | 'modes' | 'indentation'> {
  definitions?: Readonly<Record<string, string | RegExp>>;
  rules: readonly (Rule<Type> | Include)[];
  modes?: Readonly<Record<string, readonly (Rule<Type> | Include)[]>>;
  indentation?: Omit<Indentation, 'indent' | 'dedent' | 'blank'> & { indent: Type; dedent: Type; blank?: Type };
}

export interface CompileOptions {
  limits?: Partial<Limits>;
  /** The grammar is the text of a lex file or an ANTLR grammar, or grok's `{ match, patterns }`. */
  from?: Dialect;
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

/** A piece of a text, of any size and cut anywhere. */
export type Chunk = string | Uint8Array;

export interface Lexer<Type extends string = string> {
  /** In order of first appearance, then `@error`. */
  readonly types: readonly Type[];
  readonly stats: Readonly<Stats>;
  readonly warnings: readonly Warning[];
  tokenize(text: string | Uint8Array, options?: TokenizeOptions): Token<Type>[];
  /** One token at a time, with moo's interface. */
  cursor(options?: CursorOptions): Cursor<Type>;
  /** The tokens of a Node stream, a web stream or any other source of chunks, as they come. */
  tokens(
    source: AsyncIterable<Chunk> | Iterable<Chunk> | ReadableStream<Chunk>,
    options?: TokenizeOptions,
  ): AsyncGenerator<Token<Type>, void>;
  /** Chunks in and tokens out, for `pipeThrough` or Node's `pipeline`. */
  stream(options?: TokenizeOptions): { writable: WritableStream<Chunk>; readable: ReadableStream<Token<Type>> };
  /** Scans a stream without making an object for each token. A batch's arrays are good only during the call. */
  scanner(onBatch: (batch: Batch) => void): Scanner;
}

export interface Scanner {
  /** The chunk is not kept. */
  write(chunk: Chunk): void;
  /** Delivers the last tokens. */
  end(): Summary;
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
}

export interface Cursor<Type extends string = string> extends Iterable<CursorToken<Type>> {
  /** Where the last token ends: the index, line and column; and the mode from there on. */
  readonly index: number;
  readonly line: number;
  readonly col: number;
  readonly state: string;
  /** Begins another string: afresh, or as the sequel of the one in which `save` was called. */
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

export interface Compile {
  /** Compiles a grammar. Its tokens' types are inferred from the literal. Throws a GrammarError. */
  <Type extends string>(
    grammar: Grammar<Type> & { extends?: undefined; grok?: undefined },
    options?: CompileOptions,
  ): Lexer<Type | '@error'>;
  /** Compiles a grammar, given as data, as JSON or YAML text, or as the name of a built-in. Throws a GrammarError. */
  (grammar: Grammar | GrokSource | string, options?: CompileOptions): Lexer;
}
