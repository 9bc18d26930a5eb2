// Joins a .g4 file with those that it imports, and gives the literals of its parser rules a rule each, as ANTLR does.
import { Budget, type Limits } from '../../common/limits.js';
import { Findings } from '../findings.js';
import { parseFile } from './parse.js';
import { type AntlrFile, DEFAULT_MODE, type LexerRule, mistakeAt } from './syntax.js';

/** The texts of the files that may be imported, by their grammars' names. */
export type Imports = Readonly<Record<string, string>>;

export function readAntlr(text: string, imports: Imports, findings: Findings, budget: Budget): AntlrFile {
  const root = parseFile(text, findings, budget);
  if (root.kind === 'parser') {
    const hint = 'Give the lexer grammar that its "tokenVocab" names.';
    throw mistakeAt(
      root.place,
      'antlr-parser',
      `${root.name} is a parser grammar, which has no tokens of its own.`,
      hint,
    );
  }
  const names = new Set<string>();
  for (const { name, place } of root.rules) {
    if (names.size === names.add(name).size)
      throw mistakeAt(place, 'invalid-antlr', `There are two rules named ${name}.`, 'Rename one.');
  }
  const seen = new Set([root.name]);
  const addImportsOf = (file: AntlrFile): void => {
    for (const { name, place } of file.imports) {
      if (seen.size === seen.add(name).size) continue;
      if (!Object.hasOwn(imports, name)) {
        const hint = `Only a file can import, from ${name}.g4 in its own folder. Otherwise paste those rules after this grammar's.`;
        findings.report(mistakeAt(place, 'missing-import', `The imported grammar ${name} is missing.`, hint));
        continue;
      }
      const imported = parseFile(imports[name], findings, budget, { name, place, ignoresCase: root.ignoresCase });
      // The first rule of a name hides the others.
      root.rules = root.rules.concat(imported.rules.filter((rule) => names.size < names.add(rule.name).size));
      for (const [rule, literals] of imported.literals) if (!root.literals.has(rule)) root.literals.set(rule, literals);
      for (const key of ['modes', 'channels', 'types'] as const)
        root[key] = [...new Set([...root[key], ...imported[key]])];
      root.hooks = root.hooks.concat(imported.hooks);
      addImportsOf(imported);
    }
  };
  addImportsOf(root);
  return { ...root, types: [...root.types, ...names], rules: [...literalRules(root, names), ...root.rules] };
}

/** For whoever gathers the files. One with a mistake imports nothing: compiling it will say what is wrong. */
export function outlineOf(text: string, limits: Limits): { isParser: boolean; imports: string[] } {
  const findings = new Findings();
  const file = findings.attempt(() => parseFile(text, findings, new Budget(limits)));
  return { isParser: file?.kind === 'parser', imports: file?.imports.map(({ name }) => name) ?? [] };
}

function literalRules({ rules, literals }: AntlrFile, names: Set<string>): LexerRule[] {
  const known = new Set(rules.flatMap(({ literal }) => literal ?? []));
  return [...literals.values()]
    .flat()
    .filter(({ source }) => known.size < known.add(source).size)
    .map(({ source, text, body, place }) => {
      // The quotes stay where the text could not be a type, or is another's.
      const name = text.startsWith('@') || names.has(text) || !text.isWellFormed() ? source : text;
      return { name, place, body, mode: DEFAULT_MODE, isFragment: false, commands: [], code: [] };
    });
}
