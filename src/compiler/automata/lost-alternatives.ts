// One lazy quantifier makes a whole rule take its first match, so an earlier alternative can hide a longer one:
//
//   "[^"]*"|"""[^]*?"""      every long string opens with the short string ""
import { GrammarError, type Warning } from '../../common/errors.js';
import { Budget, type Limits } from '../../common/limits.js';
import { MAIN_MODE } from '../grammar/grammar.js';
import type { ResolvedRule } from '../grammar/resolve.js';
import { ANY } from '../regex/code-point-set.js';
import { characterSet, choice, repeat, sequence, type Tree, withRepeats } from '../regex/tree.js';
import { buildNfaStage, withDfa } from './build.js';
import { Examples } from './examples.js';

/** For all the rules of a grammar. It is only a warning, so what takes longer is left unchecked. */
const MOST_STEPS = 3_000_000;
const STEPS_PER_CHECK = 10_000;
const STEPS_PER_NODE = 10;
const ANY_TEXT = repeat(characterSet(ANY), 0, Infinity, false);

export function* lostAlternatives(rules: ResolvedRule[], limits: Limits): Generator<Warning> {
  const budget = new Budget({ ...limits, compileSteps: MOST_STEPS });
  try {
    for (const { path, source, pattern, trailing, except, looks } of rules) {
      if (!pattern.hasLazy || trailing || except || looks || source.semantics) continue;
      for (const [earlier, later] of rivalsIn(pattern, budget)) {
        const example = lostText(earlier, later, budget);
        if (example === undefined) continue;
        const message = `A lazy quantifier makes the rule for ${source.type} take its first match, so an earlier alternative always cuts short the one for ${JSON.stringify(example)}. Put that one first, or in a rule of its own.`;
        yield { code: 'alternative-lost', message, path: `${path}/pattern`, example };
      }
    }
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
  }
}

/** For each alternative outside a repeat: the whole pattern with only those before it, and with only this one. */
function* rivalsIn(tree: Tree, budget: Budget): Generator<[earlier: Tree, later: Tree]> {
  budget.spend(STEPS_PER_NODE);
  if (tree.kind === 'group') yield* rivalsIn(tree.body, budget);
  if (tree.kind === 'sequence') {
    for (const [index, item] of tree.items.entries())
      for (const [earlier, later] of rivalsIn(item, budget))
        yield [sequence(tree.items.with(index, earlier)), sequence(tree.items.with(index, later))];
  }
  if (tree.kind !== 'choice') return;
  for (const [index, option] of tree.options.entries()) {
    if (index > 0) yield [choice(tree.options.slice(0, index)), option];
    yield* rivalsIn(option, budget);
  }
}

/** If every text of `later` opens with one of `earlier`: one where `earlier` stops sooner. */
function lostText(earlier: Tree, later: Tree, budget: Budget): string | undefined {
  budget.spend(STEPS_PER_CHECK);
  const rules = [earlier, sequence([withRepeats(earlier, false), ANY_TEXT]), later].map(
    (pattern, index): ResolvedRule => ({ path: '', source: { type: `${index}` }, pattern }),
  );
  const modes = [{ name: MAIN_MODE, path: '', rules }];
  const { dfa, ruleOfPart } = withDfa(
    buildNfaStage({ source: { rules: [] }, rules, modes, unusedDefinitions: [], fields: new Map() }, budget),
  );
  const examples = new Examples(dfa, [0]);
  let lost: string | undefined;
  for (const place of examples.places()) {
    const parts = dfa.matchSets.get(dfa.matchSetOf[place.state * dfa.alphabet.after.count + place.context]);
    const [isEarlier, opensSo, isLater] = rules.map((rule) =>
      parts.some((part) => ruleOfPart.get(part)?.rule === rule),
    );
    if (isLater && !opensSo) return undefined;
    if (isLater && !isEarlier) lost ??= examples.at(place).example;
  }
  return lost;
}
