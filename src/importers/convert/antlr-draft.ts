// A rule that the import refuses is kept without its code, or as a rule that matches nothing, and marked.
import type { Budget } from '../../common/limits.js';
import { MAIN_MODE } from '../../compiler/grammar/grammar.js';
import { translateAntlr } from '../antlr/import.js';
import type { Imports } from '../antlr/read.js';
import type { Finding } from '../findings.js';
import type { Draft, Note, Path } from './draft.js';

export function draftAntlr(text: string, imports: Imports, budget: Budget): Draft {
  const { grammar, translations, findings } = translateAntlr(text, imports, budget);
  const pathOf = new Map<object, Path>();
  for (const [mode, rules] of Object.entries({ [MAIN_MODE]: grammar.rules, ...grammar.modes }))
    for (const [index, rule] of rules.entries())
      pathOf.set(rule, mode === MAIN_MODE ? ['rules', index] : ['modes', mode, index]);

  const noteOf = (remarks: Finding[], paths: Path[]): Note => ({
    paths,
    line: remarks[0].line,
    remarks,
    isDoubt: remarks.some(({ hint, code }) => hint !== undefined || code === 'antlr-code'),
  });
  const ofRules = translations.filter((translation) => translation.findings.length > 0);
  const placed = new Set(ofRules.flatMap((translation) => translation.findings));
  const notes = [
    ...findings.all.filter((finding) => !placed.has(finding)).map((finding) => noteOf([finding], [])),
    ...ofRules.map(({ rules, findings: own }) =>
      noteOf(
        own,
        rules.map((rule) => pathOf.get(rule) ?? []),
      ),
    ),
  ];
  return { grammar, notes };
}
