// The grammars that ship in grammars/. Their tables are built with the package (scripts/builtin-tables.ts), so using
// one needs neither the compiler nor its time. They are a module, and not files, so that a bundle has them too.
import { brotliDecompressSync } from 'node:zlib';
import { INDEX, TABLES } from '#builtin-tables';
import { MaxmunchError } from '../common/errors.js';
import type { CompiledGrammar } from '../compiler/compile.js';

/** It is no grammar but a list of them, whose tables are built too. */
export const AUTO = 'auto';
export const ONLY_FOR_RECORDS = new MaxmunchError(
  'grammar-not-found',
  '"auto" is a list of log formats, which records, events and stats take. Name one grammar here, such as log.',
);

const loaded = new Map<string, CompiledGrammar>();

export function builtinIndex(): typeof INDEX {
  return INDEX;
}

export function builtinNames(): string[] {
  return Object.keys(INDEX);
}

/** The ID may be that of an earlier version. */
export function builtinNameOfId(id: string): string | undefined {
  return builtinNames().find((name) => INDEX[name].id === id || INDEX[name].earlierIds.includes(id));
}

export function builtinGrammar(name: string): CompiledGrammar | undefined {
  return Object.hasOwn(INDEX, name) ? prebuiltGrammar(name) : undefined;
}

export const BUILTINS = { names: builtinNames, grammar: builtinGrammar };

/** A built-in, or another grammar that is built with them. */
export function prebuiltGrammar(name: string): CompiledGrammar {
  let grammar = loaded.get(name);
  if (!grammar) {
    const { facts, image, imageBytes } = TABLES[name];
    // In one chunk, nothing has to be joined.
    const bytes = brotliDecompressSync(Buffer.from(image, 'base64'), { chunkSize: imageBytes + 64 });
    // Shared, it goes to a thread without a copy.
    const shared = Buffer.from(new SharedArrayBuffer(imageBytes)).fill(bytes);
    grammar = { ...JSON.parse(facts), image: shared } as CompiledGrammar;
    loaded.set(name, grammar);
  }
  return grammar;
}
