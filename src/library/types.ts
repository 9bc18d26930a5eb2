// The types of maxmunch/lexer. They must not lead to those of Node or of the kernel.
import type { Warning } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import type { Stats } from '../compiler/compile.js';
import type { Include, Indentation, Grammar as PlainGrammar, Rule as PlainRule } from '../compiler/grammar/grammar.js';
import type { Dialect } from '../importers/dialects.js';
import type { GrokSource } from '../importers/grok/import.js';
import type { Batch } from '../runtime/formats/binary.js';
import type { Summary } from '../runtime/summary.js';
import type { Token } from '../runtime/token.js';
import type { BuiltLexer, TokenizeOptions } from './text-types.js';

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

/** A piece of a text, of any size and cut anywhere. */
export type Chunk = string | Uint8Array;

export interface Lexer<Type extends string = string> extends BuiltLexer<Type> {
  readonly stats: Readonly<Stats>;
  readonly warnings: readonly Warning[];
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

export interface Compile {
  /** Compiles a grammar. Its tokens' types are inferred from the literal. Throws a GrammarError. */
  <Type extends string>(
    grammar: Grammar<Type> & { extends?: undefined; grok?: undefined },
    options?: CompileOptions,
  ): Lexer<Type | '@error'>;
  /** Compiles a grammar, given as data, as JSON or YAML text, or as the name of a built-in. Throws a GrammarError. */
  (grammar: Grammar | GrokSource | string, options?: CompileOptions): Lexer;
}
