// Finds short, readable texts that lead a DFA to its states.

import { decodeUtf8, encodeUtf8 } from '../../common/utf8.js';
import type { Partition } from './alphabet.js';
import { EDGE_BYTE } from './bytes.js';
import { DEAD, type Dfa } from './dfa.js';

/** A text, and the characters that must stand around it if it cannot stand alone. */
export interface Example {
  example: string;
  before?: string;
  after?: string;
}

const READABLE = encodeUtf8(
  'abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~ \n\t\r',
);
/** Control characters come last, also those that UTF-8 begins with C2. */
const BY_PREFERENCE = [
  ...new Set([
    ...READABLE,
    ...Array.from({ length: 256 }, (_, i) => (i + 0xa1) % 0x100).filter((byte) => byte > 0xa0 && byte !== 0xc2),
    ...Array(256).keys(),
  ]),
];

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** One byte of each block, the most readable first. */
export function readableSamples({ of }: Partition): number[] {
  const sampleOfBlock = new Map<number, number>();
  for (const byte of BY_PREFERENCE) if (!sampleOfBlock.has(of[byte])) sampleOfBlock.set(of[byte], byte);
  return [...sampleOfBlock.values()];
}

/** The contexts of one side, that of the text's edge first, since an example is best without neighbours. */
export function edgeFirst({ of, samples }: Partition): number[] {
  return [...new Set([of[EDGE_BYTE], ...samples.keys()])];
}

export function neighbourFor({ of }: Partition, context: number): string | undefined {
  if (of[EDGE_BYTE] === context) return undefined;
  const byte = BY_PREFERENCE.find((candidate) => of[candidate] === context) ?? 0;
  return byte < 0x80 ? String.fromCharCode(byte) : 'é';
}

/** Whether a search may take the move on this byte. `isFirst` says that nothing has been read before it. */
export type MoveFilter = (state: number, byte: number, isFirst: boolean) => boolean;

/** Shortest texts that are not empty, counted in characters, from some states to all that they lead to. */
export class ShortestTexts {
  /** The states reached, nearest first. */
  readonly order: number[] = [];
  private readonly steps = new Map<number, { byte: number; from: number; isFirst: boolean }>();

  constructor(dfa: Dfa, starts: readonly number[], allows: MoveFilter = () => true) {
    const { classes } = dfa.alphabet;
    const bytes = readableSamples(classes);
    // The rest of a character costs nothing, so it is followed at once.
    const expand = (from: number, isFirst: boolean, continuing: boolean): void => {
      for (const byte of bytes) {
        if (isContinuation(byte) !== continuing) continue;
        const state = dfa.moves[from * classes.count + classes.of[byte]];
        if (state === DEAD || this.steps.has(state) || !allows(from, byte, isFirst)) continue;
        this.steps.set(state, { byte, from, isFirst });
        this.order.push(state);
        if (byte >= 0x80) expand(state, false, true);
      }
    };
    for (const start of starts) if (start !== DEAD) expand(start, true, false);
    for (const state of this.order) expand(state, false, false);
  }

  reaches(state: number): boolean {
    return this.steps.has(state);
  }

  pathTo(state: number): { text: string; start: number } {
    const bytes: number[] = [];
    let start = state;
    for (let step = this.steps.get(state); step; step = step.isFirst ? undefined : this.steps.get(step.from)) {
      bytes.push(step.byte);
      start = step.from;
    }
    return { text: decodeUtf8(Uint8Array.from(bytes.reverse())), start };
  }
}

/** Searches from the starts of some entries: first from the edge of the text, then after any character. */
export class Examples {
  private readonly searches: { texts: ShortestTexts; contextOfStart: Map<number, number> }[];

  constructor(
    private readonly dfa: Dfa,
    entries: readonly number[],
    allows?: MoveFilter,
  ) {
    const [edge, ...others] = edgeFirst(dfa.alphabet.before);
    this.searches = [[edge], others].map((contexts) => {
      const pairs = entries.flatMap((entry) =>
        contexts.map((context) => [dfa.starts[entry * dfa.alphabet.before.count + context], context] as const),
      );
      const contextOfStart = new Map(pairs.toReversed());
      return {
        texts: new ShortestTexts(
          dfa,
          pairs.map(([start]) => start),
          allows,
        ),
        contextOfStart,
      };
    });
  }

  /** Each reachable state with each context after it: those that need no neighbours first, then the nearest first. */
  *places(): Generator<{ state: number; context: number }> {
    const [edge, ...others] = edgeFirst(this.dfa.alphabet.after);
    for (const { texts } of this.searches) {
      for (const contexts of [[edge], others]) {
        for (const state of texts.order) for (const context of contexts) yield { state, context };
      }
    }
  }

  at({ state, context }: { state: number; context: number }): Example {
    const { before, after } = this.dfa.alphabet;
    const { texts, contextOfStart } = this.searches[this.searches[0].texts.reaches(state) ? 0 : 1];
    const { text, start } = texts.pathTo(state);
    return withNeighbours(text, neighbourFor(before, contextOfStart.get(start) ?? 0), neighbourFor(after, context));
  }
}

export function withNeighbours(example: string, before?: string, after?: string): Example {
  return { example, ...(before !== undefined && { before }), ...(after !== undefined && { after }) };
}
