import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { MaxmunchError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { didYouMean } from '../common/suggest.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { builtinText } from '../io/builtin-texts.js';
import { AUTO, builtinGrammar, builtinNames, ONLY_FOR_RECORDS } from '../io/builtins.js';
import { type GrammarFile, readGrammarFile } from '../io/grammar-files.js';
import { type Listed, planList, referencesIn } from '../logs/formats/lists.js';
import { tell } from './notices.js';

const MISREAD_IN_SILENCE = [
  'lex-no-tokens',
  'rule-out-of-reach',
  'alternative-lost',
  'line-end-skipped',
  'cut-at-comment',
];
const MOST_LINES_LISTED = 10;

export const GRAMMAR_ARGUMENT = 'a grammar file (JSON, YAML, lex or ANTLR), or the name of a built-in';
export const LIST_ARGUMENT = `${GRAMMAR_ARGUMENT}; auto; or several with commas`;

/** A built-in's name always means the built-in, whatever lies in the current folder; ./log is the file. */
export async function findGrammar(reference: string, limits: Limits): Promise<GrammarFile> {
  const text = builtinText(reference);
  if (text !== undefined) return { path: reference, text };
  const found = statSync(reference, { throwIfNoEntry: false });
  if (found && !found.isDirectory()) return readGrammarFile(reference, limits);
  if (reference === AUTO) throw ONLY_FOR_RECORDS;
  const hint = didYouMean(reference, [AUTO, ...builtinNames()]) ?? `The built-ins are ${builtinNames().join(', ')}.`;
  throw new MaxmunchError('grammar-not-found', `"${reference}" is neither a grammar file nor a built-in. ${hint}`);
}

/** For the filters: what a conversion has left out is never dropped in silence. */
export async function loadGrammarForScan(reference: string, limits: Limits): Promise<CompiledGrammar> {
  const { file, grammar } = await loadGrammar(reference, limits);
  const lines = [...new Set(grammar.warnings.flatMap(({ line }) => line ?? []))];
  if (lines.length > 0) {
    const listed = `${lines.slice(0, MOST_LINES_LISTED).join(', ')}${lines.length > MOST_LINES_LISTED ? ', …' : ''}`;
    tell(`maxmunch: ${file.path}: warning: not all was carried over (line ${listed}); "maxmunch check" says what.`);
  }
  for (const { code, message } of grammar.warnings)
    if (MISREAD_IN_SILENCE.includes(code)) tell(`maxmunch: ${file.path}: warning: ${message}`);
  return grammar;
}

/** A file's name may have a comma too. */
export async function loadList(list: string, limits: Limits): Promise<CompiledGrammar> {
  const listed: Listed[] = [];
  for (const reference of existsSync(list) ? [list] : referencesIn(list)) {
    if (reference === AUTO) listed.push(AUTO);
    else
      listed.push({
        reference: basename(reference).split('.')[0],
        grammar: await loadGrammarForScan(reference, limits),
      });
  }
  const { items, finish } = planList(listed);
  return finish(items && (await import('../logs/formats/compile-list.js')).compileList(items, limits));
}

export async function loadGrammar(
  reference: string,
  limits: Limits,
): Promise<{ file: GrammarFile; grammar: CompiledGrammar }> {
  const file = await findGrammar(reference, limits);
  // The compiler takes longer to load than a short input takes to scan.
  const grammar = builtinGrammar(reference) ?? (await (await import('./compile-file.js')).compileFile(file, limits));
  return { file, grammar };
}
