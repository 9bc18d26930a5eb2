import type { Budget } from '../../common/limits.js';
import type { Kinds } from '../grammar/kinds.js';
import { isLazy } from '../grammar/lazy-rule.js';
import type { ResolvedGrammar, ResolvedRule } from '../grammar/resolve.js';
import type { Tree } from '../regex/tree.js';
import { Nfa, Op, type Part } from './nfa.js';
import { Thompson } from './thompson.js';

export interface GrammarNfa {
  /** Entry i is mode i. */
  nfa: Nfa;
  /** For a kind with trailing context: the entry of its head alone. The next entry is its trailing context alone. */
  headEntryOfKind: Map<number, number>;
  /** For each part that is a whole rule in a mode. */
  ruleOfPart: Map<number, { rule: ResolvedRule; mode: number }>;
}

export function buildGrammarNfa(grammar: ResolvedGrammar, { kindOf }: Kinds, budget: Budget): GrammarNfa {
  const nfa = new Nfa(budget);
  const thompson = new Thompson(nfa);

  /** Adds the rule's pattern, less its `except`, and then `tail`. Returns the first states. */
  const addRule = (rule: ResolvedRule, policy: Part['policy'], tail?: Tree): number[] => {
    const { path, pattern, except, trailing } = rule;
    const kind = kindOf.get(rule) ?? 0;
    const firsts: number[] = [];
    // The exception comes first, so that a closure knows its verdict before it reaches the rule's end.
    if (except) {
      nfa.beginPart({ path, kind, policy: 'longest' });
      firsts.push(thompson.build(except, nfa.addState(Op.EXCEPTED, nfa.parts.length)));
    }
    const part: Part = { path, kind, policy };
    nfa.beginPart(part);
    let next = nfa.addState(Op.ACCEPT);
    if (tail) next = thompson.build(tail, next);
    if (except && policy === 'longest') next = nfa.addState(Op.UNLESS_EXCEPTED, 0, [next]);
    else if (except) part.matchedMarker = nfa.addState(Op.SPLIT);
    firsts.push(trailing ? thompson.buildNonEmpty(pattern, next) : thompson.build(pattern, next));
    return firsts;
  };

  const ruleOfPart: GrammarNfa['ruleOfPart'] = new Map();
  grammar.modes.forEach(({ rules }, mode) => {
    const firsts = rules.flatMap((rule) => {
      const ruleFirsts = addRule(rule, isLazy(rule) ? 'first' : 'longest', rule.trailing);
      ruleOfPart.set(nfa.parts.length - 1, { rule, mode });
      return ruleFirsts;
    });
    nfa.entries.push(firsts);
  });

  const headEntryOfKind = new Map<number, number>();
  for (const rule of grammar.rules) {
    if (!rule.trailing) continue;
    const kind = kindOf.get(rule) ?? 0;
    headEntryOfKind.set(kind, nfa.entries.length);
    nfa.entries.push(addRule(rule, isLazy(rule) ? 'first-on-signal' : 'longest'));
    nfa.beginPart({ path: rule.path, kind, policy: 'longest' });
    nfa.entries.push([thompson.build(rule.trailing, nfa.addState(Op.ACCEPT))]);
  }
  return { nfa, headEntryOfKind, ruleOfPart };
}
