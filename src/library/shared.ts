// What both maxmunch and maxmunch/lexer export.
export { GrammarError, MaxmunchError, type Problem, type Warning } from '../common/errors.js';
export type { Limits } from '../common/limits.js';
export type { Stats } from '../compiler/compile.js';
export type { GrokSource } from '../importers/grok/import.js';
export { type Batch, type BinaryDecoder, binaryDecoder, type DocumentEnd } from '../runtime/formats/binary.js';
export type { Summary } from '../runtime/summary.js';
export type { Token, Unit } from '../runtime/token.js';
export type {
  Cursor,
  CursorOptions,
  CursorState,
  CursorToken,
  DocumentOptions,
  LexedDocument,
  TokenizeOptions,
} from './text-types.js';
export type { CompileOptions, Grammar, Lexer, Rule, Scanner } from './types.js';
