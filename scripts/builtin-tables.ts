// Compiles the built-in grammars, and the search that `mask` uses, into the module dist/builtin-tables.js.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { brotliCompressSync, constants } from 'node:zlib';
import { AUTO, SOURCES } from '#builtin-sources';
import type * as Built from '#builtin-tables';
import { type CompiledGrammar, compileGrammar } from '../src/compiler/compile.js';
import { packageFile } from '../src/io/package-files.js';
import { compileList } from '../src/logs/formats/compile-list.js';
import { TRACES_TABLES } from '../src/logs/join/traces-tables.js';
import { BUILTIN_SEARCH, builtinSearchGrammar, MASKING_BUILTINS } from '../src/logs/masking/search-grammar.js';

// The higher ones take minutes.
const BROTLI_QUALITY = 7;
// Each start pays for the window's fresh pages.
const BROTLI_WINDOW_BITS = 20;

/** It is only there to be extended. */
const FORMAT_BASE = 'log-format';

const index: typeof Built.INDEX = {};
const tables: typeof Built.TABLES = {};

function save(name: string, { image, ...facts }: CompiledGrammar): void {
  const packed = brotliCompressSync(image, {
    params: { [constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY, [constants.BROTLI_PARAM_LGWIN]: BROTLI_WINDOW_BITS },
  });
  tables[name] = { facts: JSON.stringify(facts), image: packed.toString('base64'), imageBytes: image.length };
}

const earlier = readdirSync(packageFile('grammars/earlier')).map((file) => file.split('.'));
const grammars = new Map(
  Object.entries(SOURCES)
    .filter(([name]) => name !== FORMAT_BASE)
    .map(([name, source]) => [name, compileGrammar(source)]),
);
for (const [name, grammar] of grammars) {
  save(name, grammar);
  const earlierIds = earlier.filter(([builtin]) => builtin === name).map(([, id]) => id);
  const file = existsSync(packageFile(`grammars/${name}.yaml`))
    ? `grammars/${name}.yaml`
    : `grammars/formats/${name}.yaml`;
  index[name] = { id: grammar.id, earlierIds, types: grammar.types, file };
}

save('auto', compileList(AUTO.formats.map((name) => ({ name }))));

save(TRACES_TABLES, compileGrammar(readFileSync(packageFile('grammars/multiline/auto.yaml'), 'utf8')));

const search = builtinSearchGrammar(MASKING_BUILTINS.flatMap((name) => grammars.get(name) ?? []));
save(BUILTIN_SEARCH, compileGrammar(search, { onlyForSearch: true }));

// A source that is all ASCII loads faster, and its characters count its bytes.
const ascii = (value: unknown): string =>
  JSON.stringify(value).replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const opening = `export const INDEX = ${ascii(index)};\nexport const AUTO_FORMATS = ${ascii(AUTO.formats)};\n`;
let source = `${opening}export const TABLES = {`;
const places: Record<string, [start: number, end: number]> = {};
for (const [name, table] of Object.entries(tables)) {
  const json = ascii(table);
  source += `\n${ascii(name)}: `;
  places[name] = [source.length, source.length + json.length];
  source += `${json},`;
}
writeFileSync(packageFile('dist/builtin-tables.js'), `${source}\n};\n`);
writeFileSync(packageFile('dist/builtin-places.js'), `${opening}export const PLACES = ${ascii(places)};\n`);
