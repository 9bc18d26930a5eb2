// Turns the grammars in grammars/ into the module dist/builtin-sources.js, which `extends` reads.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { Grammar } from '../src/compiler/grammar/grammar.js';
import { packageFile } from '../src/io/package-files.js';

/** By the part of the file's name before its first dot. */
function grammarsIn(folder: string): [string, Grammar][] {
  return readdirSync(packageFile(folder))
    .filter((file) => file.endsWith('.yaml'))
    .map((file): [string, Grammar] => [
      file.split('.')[0],
      parse(readFileSync(packageFile(`${folder}/${file}`), 'utf8')),
    ])
    .sort(([first], [second]) => (first < second ? -1 : 1));
}

const sources = Object.fromEntries(grammarsIn('grammars'));
const retired: Record<string, Record<string, string>> = {};
for (const [builtin, { definitions = {} }] of grammarsIn('grammars/earlier')) {
  for (const [name, pattern] of Object.entries(definitions))
    if (!sources[builtin].definitions?.[name]) retired[builtin] = { ...retired[builtin], [name]: pattern };
}
writeFileSync(
  packageFile('dist/builtin-sources.js'),
  `export const SOURCES = ${JSON.stringify(sources)};\nexport const RETIRED = ${JSON.stringify(retired)};\n`,
);
