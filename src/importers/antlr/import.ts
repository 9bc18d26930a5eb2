import type { Warning } from '../../common/errors.js';
import type { Budget } from '../../common/limits.js';
import { utf8Length } from '../../common/utf8.js';
import type { Grammar } from '../../compiler/grammar/grammar.js';
import { Findings } from '../findings.js';
import { type Imports, readAntlr } from './read.js';
import { type Translation, translate } from './translate.js';

/** Throws only if the file cannot be read. What cannot be carried over is among the findings. */
export function translateAntlr(
  text: string,
  imports: Imports,
  budget: Budget,
): { grammar: Grammar; translations: Translation[]; findings: Findings } {
  budget.check('grammarBytes', utf8Length(text + Object.values(imports).join('')));
  const findings = new Findings();
  const file = findings.attempt(() => readAntlr(text, imports, findings, budget));
  if (!file || findings.all.some(({ code }) => code === 'missing-import')) findings.finish();
  if (!file) throw new Error('A file that cannot be read has a mistake.');
  return { ...translate(file, findings, budget), findings };
}

/** Throws a GrammarError that names, by line, everything that is wrong or cannot be carried over. */
export function importAntlr(text: string, imports: Imports, budget: Budget): { grammar: Grammar; warnings: Warning[] } {
  const { grammar, findings } = translateAntlr(text, imports, budget);
  return { grammar, warnings: findings.finish() };
}
