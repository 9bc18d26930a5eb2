import type { Budget } from '../../common/limits.js';
import { utf8Length } from '../../common/utf8.js';
import { EDGE_BYTE } from '../automata/bytes.js';
import { ShortestTexts } from '../automata/examples.js';
import { Nfa, Op } from '../automata/nfa.js';
import { determinize } from '../automata/subset.js';
import { Thompson } from '../automata/thompson.js';
import { PatternReader } from '../grammar/patterns.js';
import { ProblemList } from '../grammar/problem-list.js';

export const RELATIONS = ['equal', 'subset', 'superset', 'overlap', 'disjoint'] as const;

export interface Comparison {
  relation: (typeof RELATIONS)[number];
  onlyLeft: string | null;
  onlyRight: string | null;
  both: string | null;
}

/** Compares the sets of whole texts that two patterns match. Both run in one DFA, whose states know who matches. */
export function comparePatterns(left: string, right: string, budget: Budget): Comparison {
  budget.check('grammarBytes', utf8Length(left) + utf8Length(right));
  const problems = new ProblemList();
  const reader = new PatternReader({}, problems, budget);
  const sides = Object.entries({ '/left': left, '/right': right }).map(([path, source]) => ({
    path,
    tree: reader.read(source, path, false),
  }));
  problems.throwIfAny();

  const nfa = new Nfa(budget);
  const thompson = new Thompson(nfa);
  const firsts = sides.map(({ path, tree }, kind) => {
    nfa.beginPart({ path, kind, policy: 'longest' });
    return thompson.build(tree, nfa.addState(Op.ACCEPT));
  });
  nfa.entries.push(firsts);
  const dfa = determinize(nfa);
  const { before, after } = dfa.alphabet;
  const start = dfa.starts[before.of[EDGE_BYTE]];
  const texts = new ShortestTexts(dfa, [start]);
  const shortest = (parts: string): string | null => {
    const fits = (state: number): boolean =>
      dfa.matchSets.get(dfa.matchSetOf[state * after.count + after.of[EDGE_BYTE]]).join() === parts;
    if (fits(start)) return '';
    const state = texts.order.find(fits);
    return state === undefined ? null : texts.pathTo(state).text;
  };

  const [onlyLeft, onlyRight, both] = ['0', '1', '0,1'].map(shortest);
  let relation: Comparison['relation'] = both === null ? 'disjoint' : 'overlap';
  if (onlyLeft === null) relation = onlyRight === null ? 'equal' : 'subset';
  else if (onlyRight === null) relation = 'superset';
  return { relation, onlyLeft, onlyRight, both };
}
