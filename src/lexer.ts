// maxmunch/lexer, which imports nothing of Node. The built-ins' tables are too large for a web page, so here each is
// compiled from its source when it is first asked for.
import { SOURCES } from '#builtin-sources';
import { type CompiledGrammar, compileGrammar } from './compiler/compile.js';
import { compilerWith } from './library/compile.js';
import type { Compile } from './library/types.js';
import { prepareKernels } from './runtime/kernel.js';

export * from './library/shared.js';

prepareKernels();

const compiled = new Map<string, CompiledGrammar>();

export const compile: Compile = compilerWith({
  names: () => Object.keys(SOURCES),
  grammar(name) {
    if (Object.hasOwn(SOURCES, name) && !compiled.has(name)) compiled.set(name, compileGrammar(SOURCES[name]));
    return compiled.get(name);
  },
});
