// A pattern speaks of code points, but the kernel reads bytes. This turns a set of code points into the smallest
// acyclic automaton that reads exactly their UTF-8 encodings.
//
// Each byte of an encoding narrows the code point down to an aligned block, 64 times smaller than the one before.
// So the automaton is a trie of blocks, in which equal subtrees are made once. For [a-z\u0430-\u044f]:
//
//     root  --61..7A--> end
//     root  --D0--> s0  --B0..BF--> end
//     root  --D1--> s1  --80..8F--> end
import { boundsUpTo, type CodePointSet, contains } from '../regex/code-point-set.js';
import { INVALID_BYTE } from './bytes.js';

export const CHARACTER_END = -1;

export interface ByteEdge {
  bytes: number[];
  /** An earlier state, or CHARACTER_END. */
  target: number;
}

const NO_MOVE = -2;
const REPLACEMENT_CHARACTER = 0xfffd;
const SURROGATES = { start: 0xd800, end: 0xe000 };
const ENCODINGS = [
  { firstLead: 0x00, leads: 0x80, continuations: 0, start: 0, end: 0x80 },
  { firstLead: 0xc0, leads: 0x20, continuations: 1, start: 0x80, end: 0x800 },
  { firstLead: 0xe0, leads: 0x10, continuations: 2, start: 0x800, end: 0x10000 },
  { firstLead: 0xf0, leads: 0x05, continuations: 3, start: 0x10000, end: 0x110000 },
];

/** The states of the automaton, each a list of edges. The last is the root. */
export function utf8Automaton(set: CodePointSet): ByteEdge[][] {
  const states: ByteEdge[][] = [];
  const stateByShape = new Map<string, number>();
  const fullBlocks: number[] = [CHARACTER_END];

  const addEdge = (edges: ByteEdge[], byte: number, target: number): void => {
    if (target === NO_MOVE) return;
    const edge = edges.find((known) => known.target === target);
    if (edge) edge.bytes.push(byte);
    else edges.push({ bytes: [byte], target });
  };

  // `encoding` bounds the block, which rules out overlong forms.
  const stateFor = (start: number, continuations: number, encoding: { start: number; end: number }): number => {
    const end = start + 64 ** continuations;
    if (end <= encoding.start || start >= encoding.end) return NO_MOVE;
    if (start >= SURROGATES.start && end <= SURROGATES.end) return NO_MOVE;
    const bounds = boundsUpTo(set, start);
    const uniform = bounds === set.length || set[bounds] >= end;
    if (uniform && bounds % 2 === 0) return NO_MOVE;
    const encodable =
      start >= encoding.start && end <= encoding.end && (end <= SURROGATES.start || start >= SURROGATES.end);
    const full = uniform && encodable;
    if (full && continuations in fullBlocks) return fullBlocks[continuations];

    const edges: ByteEdge[] = [];
    for (let low = 0; low < 64; low++) {
      addEdge(edges, 0x80 + low, stateFor(start + low * 64 ** (continuations - 1), continuations - 1, encoding));
    }
    if (edges.length === 0) return NO_MOVE;
    const shape = edges.map(({ bytes, target }) => `${bytes}>${target}`).join(' ');
    const state = stateByShape.get(shape) ?? states.push(edges) - 1;
    stateByShape.set(shape, state);
    if (full) fullBlocks[continuations] = state;
    return state;
  };

  const root: ByteEdge[] = [];
  for (const encoding of ENCODINGS) {
    const { firstLead, leads, continuations } = encoding;
    if (set.length === 0 || set[set.length - 1] <= encoding.start) break;
    for (let lead = 0; lead < leads; lead++) {
      addEdge(root, firstLead + lead, stateFor(lead * 64 ** continuations, continuations, encoding));
    }
  }
  if (contains(set, REPLACEMENT_CHARACTER)) addEdge(root, INVALID_BYTE, CHARACTER_END);
  states.push(root);
  return states;
}
