import type { Budget } from '../../common/limits.js';
import { assignKinds, type Kinds } from '../grammar/kinds.js';
import type { ResolvedGrammar } from '../grammar/resolve.js';
import { buildGrammarNfa, type GrammarNfa } from './grammar-nfa.js';
import { determinize, type SubsetDfa } from './subset.js';

/** A grammar up to its subset DFA, which still knows every rule that matches and is what the analyses read. */
export interface Automata extends Kinds, GrammarNfa {
  grammar: ResolvedGrammar;
  dfa: SubsetDfa;
}

export function buildAutomata(grammar: ResolvedGrammar, budget: Budget): Automata {
  const kinds = assignKinds(grammar);
  const grammarNfa = buildGrammarNfa(grammar, kinds, budget);
  return { grammar, ...kinds, ...grammarNfa, dfa: determinize(grammarNfa.nfa) };
}
