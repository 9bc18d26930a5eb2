// The automaton for a condition's `~`. It needs the compiler, so the command loads it only for a pattern.
import { Budget, type Limits } from '../../common/limits.js';
import { EDGE_BYTE } from '../../compiler/automata/bytes.js';
import { DEAD, NO_KIND } from '../../compiler/automata/dfa.js';
import { Nfa, Op } from '../../compiler/automata/nfa.js';
import { determinize } from '../../compiler/automata/subset.js';
import { Thompson } from '../../compiler/automata/thompson.js';
import { PatternReader } from '../../compiler/grammar/patterns.js';
import { ProblemList } from '../../compiler/grammar/problem-list.js';

/** It reads a text and then EDGE_BYTE, and has found a match as soon as it has no move. */
export interface Matcher {
  classOfByte: Uint8Array;
  /** For each state, from the start, and each class. */
  moves: (number | undefined)[][];
}

/** They are compiled between requests, so they get far less than a grammar does. */
const MOST = { dfaStates: 20_000, nfaStates: 100_000, compileSteps: 10_000_000 };

/** Its result compiles patterns within one budget, and throws a GrammarError. */
export function matcherCompiler(limits: Limits): (pattern: string) => Matcher {
  const budget = new Budget({ ...limits, ...MOST });
  return (pattern) => {
    const problems = new ProblemList();
    const reader = new PatternReader({}, problems, budget);
    const [anything, tree] = ['[^]*', pattern].map((source) => reader.read(source, '', false));
    problems.throwIfAny();
    const nfa = new Nfa(budget);
    const thompson = new Thompson(nfa);
    nfa.beginPart({ path: '', kind: 0, policy: 'longest' });
    nfa.entries.push([thompson.build(anything, thompson.build(tree, nfa.addState(Op.ACCEPT)))]);
    const { alphabet, starts, moves, accepts } = determinize(nfa);
    const { classes, before, after } = alphabet;

    const numbers = new Map([[starts[before.of[EDGE_BYTE]], 0]]);
    const rows: Matcher['moves'] = [];
    for (const state of numbers.keys()) {
      const row = classes.samples.map((byte, column) => {
        if (state !== DEAD && accepts[state * after.count + after.of[byte]] !== NO_KIND) return undefined;
        const next = state === DEAD ? DEAD : moves[state * classes.count + column];
        if (!numbers.has(next)) numbers.set(next, numbers.size);
        return numbers.get(next);
      });
      rows.push(row);
    }
    return { classOfByte: classes.of, moves: rows };
  };
}
