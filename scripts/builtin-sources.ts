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

// Their tests are for `maxmunch test`, which reads the files.
const { auto, ...sources } = Object.fromEntries(
  [...grammarsIn('grammars'), ...grammarsIn('grammars/formats')].map(([name, { tests, ...source }]) => [name, source]),
);
const retired: Record<string, Record<string, string>> = {};
for (const [builtin, { definitions = {} }] of grammarsIn('grammars/earlier')) {
  for (const [name, pattern] of Object.entries(definitions))
    if (!sources[builtin].definitions?.[name]) retired[builtin] = { ...retired[builtin], [name]: pattern };
}
writeFileSync(
  packageFile('dist/builtin-sources.js'),
  Object.entries({ SOURCES: sources, RETIRED: retired, AUTO: auto })
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`)
    .join(''),
);
