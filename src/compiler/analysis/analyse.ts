// The findings that are worked out on request: overlaps, gaps, and reading ahead without bound.

import type { Budget } from '../../common/limits.js';
import { type Automata, buildAutomata } from '../automata/build.js';
import { EDGE_BYTE } from '../automata/bytes.js';
import { DEAD } from '../automata/dfa.js';
import { type Example, Examples, isContinuation, readableSamples, ShortestTexts } from '../automata/examples.js';
import { matchingRules } from '../automata/warnings.js';
import { reachableModes } from '../grammar/reachability.js';
import type { ResolvedGrammar, ResolvedRule } from '../grammar/resolve.js';
import { ANY } from '../regex/code-point-set.js';
import { characterSet, repeat, type Tree } from '../regex/tree.js';
import { cyclicComponents } from './cycles.js';

export interface RuleName {
  type: string;
  path: string;
}

export interface Analysis {
  /** Both rules match the example, and the first wins. */
  overlaps: ({ mode: string; rules: [RuleName, RuleName] } & Example)[];
  /** For each mode that has one, a shortest text that begins with an error. */
  uncovered: ({ mode: string } & Example)[];
  /** After the example, `repeat` can follow any number of times with no token ending and the rule still possible. */
  readsAhead: ({ mode: string; rule: RuleName; cause: 'pattern' | 'trailing'; repeat?: string } & Partial<Example>)[];
  /** There are more overlaps than those listed. */
  truncated: boolean;
}

const MOST_OVERLAPS = 1000;

export function nameOf({ source, path }: ResolvedRule): RuleName {
  return { type: source.type, path };
}

export function analyse(grammar: ResolvedGrammar, budget: Budget): Analysis {
  const automata = buildAutomata(grammar, budget);
  const probed = withProbe(grammar, budget);
  const analysis: Analysis = { overlaps: [], uncovered: [], readsAhead: [], truncated: false };
  const isUndecided = undecidedMoves(automata);
  const components = cyclicComponents(automata.dfa, isUndecided);
  for (const mode of reachableModes(grammar).entered) {
    const { name } = grammar.modes[mode];
    const examples = new Examples(automata.dfa, [mode]);
    for (const overlap of overlapsOf(automata, mode, examples)) {
      analysis.truncated = analysis.overlaps.length === MOST_OVERLAPS;
      if (analysis.truncated) break;
      analysis.overlaps.push({ mode: name, ...overlap });
    }
    const gap = shortestUncovered(probed, mode);
    if (gap) analysis.uncovered.push({ mode: name, ...gap });
    for (const reader of unboundedReaders(automata, mode, examples, components))
      analysis.readsAhead.push({ mode: name, ...reader });
  }
  return analysis;
}

function* overlapsOf(
  automata: Automata,
  mode: number,
  examples: Examples,
): Generator<{ rules: [RuleName, RuleName] } & Example> {
  const { dfa, nfa } = automata;
  const seen = new Set<number | string>();
  const modes = new Set([mode]);
  for (const place of examples.places()) {
    const set = dfa.matchSetOf[place.state * dfa.alphabet.after.count + place.context];
    if (seen.has(set)) continue;
    seen.add(set);
    const rules = matchingRules(automata, place.state, place.context, modes);
    for (const [index, second] of rules.entries()) {
      nfa.budget.spend(10 * index);
      for (const first of rules.slice(0, index)) {
        if (first.path === second.path || seen.has(first.path + second.path)) continue;
        seen.add(first.path + second.path);
        yield { rules: [nameOf(first), nameOf(second)], ...examples.at(place) };
      }
    }
  }
}

/** A last rule that matches every text gives the DFA a state for each, also where no real rule has one. */
function withProbe(grammar: ResolvedGrammar, budget: Budget): Automata {
  const probe: ResolvedRule = {
    path: '',
    source: { type: '@probe' },
    pattern: repeat(characterSet(ANY), 1, Infinity, false),
  };
  const modes = grammar.modes.map((mode) => ({ ...mode, rules: [...mode.rules, probe] }));
  return buildAutomata({ ...grammar, modes, rules: [...grammar.rules, probe] }, budget);
}

function shortestUncovered(probed: Automata, mode: number): Example | undefined {
  const { after } = probed.dfa.alphabet;
  const modes = new Set([mode]);
  const winnerAt = (state: number, context: number): string | undefined =>
    matchingRules(probed, state, context, modes)[0]?.path;
  const examples = new Examples(
    probed.dfa,
    [mode],
    (state, byte, isFirst) => isFirst || !winnerAt(state, after.of[byte]),
  );
  for (const place of examples.places()) {
    if (place.context === after.of[EDGE_BYTE] && winnerAt(place.state, place.context) === '') return examples.at(place);
  }
  return undefined;
}

/** Whether no rule matches just before this move. */
function undecidedMoves({ dfa }: Automata): (state: number, byte: number) => boolean {
  const { after } = dfa.alphabet;
  return (state, byte) => dfa.accepts[state * after.count + after.of[byte]] < 0;
}

type Reader = Omit<Analysis['readsAhead'][number], 'mode'>;

function* unboundedReaders(
  automata: Automata,
  mode: number,
  examples: Examples,
  components: Map<number, number>,
): Generator<Reader> {
  const { dfa, nfa, ruleOfPart } = automata;
  const { classes, after } = dfa.alphabet;
  const isUndecided = undecidedMoves(automata);
  const continuations = readableSamples(classes).filter(isContinuation);
  const modes = new Set([mode]);
  const reported = new Set<ResolvedRule | undefined>([undefined]);
  const visited = new Set<number | undefined>([undefined]);
  for (const { state } of examples.places()) {
    const component = components.get(state);
    if (
      visited.has(component) ||
      continuations.some((byte) => dfa.moves[state * classes.count + classes.of[byte]] !== DEAD)
    )
      continue;
    visited.add(component);
    if (dfa.nfaStatesOf(state).every((member) => reported.has(ruleOfPart.get(nfa.partOf.items[member])?.rule)))
      continue;

    const staysInside = (from: number, byte: number): boolean =>
      components.get(from) === component && isUndecided(from, byte);
    const { text: again } = new ShortestTexts(dfa, [state], staysInside).pathTo(state);
    const later = new ShortestTexts(dfa, [state]).order;
    nfa.budget.spend(2 * later.length * classes.count);
    for (const rule of new Set(
      later.flatMap((next) => after.samples.flatMap((_, context) => matchingRules(automata, next, context, modes))),
    )) {
      if (reported.has(rule)) continue;
      reported.add(rule);
      yield {
        rule: nameOf(rule),
        cause: 'pattern',
        ...examples.at({ state, context: after.of[EDGE_BYTE] }),
        repeat: again,
      };
    }
  }
  for (const rule of automata.grammar.modes[mode].rules) {
    if (rule.trailing && !reported.has(rule) && hasLoop(rule.trailing)) yield { rule: nameOf(rule), cause: 'trailing' };
  }
}

function hasLoop(root: Tree): boolean {
  const trees = new Set([root]);
  for (const tree of trees) {
    if (tree.kind === 'repeat' && tree.max === Infinity) return true;
    if (tree.kind === 'repeat' || tree.kind === 'group') trees.add(tree.body);
    if (tree.kind === 'sequence' || tree.kind === 'choice')
      for (const child of 'items' in tree ? tree.items : tree.options) trees.add(child);
  }
  return false;
}
