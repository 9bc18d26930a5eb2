import { GrammarError, MaxmunchError } from '../../common/errors.js';
import type { Budget } from '../../common/limits.js';
import { assignKinds, type Kinds } from '../grammar/kinds.js';
import { isLazy } from '../grammar/lazy-rule.js';
import type { ResolvedGrammar } from '../grammar/resolve.js';
import { type Alphabet, buildAlphabet } from './alphabet.js';
import { buildGrammarNfa, type GrammarNfa } from './grammar-nfa.js';
import { determinize, type SubsetDfa } from './subset.js';

/** A grammar up to its NFA, which is all that a lazy DFA and an explanation need. */
export interface NfaStage extends Kinds, GrammarNfa {
  grammar: ResolvedGrammar;
  alphabet: Alphabet;
}

/** And up to its subset DFA, which still knows every rule that matches and is what the analyses read. */
export interface Automata extends NfaStage {
  dfa: SubsetDfa;
}

export function buildNfaStage(grammar: ResolvedGrammar, budget: Budget): NfaStage {
  const kinds = assignKinds(grammar);
  const grammarNfa = buildGrammarNfa(grammar, kinds, budget);
  return { grammar, ...kinds, ...grammarNfa, alphabet: buildAlphabet(grammarNfa.nfa) };
}

export function withDfa(stage: NfaStage): Automata {
  return { ...stage, dfa: determinize(stage.nfa, stage.alphabet) };
}

/** Whether a lazy rule's `except` can be honoured shows only in a whole DFA, so each such rule gets one by itself. */
export function checkLazyExceptions(grammar: ResolvedGrammar, budget: Budget): void {
  for (const rule of grammar.rules.filter((candidate) => candidate.except && isLazy(candidate)))
    withDfa(buildNfaStage({ ...grammar, rules: [rule], modes: [{ ...grammar.modes[0], rules: [rule] }] }, budget));
}

/** For an analysis. */
export function buildAutomata(grammar: ResolvedGrammar, budget: Budget): Automata {
  const opening = 'This needs the whole DFA';
  if (grammar.grok)
    throw new MaxmunchError(
      'needs-whole-dfa',
      `${opening}, and grok's automaton is always lazy. "explain" works on it.`,
    );
  try {
    return withDfa(buildNfaStage(grammar, budget));
  } catch (error) {
    if (grammar.source.dfa !== 'lazy' || !(error instanceof GrammarError) || error.code !== 'grammar-too-complex')
      throw error;
    const message = `${opening}, which "dfa: lazy" never builds. ${error.problems[0].message} "explain" works without it.`;
    throw new MaxmunchError('needs-whole-dfa', message, error.details);
  }
}
