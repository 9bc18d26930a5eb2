import { GrammarError } from '../common/errors.js';
import { checkLimits, type Limits } from '../common/limits.js';
import { didYouMean } from '../common/suggest.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { compileSource, DIALECTS, type Dialect } from '../importers/dialects.js';
import { lexerOf } from './lexer.js';
import { LIBRARY_LIMITS, scanLimitsOf } from './limits.js';
import { checkOptions } from './options.js';
import { withPlainPatterns } from './regexps.js';
import type { Compile, CompileOptions } from './types.js';

/** Where an entry gets its built-ins from. */
export interface Builtins {
  names(): string[];
  grammar(name: string): CompiledGrammar | undefined;
}

export const COMPILE_OPTIONS = { limits: 'object', from: DIALECTS } as const;

/** So that a lexer can stand for its grammar. */
const grammarOfLexer = new WeakMap<object, CompiledGrammar>();

export function compilerWith(builtins: Builtins): Compile {
  return ((source: unknown, options: CompileOptions = {}) => {
    checkOptions(options, COMPILE_OPTIONS);
    const limits = checkLimits({ ...LIBRARY_LIMITS, ...options.limits });
    const grammar = grammarOf(source, builtins, limits, options.from);
    const lexer = lexerOf(grammar, { limits: scanLimitsOf(grammar, options.limits) });
    grammarOfLexer.set(lexer, grammar);
    return lexer;
  }) as Compile;
}

export function grammarOf(source: unknown, builtins: Builtins, limits: Limits, from?: Dialect): CompiledGrammar {
  if (typeof source !== 'string' || !/^[\w./-]+$/.test(source))
    return (
      grammarOfLexer.get(source as object) ??
      withPlainPatterns(source, (plain) => compileSource(plain, { limits, from }))
    );
  const builtin = builtins.grammar(source);
  // Its facts are handed to the caller, who may change them.
  if (builtin) return { ...builtin, stats: { ...builtin.stats }, warnings: [...builtin.warnings] };
  const hint = didYouMean(source, builtins.names()) ?? `Pass a file's text, or one of ${builtins.names().join(', ')}.`;
  throw new GrammarError([
    { code: 'unknown-builtin', message: `There is no built-in "${source}". ${hint}`, path: '', hint },
  ]);
}
