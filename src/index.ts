export { GrammarError, MaxmunchError, type Problem, type Warning } from './common/errors.js';
export type { Grammar, Rule } from './compiler/grammar/grammar.js';
export { compile, type Lexer, type Scanner } from './lexer.js';
export { type Batch, type BinaryDecoder, binaryDecoder } from './runtime/formats/binary.js';
export type { Summary } from './runtime/summary.js';
export type { Token } from './runtime/tokens.js';
