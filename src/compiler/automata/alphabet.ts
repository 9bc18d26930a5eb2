// Most bytes are alike to a grammar. The automata work on byte classes: sets of bytes that no edge and no assertion
// tells apart. A context is the same idea for the byte on one side of a position, as the assertions see it.
import { type Assertion, TEXT_EDGE } from '../regex/assertions.js';
import { contains } from '../regex/code-point-set.js';
import { EDGE_BYTE, TAIL_MATCHED_BYTE } from './bytes.js';
import type { Nfa } from './nfa.js';

/** A partition of the 256 bytes, numbered in order of their first members. */
export interface Partition {
  count: number;
  of: Uint8Array;
  /** The first member of each block. */
  samples: number[];
}

export interface Alphabet {
  classes: Partition;
  /** Without assertions, each side has a single context. */
  before: Partition;
  after: Partition;
}

const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);

export function partitionBy(keyOf: (byte: number) => number | string): Partition {
  const blockByKey = new Map<number | string, number>();
  const samples: number[] = [];
  const of = new Uint8Array(256);
  for (const byte of ALL_BYTES) {
    const key = keyOf(byte);
    of[byte] = blockByKey.get(key) ?? samples.push(byte) - 1;
    blockByKey.set(key, of[byte]);
  }
  return { count: samples.length, of, samples };
}

function partitionBySets(sets: Iterable<readonly number[]>): Partition {
  const blockOf = new Int32Array(256);
  let blocks = 1;
  for (const set of sets) {
    const halfInSet = new Map<number, number>();
    for (const byte of set) {
      const half = halfInSet.get(blockOf[byte]) ?? blocks++;
      halfInSet.set(blockOf[byte], half);
      blockOf[byte] = half;
    }
  }
  return partitionBy((byte) => blockOf[byte]);
}

// Any byte above 7F passes for a non-ASCII character, and assertions treat those alike.
function characterOf(byte: number): number {
  return byte === EDGE_BYTE ? TEXT_EDGE : byte;
}

export function holdsBetween(assertion: Assertion, previousByte: number, nextByte: number): boolean {
  return assertion.holds(characterOf(previousByte), characterOf(nextByte));
}

export function buildAlphabet({ assertions, byteSets, parts, budget }: Nfa): Alphabet {
  const asked = (side: 'before' | 'after'): Partition => {
    const sets = new Map(assertions.flatMap((assertion) => assertion[side]).map((set) => [set.join(), set]));
    budget.spend(sets.size * 2000);
    const members = [...sets.values()].map((set) => ALL_BYTES.filter((byte) => contains(set, byte)));
    return partitionBySets([[EDGE_BYTE], ...members]);
  };
  const [askedBefore, askedAfter] = [asked('before'), asked('after')];
  budget.spend(assertions.length * askedBefore.count * askedAfter.count * 20);

  // Blocks that every assertion answers alike are one context: to \b, the edge of the text is just a non-word.
  const contexts = (own: Partition, other: Partition, holds: typeof holdsBetween): Partition => {
    const answers = own.samples.map((byte) =>
      assertions.map((assertion) => other.samples.map((facing) => +holds(assertion, byte, facing)).join('')).join(''),
    );
    return partitionBy((byte) => answers[own.of[byte]]);
  };
  const before = contexts(askedBefore, askedAfter, holdsBetween);
  const after = contexts(askedAfter, askedBefore, (assertion, next, previous) =>
    holdsBetween(assertion, previous, next),
  );

  const signals = parts.some(({ policy }) => policy === 'first-on-signal') ? [[TAIL_MATCHED_BYTE]] : [];
  const edges = partitionBySets([...byteSets, ...signals]);
  const classes = partitionBy((byte) => edges.of[byte] + 256 * (before.of[byte] + 256 * after.of[byte]));
  return { classes, before, after };
}

/** For each of the NFA's byte sets, the classes that make it up. */
export function classesOfByteSets({ byteSets }: Nfa, { classes }: Alphabet): number[][] {
  return byteSets.map((bytes) => [...new Set(bytes.map((byte) => classes.of[byte]))]);
}
