import { type Limits, limitError } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { PAUSE } from '../runtime/processor.js';
import { Scan } from '../runtime/scan.js';
import type { TextWarning } from '../runtime/summary.js';
import { collectTokens, type Token } from '../runtime/tokens.js';

export interface RecordTokens {
  tokens: Token[];
  symbols?: string[];
  warnings: TextWarning[];
}

/** The names of a token's members, and its numbers. */
const BARE_TOKEN_BYTES = 64;

const sizesByGrammar = new WeakMap<CompiledGrammar, number[]>();

/** For each kind, about what one of its tokens takes as JSON beside its text. A constant `value` may be large. */
function fixedSizesOf(grammar: CompiledGrammar): number[] {
  const sizes =
    sizesByGrammar.get(grammar) ??
    grammar.kinds.map(
      ({ type, value, groups }) => BARE_TOKEN_BYTES + JSON.stringify([grammar.types[type], value, groups]).length,
    );
  sizesByGrammar.set(grammar, sizes);
  return sizes;
}

/** A record is held whole until it is written, so its tokens are measured before they are made. Yields only pauses. */
export function* tokensOfRecord(
  grammar: CompiledGrammar,
  text: Uint8Array,
  limits: Limits,
): Generator<Uint8Array, RecordTokens> {
  const scan = new Scan(grammar, { limits, trackLines: true, convert: true });
  const fixedSizes = fixedSizesOf(grammar);
  const tokens: Token[] = [];
  let bytes = 0;
  try {
    for (const batches of [scan.write(text), scan.end()]) {
      for (const count of batches) {
        if (tokens.length + count > limits.recordTokens)
          throw limitError('record-too-large', 'The record has', limits, 'recordTokens');
        const { kinds, starts, ends } = scan.kernel.views;
        for (let i = 0; i < count; i++)
          bytes += fixedSizes[kinds[i]] + (ends[i] - starts[i]) * (1 + grammar.kinds[kinds[i]].groups.length);
        if (bytes > limits.lexBytes) throw limitError('record-too-large', 'The record needs', limits, 'lexBytes');
        if (count > 0) collectTokens(scan, count, tokens);
        if (count === 0 || tokens.length > count) yield PAUSE;
      }
    }
    const { warnings, symbols } = scan.summary();
    return { tokens, symbols, warnings: warnings.filter(({ code }) => code === 'cannot-convert') };
  } finally {
    scan.release();
  }
}
