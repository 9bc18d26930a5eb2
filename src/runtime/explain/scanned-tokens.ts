import type { Limits } from '../../common/limits.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { Kind } from '../../compiler/grammar/kinds.js';
import { Scan } from '../scan.js';
import { scanWhole } from '../tokens.js';
import type { Stretch } from './token-at.js';

/** The kernel's tokens of a stretch by their starts, for a grammar in which more than the automaton decides them. Otherwise none. */
export function scannedTokens(
  grammar: CompiledGrammar,
  text: Uint8Array,
  limits: Limits,
  { start, end }: Stretch,
): Map<number, { end: number; kind: Kind }> {
  const tokens = new Map<number, { end: number; kind: Kind }>();
  if (!grammar.source.indentation && !grammar.kinds.some(({ closer }) => closer)) return tokens;
  const scan = new Scan(grammar, { limits, keepSkipped: true });
  scanWhole(scan, text, (count) => {
    const { base, kernel } = scan;
    const { kinds, starts, ends } = kernel.views;
    // An empty token is replaced by the one after it.
    for (let i = 0; i < count; i++)
      if (start <= base + starts[i] && base + starts[i] < end)
        tokens.set(base + starts[i], { end: base + ends[i], kind: grammar.kinds[kinds[i]] });
  });
  return tokens;
}
