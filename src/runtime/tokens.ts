// Makes objects of the kernel's tokens.
import type { Limits } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { kindFactsOf } from './kind-facts.js';
import { Scan } from './scan.js';
import type { Token, Unit } from './token.js';

export type { Token };

/** What is known of a text that has come as a string. */
export interface StringSource {
  /** Where in the string the scan has begun: 1 after a byte-order mark. */
  readonly from: number;
  /** The string itself, if it is all there. */
  readonly text?: string;
}

/** A slice is a call, while the engine has each single character ready. */
export function sliceOf(text: string, start: number, end: number): string {
  return end - start === 1 ? text[start] : text.slice(start, end);
}

/**
 * Adds the current batch to a list. The scan must track lines.
 *
 * Within a plain stretch, which is ASCII without a line end, each byte adds one to the column and to the offset in any unit.
 * So the kernel is asked only where a token lies beyond the last such stretch.
 */
export function collectTokens(scan: Scan, count: number, tokens: Token[], unit?: Unit, source?: StringSource): void {
  if (count === 0) return;
  const { kernel, base } = scan;
  const { call } = kernel;
  const { types, hasExtras } = kindFactsOf(scan.grammar);
  let { kinds, starts, ends } = kernel.views;
  const from = source?.from ?? 0;
  // Slicing one string is much cheaper than decoding each token.
  const whole = source?.text ?? scan.text(starts[0], ends[count - 1]);
  const wholeStart = source?.text === undefined ? call.utf16At(starts[0]) : -from;

  let plainEnd = -1;
  let line = 0;
  // What to add to a position in that stretch.
  let toIndex = 0;
  let toOffset = base;
  let toColumn = 0;
  for (let i = 0; i < count; i++) {
    const kind = kinds[i];
    const start = starts[i] | 0;
    const end = ends[i] | 0;
    if (start > plainEnd) {
      plainEnd = call.plainUntil(start);
      const utf16 = call.utf16At(start);
      toIndex = (utf16 - wholeStart - start) | 0;
      if (unit === 'utf16') toOffset = from + utf16 - start;
      else if (unit === 'codePoints') toOffset = from + call.lastCodePoints() - start;
      line = call.lineAt(start);
      toColumn = call.lastColumn() - start;
    }
    const offset = start + toOffset;
    let length = end - start;
    let endIndex = end + toIndex;
    if (end > plainEnd) {
      endIndex = (call.utf16At(end) - wholeStart) | 0;
      if (unit === 'utf16') length = endIndex - toIndex - start;
      else if (unit === 'codePoints') length = from + call.lastCodePoints() - offset;
    }
    const text = sliceOf(whole, start + toIndex, endIndex);
    const token: Token = { type: types[kind], text, offset, length, line, column: start + toColumn };
    tokens.push(token);
    if (!hasExtras[kind]) continue;
    addExtras(scan, i, token);
    if (unit && unit !== 'bytes') for (const span of Object.values(token.groupSpans ?? {})) span[0] += from;
    // The search for groups may have grown the memory.
    ({ kinds, starts, ends } = kernel.views);
  }
}

export type Extras = Pick<Token, 'value' | 'groups' | 'groupSpans' | 'channel'>;

export function addExtras(scan: Scan, index: number, target: Extras): void {
  const value = scan.valueAt(index);
  if (value !== undefined) target.value = typeof value === 'object' && value !== null ? structuredClone(value) : value;
  const groups = scan.groupsAt(index);
  if (groups) target.groups = groups;
  const groupSpans = scan.groupSpansAt(index);
  if (groupSpans) target.groupSpans = groupSpans;
  const channel = scan.channelAt(index);
  if (channel) target.channel = channel;
}

/** Scans a short text without a pause, and calls `onBatch` with the size of each batch. Releases the scan. */
export function scanWhole(scan: Scan, text: Uint8Array, onBatch: (count: number) => void): void {
  try {
    for (const batches of [scan.write(text), scan.end()]) for (const count of batches) onBatch(count);
  } finally {
    scan.release();
  }
}

/** All the tokens of a short text. */
export function tokensOf(grammar: CompiledGrammar, text: Uint8Array, limits: Limits): Token[] {
  const scan = new Scan(grammar, { limits, trackLines: true });
  const tokens: Token[] = [];
  scanWhole(scan, text, (count) => collectTokens(scan, count, tokens));
  return tokens;
}
