// The part of a lexer that takes whole texts. A built module has only this.
import { encodeUtf8 } from '../common/utf8.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { SAMPLE_BYTES, UnicodeDecoder } from '../runtime/decoder.js';
import { channelsFrom } from '../runtime/formats/token-options.js';
import { Scan, type ScanOptions } from '../runtime/scan.js';
import { type Token, UNITS } from '../runtime/token.js';
import { collectTokens } from '../runtime/tokens.js';
import { ChunkScan } from './chunk-scan.js';
import { cursorMaker } from './cursor.js';
import { EditedText } from './document.js';
import { checkOptions } from './options.js';
import { BYTE_ORDER_MARK, StringScan } from './string-scan.js';
import type { BuiltLexer, TokenizeOptions } from './text-types.js';

const DOCUMENT_OPTIONS = { skipped: 'boolean', channels: 'names', groupSpans: 'boolean' } as const;
export const TOKENIZE_OPTIONS = { ...DOCUMENT_OPTIONS, unit: UNITS, onSummary: 'function' } as const;
const CURSOR_OPTIONS = { skipped: 'boolean', channels: 'names', onError: ['token', 'fail'] } as const;

export function scanOpenerOf(
  grammar: CompiledGrammar,
  scanOptions: ScanOptions,
): (options: TokenizeOptions) => () => Scan {
  const [usual, withSkipped] = [false, true].map(
    (keepSkipped): ScanOptions => ({ ...scanOptions, keepSkipped, trackLines: true, convert: true }),
  );
  return ({ skipped, channels, groupSpans, unit = 'bytes' }) => {
    if (channels === undefined && !groupSpans) return () => new Scan(grammar, skipped ? withSkipped : usual);
    const options = {
      ...(skipped ? withSkipped : usual),
      channels: channelsFrom(channels, grammar),
      groupSpans: groupSpans ? unit : undefined,
    };
    return () => new Scan(grammar, options);
  };
}

export function textLexerOf(grammar: CompiledGrammar, scanOptions: ScanOptions): BuiltLexer {
  const scanOpener = scanOpenerOf(grammar, scanOptions);
  const cursorOpener = scanOpenerOf(grammar, { ...scanOptions, marksPieces: true });
  const forCursors = [false, true].map((skipped) => cursorOpener({ skipped }));
  const openForCursor = (skipped: boolean): Scan => forCursors[Number(skipped)]();
  const newCursor = cursorMaker(grammar, openForCursor);

  return {
    types: Object.freeze([...grammar.types]),

    tokenize(text, options = {}) {
      checkOptions(options, TOKENIZE_OPTIONS);
      const scan = scanOpener(options)();
      try {
        return typeof text === 'string' ? tokenizeString(scan, text, options) : tokenizeBytes(scan, text, options);
      } finally {
        scan.release();
      }
    },

    cursor(options = {}) {
      checkOptions(options, CURSOR_OPTIONS);
      const channels = channelsFrom(options.channels, grammar);
      return (channels ? cursorMaker(grammar, openForCursor, channels) : newCursor)(options);
    },

    document(text, options = {}) {
      checkOptions(options, DOCUMENT_OPTIONS);
      return new EditedText(grammar, scanOpener({ ...options, unit: 'utf16' }), text);
    },
  };
}

function tokenizeString(scan: Scan, text: string, { unit, onSummary }: TokenizeOptions): Token[] {
  const tokens: Token[] = [];
  const source = new StringScan(scan, text.toWellFormed(), text.charCodeAt(0) === BYTE_ORDER_MARK ? 1 : 0);
  for (let count = source.nextBatch(); count > 0; count = source.nextBatch())
    collectTokens(scan, count, tokens, unit, source);
  if (onSummary) {
    // A file in UTF-16 may have been read as UTF-8, which its first bytes tell.
    const decoder = new UnicodeDecoder();
    decoder.write(encodeUtf8(text.slice(0, SAMPLE_BYTES)));
    const summary = scan.summary();
    onSummary({ ...summary, warnings: [...decoder.warnings, ...summary.warnings] });
  }
  return tokens;
}

function tokenizeBytes(scan: Scan, bytes: Uint8Array, { unit, onSummary }: TokenizeOptions): Token[] {
  const tokens: Token[] = [];
  const source = new ChunkScan(scan);
  for (const batches of [source.write(bytes), source.end()])
    for (const count of batches) collectTokens(scan, count, tokens, unit);
  onSummary?.(source.summary());
  return tokens;
}
