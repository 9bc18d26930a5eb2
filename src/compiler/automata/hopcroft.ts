// Hopcroft's minimisation, for a partial DFA with m moves and n states in O(m log n).
//
// States start in one block for each way of accepting. A block is then used as a splitter: for each class, the
// states that move into it are set apart from the rest of their blocks. When a block splits, only the smaller half
// becomes a new splitter, so a state is in a splitter at most log n times.
import type { Budget } from '../../common/limits.js';
import { partitionBy } from './alphabet.js';
import { DEAD, type Dfa, NO_KIND } from './dfa.js';
import { IntList } from './int-list.js';
import { ListInterner } from './list-interner.js';

/** The moves into state s are those from first[s] up to first[s + 1]. */
interface ReverseMoves {
  first: Int32Array;
  sources: Int32Array;
  classes: Uint8Array;
}

/** The smallest DFA that accepts the same kinds, with no dead states and no two classes alike. */
export function minimize(dfa: Dfa, budget: Budget): Dfa {
  const reverse = reverseMoves(dfa);
  const blocks = new Blocks(dfa.stateCount, groupByAcceptance(dfa, liveStates(dfa, reverse)));
  const sourcesByClass = dfa.alphabet.classes.samples.map(() => new IntList());

  // Missing moves make every first block a splitter, not all but one. Splitting appends the smaller half.
  for (let splitter = 0; splitter < blocks.count; splitter++) {
    for (const state of blocks.members(splitter)) {
      const end = reverse.first[state + 1];
      for (let move = reverse.first[state]; move < end; move++) {
        sourcesByClass[reverse.classes[move]].push(reverse.sources[move]);
      }
      budget.spend(end - reverse.first[state]);
    }
    for (const sources of sourcesByClass) {
      if (sources.length > 0) blocks.setApart(sources);
      sources.length = 0;
    }
  }
  return mergeClasses(quotient(dfa, blocks));
}

function reverseMoves({ moves, stateCount, alphabet }: Dfa): ReverseMoves {
  const first = new Int32Array(stateCount + 1);
  for (let i = 0; i < moves.length; i++) if (moves[i] !== DEAD) first[moves[i] + 1]++;
  for (let state = 0; state < stateCount; state++) first[state + 1] += first[state];
  const free = first.slice();
  const sources = new Int32Array(first[stateCount]);
  const classes = new Uint8Array(first[stateCount]);
  const width = alphabet.classes.count;
  for (let state = 0; state < stateCount; state++) {
    for (let byteClass = 0; byteClass < width; byteClass++) {
      const target = moves[state * width + byteClass];
      if (target === DEAD) continue;
      sources[free[target]] = state;
      classes[free[target]++] = byteClass;
    }
  }
  return { first, sources, classes };
}

/** The states from which a token can still be completed. */
function liveStates({ accepts, stateCount, alphabet }: Dfa, { first, sources }: ReverseMoves): Int32Array {
  const live = new IntList();
  const seen = new Uint8Array(stateCount);
  const add = (state: number): void => {
    if (!seen[state]) live.push(state);
    seen[state] = 1;
  };
  for (let i = 0; i < accepts.length; i++) if (accepts[i] !== NO_KIND) add(Math.floor(i / alphabet.after.count));
  for (let i = 0; i < live.length; i++) {
    const state = live.items[i];
    for (let move = first[state]; move < first[state + 1]; move++) add(sources[move]);
  }
  return live.view();
}

function groupByAcceptance({ accepts, alphabet }: Dfa, states: Int32Array): number[][] {
  const width = alphabet.after.count;
  const rows = new ListInterner();
  const row = new IntList();
  const groups: number[][] = [];
  for (const state of states) {
    row.length = 0;
    for (let context = 0; context < width; context++) row.push(accepts[state * width + context]);
    const group = rows.intern(row);
    groups[group] ??= [];
    groups[group].push(state);
  }
  return groups;
}

/** A partition in which each block is a stretch of one array, so that splitting costs no more than the smaller half. */
class Blocks {
  count = 0;
  /** DEAD for a state that is in no block. */
  readonly of: Int32Array;
  private readonly states: Int32Array;
  private readonly indexOf: Int32Array;
  private readonly start: Int32Array;
  private readonly end: Int32Array;
  /** How many states at the start of each block are being set apart. */
  private readonly marked: Int32Array;
  private readonly touched = new IntList();

  constructor(stateCount: number, groups: number[][]) {
    this.of = new Int32Array(stateCount).fill(DEAD);
    this.states = new Int32Array(stateCount);
    this.indexOf = new Int32Array(stateCount);
    this.start = new Int32Array(stateCount);
    this.end = new Int32Array(stateCount);
    this.marked = new Int32Array(stateCount);
    let index = 0;
    for (const group of groups) {
      for (const state of group) this.place(state, index++);
      this.addBlock(index - group.length, index);
    }
  }

  members(block: number): Int32Array {
    return this.states.subarray(this.start[block], this.end[block]);
  }

  /** Splits every block that holds both listed and unlisted states. No state may be listed twice. */
  setApart({ items, length }: IntList): void {
    const { start, end, marked, touched } = this;
    for (let i = 0; i < length; i++) {
      const state = items[i];
      const block = this.of[state];
      if (marked[block] === 0) touched.push(block);
      const front = start[block] + marked[block]++;
      this.place(this.states[front], this.indexOf[state]);
      this.place(state, front);
    }
    while (touched.length > 0) {
      const block = touched.pop();
      const middle = start[block] + marked[block];
      marked[block] = 0;
      if (middle === end[block]) continue;
      if (middle - start[block] <= end[block] - middle) {
        this.addBlock(start[block], middle);
        start[block] = middle;
      } else {
        this.addBlock(middle, end[block]);
        end[block] = middle;
      }
    }
  }

  private place(state: number, index: number): void {
    this.states[index] = state;
    this.indexOf[state] = index;
  }

  private addBlock(start: number, end: number): void {
    const block = this.count++;
    this.start[block] = start;
    this.end[block] = end;
    for (let index = start; index < end; index++) this.of[this.states[index]] = block;
  }
}

/** One state for each block that can be reached, numbered breadth first from the starts. */
function quotient({ alphabet, moves, accepts, starts }: Dfa, blocks: Blocks): Dfa {
  const [width, contexts] = [alphabet.classes.count, alphabet.after.count];
  const numberOfBlock = new Int32Array(blocks.count).fill(DEAD);
  const samples = new IntList();
  const renumber = (state: number): number => {
    const block = state === DEAD ? DEAD : blocks.of[state];
    if (block === DEAD) return DEAD;
    if (numberOfBlock[block] === DEAD) numberOfBlock[block] = samples.push(state);
    return numberOfBlock[block];
  };
  const result: Dfa = {
    alphabet,
    stateCount: blocks.count,
    moves: new Int32Array(blocks.count * width),
    accepts: new Int32Array(blocks.count * contexts),
    starts: starts.map(renumber),
  };
  for (let state = 0; state < samples.length; state++) {
    const sample = samples.items[state];
    for (let i = 0; i < width; i++) result.moves[state * width + i] = renumber(moves[sample * width + i]);
    for (let i = 0; i < contexts; i++) result.accepts[state * contexts + i] = accepts[sample * contexts + i];
  }
  const stateCount = samples.length;
  return {
    ...result,
    stateCount,
    moves: result.moves.subarray(0, stateCount * width),
    accepts: result.accepts.subarray(0, stateCount * contexts),
  };
}

/** Merged states can make classes alike, as `a` and `b` are in `(a|b)c`. */
function mergeClasses(dfa: Dfa): Dfa {
  const { stateCount, alphabet } = dfa;
  const { classes: old, before, after } = alphabet;
  const hashes = new Int32Array(old.count);
  for (let row = 0; row < dfa.moves.length; row += old.count) {
    for (let i = 0; i < old.count; i++) hashes[i] = Math.imul(hashes[i] + dfa.moves[row + i], 0x9e3779b1) + 1;
  }
  const alike = (left: number, right: number): boolean => {
    if (hashes[left] !== hashes[right]) return false;
    for (let row = 0; row < dfa.moves.length; row += old.count) {
      if (dfa.moves[row + left] !== dfa.moves[row + right]) return false;
    }
    return true;
  };
  const twins = old.samples.map((_, own) => old.samples.findIndex((_, other) => other === own || alike(own, other)));
  const classes = partitionBy((byte) => twins[old.of[byte]] + 256 * (before.of[byte] + 256 * after.of[byte]));
  if (classes.count === old.count) return dfa;

  const kept = classes.samples.map((byte) => old.of[byte]);
  const moves = new Int32Array(stateCount * classes.count);
  for (let state = 0; state < stateCount; state++) {
    for (let i = 0; i < kept.length; i++) moves[state * kept.length + i] = dfa.moves[state * old.count + kept[i]];
  }
  return { ...dfa, alphabet: { classes, before, after }, moves };
}
