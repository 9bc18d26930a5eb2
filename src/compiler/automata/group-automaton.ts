// Finds named groups in a token that is already known to match, in two table walks and without backtracking.
//
// A state is the list of NFA states ("threads") that are alive, in order of preference. A move also records, for
// each thread that it leads to, the thread that it came from and the group slots that it passed on the way. The
// kernel walks forward noting the moves, picks the most preferred thread that accepts, and follows its ancestors back.
import type { Budget } from '../../common/limits.js';
import type { Tree } from '../regex/tree.js';
import { type Alphabet, buildAlphabet, classesOfByteSets, holdsBetween } from './alphabet.js';
import { IntList } from './int-list.js';
import { ListInterner } from './list-interner.js';
import { Nfa, Op } from './nfa.js';
import { Thompson } from './thompson.js';

export const NO_MOVE = -1;
export const NO_MARK = -1;

/** One slot set or cleared, and the mark that was passed before it at the same position. */
export interface Mark {
  slot: number;
  clears: boolean;
  earlier: number;
}

export interface GroupAutomaton {
  alphabet: Alphabet;
  stateCount: number;
  /** By the context before the token. */
  starts: number[];
  /** For each state, a move for each class, then one for each context after the token that leads to the accepting thread. */
  rows: Int32Array;
  /** A move is its target state, then the parent thread and the last mark of each of that state's threads. */
  moves: ListInterner;
  marks: Mark[];
}

interface Arrival {
  state: number;
  parent: number;
  mark: number;
}

const STEPS_PER_ARRIVAL = 24;

export function buildGroupAutomaton(pattern: Tree, path: string, budget: Budget): GroupAutomaton {
  const nfa = new Nfa(budget);
  nfa.beginPart({ path, kind: 0, policy: 'longest' });
  const first = new Thompson(nfa, pattern.groups).build(pattern, nfa.addState(Op.ACCEPT));
  const alphabet = buildAlphabet(nfa);
  const { classes, before, after } = alphabet;
  const classesOfSet = classesOfByteSets(nfa, alphabet);
  const marks = new Marks();
  const names = new ListInterner();
  const moves = new ListInterner();
  const rows = new IntList();
  const scratch = new IntList();

  const intern = (interner: ListInterner, values: number[]): number => {
    scratch.length = 0;
    for (const value of values) scratch.push(value);
    budget.spend(STEPS_PER_ARRIVAL * values.length);
    return interner.intern(scratch);
  };
  const moveTo = (state: number, arrivals: Arrival[]): number =>
    intern(moves, [state, ...arrivals.flatMap(({ parent, mark }) => [parent, mark])]);

  const starts = before.samples.map((_, context) => intern(names, [context, first]));
  for (let state = 0; state < names.size; state++) {
    budget.check('dfaStates', names.size);
    budget.spend(STEPS_PER_ARRIVAL * classes.count * after.count);
    const [contextBefore, ...threads] = names.get(state);
    const row = rows.extend(classes.count + after.count, NO_MOVE);
    after.samples.forEach((nextByte, context) => {
      const byClass = classes.samples.map(() => new Map<number, Arrival>());
      for (const arrival of closure(nfa, threads, before.samples[contextBefore], nextByte, marks)) {
        if (nfa.ops.items[arrival.state] === Op.ACCEPT)
          rows.items[row + classes.count + context] = moveTo(0, [arrival]);
        nfa.targetsOf(arrival.state).forEach((target, index) => {
          const byteClasses = classesOfSet[nfa.edgeBytes.items[nfa.firstEdge.items[arrival.state] + index]];
          budget.spend(4 * byteClasses.length);
          for (const byteClass of byteClasses)
            if (!byClass[byteClass].has(target)) byClass[byteClass].set(target, arrival);
        });
      }
      byClass.forEach((arrivals, byteClass) => {
        const byte = classes.samples[byteClass];
        if (arrivals.size === 0 || after.of[byte] !== context) return;
        rows.items[row + byteClass] = moveTo(intern(names, [before.of[byte], ...arrivals.keys()]), [
          ...arrivals.values(),
        ]);
      });
    });
  }
  return { alphabet, stateCount: names.size, starts, rows: rows.view(), moves, marks: marks.list };
}

/** The states that consume or accept, each as its most preferred path reaches it. */
function closure(nfa: Nfa, threads: number[], previousByte: number, nextByte: number, marks: Marks): Arrival[] {
  const found: Arrival[] = [];
  const visited = new Set<number>();
  const stack = threads.map((state, parent) => ({ state, parent, mark: NO_MARK })).reverse();
  for (let arrival = stack.pop(); arrival; arrival = stack.pop()) {
    const { state, parent } = arrival;
    nfa.budget.spend(STEPS_PER_ARRIVAL);
    if (visited.has(state)) continue;
    visited.add(state);
    const op = nfa.ops.items[state];
    const argument = nfa.arguments.items[state];
    if (op === Op.BYTES || op === Op.ACCEPT) {
      found.push(arrival);
    } else if (op !== Op.ASSERT || holdsBetween(nfa.assertions[argument], previousByte, nextByte)) {
      const mark =
        op === Op.SAVE || op === Op.CLEAR ? marks.after(arrival.mark, argument, op === Op.CLEAR) : arrival.mark;
      for (const target of nfa.targetsOf(state).toReversed()) stack.push({ state: target, parent, mark });
    }
  }
  return found;
}

class Marks {
  readonly list: Mark[] = [];
  private readonly indexByKey = new Map<string, number>();

  after(earlier: number, slot: number, clears: boolean): number {
    const key = `${earlier} ${slot} ${clears}`;
    const index = this.indexByKey.get(key) ?? this.list.push({ slot, clears, earlier }) - 1;
    this.indexByKey.set(key, index);
    return index;
  }
}
