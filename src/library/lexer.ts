import type { CompiledGrammar } from '../compiler/compile.js';
import { Scan, type ScanOptions } from '../runtime/scan.js';
import { checkOptions } from './options.js';
import { scannerOf } from './scanner.js';
import { scanOpenerOf, TOKENIZE_OPTIONS, textLexerOf } from './text-lexer.js';
import { streamedTokens, tokenStream } from './token-streams.js';
import type { Lexer } from './types.js';

export function lexerOf(grammar: CompiledGrammar, scanOptions: ScanOptions): Lexer {
  const scanOpener = scanOpenerOf(grammar, scanOptions);
  return {
    ...textLexerOf(grammar, scanOptions),
    stats: grammar.stats,
    warnings: grammar.warnings,

    tokens(source, options = {}) {
      checkOptions(options, TOKENIZE_OPTIONS);
      return streamedTokens(source, scanOpener(options), options);
    },

    stream(options = {}) {
      checkOptions(options, TOKENIZE_OPTIONS);
      return tokenStream(scanOpener(options), options);
    },

    scanner: (onBatch) => scannerOf(new Scan(grammar, scanOptions), onBatch),
  };
}
