// A lex file as a grammar. docs/lex.md says what is carried over, what is named and what is refused.
import type { Warning } from '../../common/errors.js';
import type { Budget } from '../../common/limits.js';
import { type Grammar, MAIN_MODE, pushesOf } from '../../compiler/grammar/grammar.js';
import { arrangeModes, checkSize, modeNamesOf } from './modes.js';
import { readLex } from './read.js';
import { END_TYPE } from './returned-type.js';
import { RuleConverter } from './rule-converter.js';

/** Throws a GrammarError that names, by line, everything that is wrong or cannot be carried over. */
export function importLex(text: string, budget: Budget): { grammar: Grammar; warnings: Warning[] } {
  const { declarations, program, rules } = readLex(text, budget);
  const { findings } = program;
  const modeNames = modeNamesOf(program.states);
  const converter = new RuleConverter(declarations, modeNames, findings, budget);
  const groups = rules.map(({ pattern, action, ...rule }) => ({
    states: rule.states,
    rules:
      findings.attempt(() => pattern && converter.convert({ ...rule, pattern, outcome: action?.outcomes[0] ?? {} })) ??
      [],
  }));
  const warnings = findings.finish();
  const { definitions } = converter.printer;
  const modes = arrangeModes(groups, modeNames, budget);
  checkSize(modes, budget);
  return {
    grammar: { ...(definitions.size > 0 && { definitions: Object.fromEntries(definitions) }), ...modes },
    warnings,
  };
}

/** Many scanners do all their work in C, or are put into their first state by their caller. */
export function warnIfNoTokens({ rules, modes = {} }: Grammar): Warning[] {
  const reached = new Set([MAIN_MODE]);
  for (const mode of reached) {
    for (const item of mode === MAIN_MODE ? rules : modes[mode]) {
      if (!('include' in item) && !item.skip && item.type !== END_TYPE) return [];
      const target = 'include' in item ? item.include : (pushesOf(item)[0] ?? item.next);
      if (target !== undefined) reached.add(target);
    }
  }
  const message = 'The grammar can emit no token: no rule that a scan can reach from its first state returns one.';
  return [{ code: 'lex-no-tokens', message, path: '' }];
}
