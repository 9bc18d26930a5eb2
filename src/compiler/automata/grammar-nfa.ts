import type { Budget } from '../../common/limits.js';
import type { Kinds } from '../grammar/kinds.js';
import { isLazy } from '../grammar/lazy-rule.js';
import type { ResolvedGrammar, ResolvedRule } from '../grammar/resolve.js';
import type { Tree } from '../regex/tree.js';
import { withAntlrPaths } from './antlr-paths.js';
import { Nfa, Op, type Part } from './nfa.js';
import { Thompson } from './thompson.js';

/** A rule with look-aheads and its kind, or the other rules between two of those. */
export interface Contestant {
  entry: number;
  kind?: number;
}

export interface GrammarNfa {
  /** Entry i is mode i. */
  nfa: Nfa;
  /** For a kind with trailing context: the entry of its head alone. The next entry is its trailing context alone. */
  headEntryOfKind: Map<number, number>;
  /** For a kind with look-aheads: the entry of its pattern alone. The next entries are the look-aheads. */
  lookEntryOfKind: Map<number, number>;
  /** For each mode: if it has such a kind, the entries that assembly/scan/contest.ts tries in order. */
  contests: Contestant[][];
  /** For each part that is a whole rule in a mode. */
  ruleOfPart: Map<number, { rule: ResolvedRule; mode: number }>;
}

export function buildGrammarNfa(grammar: ResolvedGrammar, { kinds, kindOf }: Kinds, budget: Budget): GrammarNfa {
  const nfa = new Nfa(budget);
  const thompson = new Thompson(nfa);
  const forAntlr = new Thompson(nfa, { isOniguruma: true });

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
    if (rule.source.semantics) return [withAntlrPaths(nfa, part, forAntlr.build(pattern, next), next)];
    if (tail) next = thompson.build(tail, next);
    if (except && policy === 'longest') next = nfa.addState(Op.UNLESS_EXCEPTED, 0, [next]);
    else if (except) part.matchedMarker = nfa.addState(Op.SPLIT);
    firsts.push(trailing ? thompson.buildNonEmpty(pattern, next) : thompson.build(pattern, next));
    return firsts;
  };

  // Until its look-aheads are checked, a rule may end wherever its pattern can.
  const addWholeRule = (rule: ResolvedRule): number[] =>
    addRule(rule, isLazy(rule) && !rule.looks ? 'first' : 'longest', rule.trailing);

  const ruleOfPart: GrammarNfa['ruleOfPart'] = new Map();
  grammar.modes.forEach(({ rules }, mode) => {
    const firsts = rules.flatMap((rule) => {
      const ruleFirsts = addWholeRule(rule);
      ruleOfPart.set(nfa.parts.length - 1, { rule, mode });
      return ruleFirsts;
    });
    nfa.entries.push(firsts);
  });

  const headEntryOfKind = new Map<number, number>();
  const lookEntryOfKind = new Map<number, number>();
  const firstOfTail = new Map<Tree, number>();
  for (const rule of grammar.rules) {
    const tails = rule.trailing ? [rule.trailing] : rule.looks?.map(({ body }) => body);
    if (!tails) continue;
    const kind = kindOf.get(rule) ?? 0;
    (rule.trailing ? headEntryOfKind : lookEntryOfKind).set(kind, nfa.entries.length);
    nfa.entries.push(addRule(rule, kinds[kind].lazy ? 'first-on-signal' : 'longest'));
    for (const tail of tails) {
      nfa.beginPart({ path: rule.path, kind, policy: 'longest' });
      const first = firstOfTail.get(tail) ?? thompson.build(tail, nfa.addState(Op.ACCEPT));
      if (rule.looks) firstOfTail.set(tail, first);
      nfa.entries.push([first]);
    }
  }

  const contests = grammar.modes.map(({ rules }) => {
    const contest: Contestant[] = [];
    for (const rule of rules.some(({ looks }) => looks) ? rules : []) {
      const kind = kindOf.get(rule) ?? 0;
      const last = contest.at(-1);
      if (rule.looks) contest.push({ entry: lookEntryOfKind.get(kind) ?? 0, kind });
      else if (last && last.kind === undefined) nfa.entries[last.entry].push(...addWholeRule(rule));
      else contest.push({ entry: nfa.entries.push(addWholeRule(rule)) - 1 });
    }
    return contest;
  });
  return { nfa, headEntryOfKind, lookEntryOfKind, contests, ruleOfPart };
}
