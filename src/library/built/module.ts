// Puts a built module together: one grammar's tables, the part of the kernel that they need, and the code around them.
import type * as Parts from '#built-parts';
import type { Limits } from '../../common/limits.js';
import { type CompiledGrammar, compileGrammar } from '../../compiler/compile.js';
import { unpacked } from '../../compiler/regex/packed-numbers.js';
import { IMAGE } from '../../compiler/tables/layout.js';
import { scanLimitsOf } from '../limits.js';
import { packTables } from './pack.js';

export interface BuiltModule {
  code: string;
  types: string;
  kernel: Uint8Array;
}

/** With `kernelFile`, the module imports its kernel from there. */
export function buildModule(
  given: CompiledGrammar,
  parts: typeof Parts,
  limits: Limits,
  kernelFile?: string,
): BuiltModule {
  // A table by class takes the least memory, and mostly packs best.
  const { image, source, warnings, stats, ...facts } = compileGrammar(given.source, { limits, directTable: false });
  const header = new DataView(image.buffer, image.byteOffset);
  const { packed = '' } =
    parts.KERNELS.find(({ unsetFields }) => unsetFields.every((field) => header.getInt32(field - IMAGE, true) === 0)) ??
    {};
  // As a literal, a value's member __proto__ would be lost.
  const grammar = JSON.stringify({ ...facts, source: { indentation: source.indentation } });
  const code = [
    `/*! A lexer for the grammar ${facts.id}, built by maxmunch (MIT licence). It holds fastest-levenshtein (MIT licence). */`,
    kernelFile ? `import KERNEL from ${JSON.stringify(kernelFile)};` : `const KERNEL = ${JSON.stringify(packed)};`,
    `const GRAMMAR = JSON.parse(${JSON.stringify(grammar)});`,
    `const TABLES = ${JSON.stringify(packTables(image))};`,
    `const LIMITS = ${JSON.stringify(scanLimitsOf(given))};`,
    parts.RUNTIME,
  ];
  const types = [
    `export type TokenType =${facts.types.map((type) => `\n  | ${JSON.stringify(type)}`).join('')};`,
    'declare const lexer: BuiltLexer<TokenType>;\nexport default lexer;',
    parts.TYPES.replaceAll('Type extends string = string', 'Type extends string = TokenType'),
  ];
  return { code: code.join('\n'), types: types.join('\n'), kernel: Uint8Array.from(unpacked(packed)) };
}
