// All the code of a built module. scripts/built-parts.ts bundles it, and module.ts puts the grammar before it.
import type { Limits } from '../../common/limits.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { prepareKernels } from '../../runtime/kernel.js';
import { textLexerOf } from '../text-lexer.js';
import { unpackTables } from './unpack.js';

declare const GRAMMAR: Omit<CompiledGrammar, 'image'>;
declare const TABLES: string[];
declare const LIMITS: Limits;

prepareKernels();
export default textLexerOf({ ...GRAMMAR, image: unpackTables(TABLES) }, { limits: LIMITS });
