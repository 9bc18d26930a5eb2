import { createReadStream, existsSync, statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { GrammarError, MaxmunchError, messageOf } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import type { Grammar } from '../compiler/grammar/grammar.js';
import type { Origin } from '../importers/dialects.js';
import { bounded, readAll } from './chunks.js';
import { decodeDocument } from './decode.js';
import { decompress } from './decompress.js';

const LEX_EXTENSIONS = ['.l', '.ll', '.lex'];
const GROK_EXTENSION = /\.grok\.(json|ya?ml)$/i;
const ANTLR_EXTENSION = '.g4';
const EXTENSIONS = ['.json', '.yaml', '.yml', ...LEX_EXTENSIONS, ANTLR_EXTENSION];

export interface GrammarFile extends Origin {
  path: string;
  text: string;
}

async function readText(path: string, limits: Limits, isLenient: boolean): Promise<string> {
  const bytes = await readAll(bounded(decompress(createReadStream(path), undefined), limits, 'grammarBytes'));
  return decodeDocument(bytes, path, { isLenient });
}

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** The reader takes longer to load than most commands take to run. */
const loadAntlr = (): Promise<typeof import('../importers/antlr/read.js')> => import('../importers/antlr/read.js');

export async function readGrammarFile(path: string, limits: Limits): Promise<GrammarFile> {
  const name = path.replace(/\.gz$/, '').toLowerCase();
  const isLex = LEX_EXTENSIONS.includes(extname(name));
  const text = await readText(path, limits, isLex);
  if (extname(name) !== ANTLR_EXTENSION)
    return { path, text, from: isLex ? 'flex' : GROK_EXTENSION.test(name) ? 'grok' : undefined };

  const { outlineOf } = await loadAntlr();
  const imports = new Map([['', text]]);
  for (const importer of imports.values()) {
    for (const imported of outlineOf(importer, limits).imports) {
      const beside = join(dirname(path), imported + ANTLR_EXTENSION);
      if (!imports.has(imported) && isFile(beside)) imports.set(imported, await readText(beside, limits, false));
    }
  }
  imports.delete('');
  return { path, text, from: 'antlr', imports: Object.fromEntries(imports) };
}

/** Compiles once more if the grammar extends one that is no built-in, and that `find` has. */
export async function withBase(
  compile: (base?: Grammar) => CompiledGrammar | Promise<CompiledGrammar>,
  find: (reference: string) => Promise<CompiledGrammar | undefined>,
): Promise<CompiledGrammar> {
  try {
    return await compile();
  } catch (error) {
    const reference = error instanceof MaxmunchError ? error.details.extends : undefined;
    const base = typeof reference === 'string' ? await find(reference) : undefined;
    if (!base) throw error;
    return compile(base.source);
  }
}

/** A file may extend another, by a path from its own folder, with or without the extension; or one that `find` has. */
export function compileWithFiles(
  file: GrammarFile,
  limits: Limits,
  compile: (file: GrammarFile) => CompiledGrammar | Promise<CompiledGrammar>,
  find?: (reference: string) => Promise<CompiledGrammar | undefined>,
  heirs: string[] = [],
): Promise<CompiledGrammar> {
  const chain = [...heirs, resolve(file.path)];
  return withBase(
    (base) => compile({ ...file, base }),
    async (reference) => {
      const stem = reference.startsWith('/') ? reference : join(dirname(file.path), reference);
      const paths = ['', ...EXTENSIONS].map((extension) => stem + extension).filter(isFile);
      const path = paths.find((candidate) => !chain.includes(resolve(candidate)));
      if (path) return compileWithFiles(await readGrammarFile(path, limits), limits, compile, find, chain);
      if (paths.length === 0) return find?.(reference);
      const message = `Grammars extend themselves: ${[...chain, paths[0]].map((one) => basename(one)).join(' → ')}.`;
      throw new GrammarError([{ code: 'extends-cycle', message, path: '/extends', hint: 'Remove one "extends".' }]);
    },
  );
}

/** The grammars in a folder, by base name. Of ANTLR's, parser grammars and those that others import are left out. */
export async function readGrammarFolder(folder: string, limits: Limits): Promise<Map<string, GrammarFile>> {
  const entries = await readdir(folder).catch((error: unknown) => {
    throw new MaxmunchError('invalid-setting', `The folder of --grammars cannot be read: ${messageOf(error)}`);
  });
  const files = new Map<string, GrammarFile>();
  for (const entry of entries.sort()) {
    const extension = extname(entry);
    // Editors and Kubernetes keep their own files under names with a leading dot.
    if (entry.startsWith('.') || !EXTENSIONS.includes(extension.toLowerCase())) continue;
    const name = entry.slice(0, -(GROK_EXTENSION.exec(entry)?.[0] ?? extension).length);
    const path = join(folder, entry);
    const twin = files.get(name);
    const isAntlr = extension.toLowerCase() === ANTLR_EXTENSION;
    // It is what that one was converted from.
    if (isAntlr && entries.some((other) => other !== entry && EXTENSIONS.some((ending) => other === name + ending)))
      continue;
    if (twin)
      throw new MaxmunchError('invalid-setting', `${twin.path} and ${path} would both be the grammar "${name}".`);
    files.set(name, await readGrammarFile(path, limits));
  }
  const imported = new Set([...files.values()].flatMap(({ imports = {} }) => Object.keys(imports)));
  for (const [name, { from, text }] of files)
    if (from === 'antlr' && (imported.has(name) || (await loadAntlr()).outlineOf(text, limits).isParser))
      files.delete(name);
  return files;
}
