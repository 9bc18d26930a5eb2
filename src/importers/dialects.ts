import { Budget } from '../common/limits.js';
import { type CompiledGrammar, type CompileOptions, compileGrammar } from '../compiler/compile.js';
import { importLex } from './lex/import.js';

export const DIALECTS = ['flex'] as const;
export type Dialect = (typeof DIALECTS)[number];

/** Compiles a grammar; or with `from`, the text of a file for another lexer generator. */
export function compileSource(input: unknown, options: CompileOptions & { from?: Dialect } = {}): CompiledGrammar {
  if (options.from === undefined) return compileGrammar(input, options);
  const budget = new Budget(options.limits);
  const imported = importLex(String(input), budget);
  const compiled = compileGrammar(imported.grammar, options, budget);
  return { ...compiled, warnings: [...imported.warnings, ...compiled.warnings] };
}
