import { GrammarError, type Problem, type Warning } from '../common/errors.js';
import { Budget } from '../common/limits.js';
import { type CompiledGrammar, type CompileOptions, compileData, withWarnings } from '../compiler/compile.js';
import { readGrammarText } from '../compiler/grammar/read.js';
import { SUSPICIOUS_PATTERN } from '../compiler/grammar/slips.js';
import { importAntlr } from './antlr/import.js';
import type { Imports } from './antlr/read.js';
import { importGrok, isGrok } from './grok/import.js';
import { refuseBareExpression, refuseConfiguration } from './grok/slips.js';
import { importLex, warnIfNoTokens } from './lex/import.js';

export const DIALECTS = ['flex', 'grok', 'antlr'] as const;
export type Dialect = (typeof DIALECTS)[number];

const KEPT_FOR_ANTLR = ['rule-never-wins', 'costly-scan'];

/** What a grammar's text needs beside it. */
export interface Origin extends Pick<CompileOptions, 'base'> {
  from?: Dialect;
  imports?: Imports;
}

/** Compiles a grammar; or with `from`, what was written for another tool. grok is also known by its key `match`. */
export function compileSource(input: unknown, options: CompileOptions & Origin = {}): CompiledGrammar {
  const budget = new Budget(options.limits);
  if (options.from === 'antlr') return compileAntlr(String(input), options, budget);
  if (options.from === 'flex') return compileLex(String(input), options, budget);
  if (options.from === 'grok') refuseConfiguration(input);
  refuseBareExpression(input);
  const ofText: Warning[] = [];
  const data = typeof input === 'string' ? readGrammarText(input, budget, ofText) : input;
  if (options.from !== 'grok' && !isGrok(data)) return withWarnings(ofText, compileData(data, options, budget));

  const { grammar, warnings, relocate } = importGrok(data, budget);
  try {
    const compiled = compileData(grammar, options, budget);
    return withWarnings(ofText, { ...compiled, warnings: [...warnings, ...compiled.warnings].map(relocate) });
  } catch (error) {
    throw error instanceof GrammarError
      ? new GrammarError(pointingToConvert(error.problems.map(relocate), /^unsupported-/), error.code, error.details)
      : error;
  }
}

function compileLex(text: string, options: CompileOptions, budget: Budget): CompiledGrammar {
  try {
    const { grammar, warnings } = importLex(text, budget);
    const compiled = compileData(grammar, options, budget);
    // These patterns were printed from what flex reads, so they hold no other tool's idioms.
    const ofRules = compiled.warnings.filter(({ code }) => code !== SUSPICIOUS_PATTERN);
    return { ...compiled, warnings: [...warnIfNoTokens(grammar), ...warnings, ...ofRules] };
  } catch (error) {
    throw error instanceof GrammarError
      ? new GrammarError(pointingToConvert(error.problems), error.code, error.details)
      : error;
  }
}

function compileAntlr(text: string, options: CompileOptions & Origin, budget: Budget): CompiledGrammar {
  try {
    const { grammar, warnings } = importAntlr(text, options.imports ?? {}, budget);
    const compiled = compileData(grammar, options, budget);
    // The others are about patterns and modes that the user has not written.
    const ofRules = compiled.warnings.filter(({ code, path }) => KEPT_FOR_ANTLR.includes(code) && !path.includes(' '));
    return { ...compiled, warnings: [...warnings, ...ofRules] };
  } catch (error) {
    throw error instanceof GrammarError
      ? new GrammarError(pointingToConvert(error.problems, /^unsupported-/), error.code, error.details)
      : error;
  }
}

/** Says so in the last hint, if a problem has one of these codes. */
function pointingToConvert(problems: Problem[], codes = /./): Problem[] {
  const last = problems.at(-1);
  if (!last || !problems.some(({ code }) => codes.test(code))) return problems;
  const advice =
    '"maxmunch convert FILE" prints a grammar all the same, with each such place marked to finish by hand.';
  return problems.with(-1, { ...last, hint: `${last.hint ?? ''} ${advice}`.trimStart() });
}
