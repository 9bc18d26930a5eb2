import { readdirSync, readFileSync } from 'node:fs';
import { Budget } from '../common/limits.js';
import { grammarId } from '../compiler/grammar/canonical.js';
import type { Grammar } from '../compiler/grammar/grammar.js';
import { readGrammarText } from '../compiler/grammar/read.js';
import { packageFile } from './package-files.js';

const EXTENSION = '.yaml';

let names: string[] | undefined;

export function builtinNames(): string[] {
  names ??= readdirSync(packageFile('grammars'))
    .filter((file) => file.endsWith(EXTENSION))
    .map((file) => file.slice(0, -EXTENSION.length))
    .sort();
  return names;
}

/** The text of a grammar that ships in grammars/. */
export function builtinText(name: string): string | undefined {
  return builtinNames().includes(name) ? readFileSync(packageFile(`grammars/${name}${EXTENSION}`), 'utf8') : undefined;
}

export function builtinId(name: string): string {
  return grammarId(readGrammarText(builtinText(name) ?? '', new Budget()) as Grammar);
}
