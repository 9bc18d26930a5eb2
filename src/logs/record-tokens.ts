import { type Limits, limitError } from '../common/limits.js';
import { INVALID_BYTE } from '../compiler/automata/bytes.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { PAUSE } from '../runtime/output.js';
import { Scan } from '../runtime/scan.js';
import type { TextWarning } from '../runtime/summary.js';
import { collectTokens, type Token } from '../runtime/tokens.js';
import { CR, LF } from './framing.js';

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
      ({ type, value, groups, channel }) =>
        BARE_TOKEN_BYTES + JSON.stringify([grammar.types[type], value, groups]).length + (channel ?? '').length,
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

/**
 * Carries tokens over to the masked text. Those that share a mask become one. One that a mask touches loses its value and
 * groups, which were made from it.
 */
export function maskedTokens(
  tokens: Token[],
  masked: Buffer,
  moved: (offset: number, isEnd: boolean) => number,
): Token[] {
  const result: Token[] = [];
  const place = { offset: 0, line: 1, column: 1 };
  for (const token of tokens) {
    const [start, end] = [moved(token.offset, false), moved(token.offset + token.length, true)];
    const last = result.at(-1);
    if (last && start < last.offset + last.length) {
      if (end > last.offset + last.length) last.text += masked.toString('utf8', last.offset + last.length, end);
      last.length = end - last.offset;
      continue;
    }
    for (; place.offset < start; place.offset++) {
      const byte = masked[place.offset];
      if (byte === LF || (byte === CR && masked[place.offset + 1] !== LF))
        [place.line, place.column] = [place.line + 1, 1];
      else if ((byte & 0xc0) !== 0x80) place.column++;
    }
    const text = masked.toString('utf8', start, end);
    const placed = {
      type: token.type,
      text,
      offset: start,
      length: end - start,
      line: place.line,
      column: place.column,
    };
    result.push(text === token.text ? { ...token, ...placed } : { ...placed, channel: token.channel });
  }
  return result;
}

/** In a JSON record an invalid byte comes back as U+FFFD, so there it counts as three bytes. */
export function widenInvalidBytes(tokens: Token[], text: Uint8Array): void {
  let [counted, added] = [0, 0];
  const widened = (offset: number): number => {
    for (; counted < offset; counted++) if (text[counted] === INVALID_BYTE) added += 2;
    return offset + added;
  };
  for (const token of tokens) {
    const [start, end] = [widened(token.offset), widened(token.offset + token.length)];
    [token.offset, token.length] = [start, end - start];
  }
}
