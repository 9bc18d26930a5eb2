// Writes dist/built-parts.js: what `maxmunch build` puts into every module.
import { readFileSync, writeFileSync } from 'node:fs';
import { build, type Plugin } from 'esbuild';
import { packed } from '../src/compiler/regex/packed-numbers.js';
import * as layout from '../src/compiler/tables/layout.js';
import { packageFile } from '../src/io/package-files.js';
import { smallerKernel } from './smaller-kernel.js';

const LAZY = [layout.LAZY_NFA_FIELD, layout.GROUP_CACHE_FIELD];
const RARE = [layout.INDENTATION_FIELD, layout.UNCLOSED_KIND_FIELD, layout.CONTESTS_FIELD];
const TYPE_FILES = [
  'library/text-types',
  'runtime/token',
  'runtime/summary',
  'common/errors',
  'compiler/grammar/grammar',
];

/** KERNEL is packed, or is the module that a file has given. */
const KERNEL_MODULE = `import { unpacked } from '../src/compiler/regex/packed-numbers.js';
  export default () => (typeof KERNEL === 'string' ? Uint8Array.from(unpacked(KERNEL)) : KERNEL);`;

const givenKernel: Plugin = {
  name: 'given-kernel',
  setup: (bundler) => bundler.onLoad({ filter: /[/\\]dist[/\\]kernel\.js$/ }, () => ({ contents: KERNEL_MODULE })),
};

async function bundled(minifyIdentifiers: boolean): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [packageFile('src/library/built/runtime.ts')],
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minifyWhitespace: true,
    minifySyntax: true,
    minifyIdentifiers,
    plugins: [givenKernel],
    write: false,
  });
  return outputFiles[0].text;
}

/** The declaration of this name, and of all that it names in turn. */
function declarationsFor(root: string): string {
  const all = TYPE_FILES.map((file) => readFileSync(packageFile(`dist/${file}.d.ts`), 'utf8')).join('');
  const pattern =
    /(?:^\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?^export (?:interface|type|declare const) (\w+).*\n(?:[ }].*\n)*/gm;
  const byName = new Map([...all.matchAll(pattern)].map(([text, name]) => [name, text]));
  const wanted = new Set([root]);
  for (const name of wanted)
    for (const word of byName
      .get(name)
      ?.replace(/\/\*[\s\S]*?\*\//g, '')
      .match(/\w+/g) ?? [])
      if (byName.has(word)) wanted.add(word);
  return [...wanted].map((name) => byName.get(name)?.replace('export declare', 'declare')).join('');
}

const readable = await bundled(false);
const parts = {
  RUNTIME: await bundled(true),
  TYPES: declarationsFor('BuiltLexer'),
  KERNELS: [[...LAZY, ...RARE], LAZY, []].map((unsetFields) => ({
    unsetFields,
    packed: packed([...smallerKernel(readable, unsetFields)]),
  })),
};
const lines = Object.entries(parts).map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
writeFileSync(packageFile('dist/built-parts.js'), lines.join(''));
