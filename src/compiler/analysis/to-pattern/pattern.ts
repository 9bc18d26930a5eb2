// A pattern for the texts that a mode's DFA accepts. The shortest pattern is too hard to find, so a few likely ways
// are tried: the rules together and apart, from the left and from the right, in several orders.
import { MaxmunchError } from '../../../common/errors.js';
import { type Budget, limitError } from '../../../common/limits.js';
import { buildAutomata } from '../../automata/build.js';
import { NO_KIND } from '../../automata/dfa.js';
import { minimize } from '../../automata/hopcroft.js';
import { MAIN_MODE } from '../../grammar/grammar.js';
import type { ResolvedGrammar } from '../../grammar/resolve.js';
import { type CodePointSet, contains, difference, range, spans } from '../../regex/code-point-set.js';
import { type NamedSets, namedSetsIn, spellSet } from '../../regex/spelling.js';
import { foldCase } from '../../regex/unicode.js';
import { type GraphChoice, narrowed, SMALLER_HINT } from '../graph.js';
import { type CharacterAutomaton, fromTheRight, overCharacters } from './character-automaton.js';
import { eliminateStates } from './elimination.js';
import { type Expression, Expressions } from './expressions.js';

const NOTHING = '[]';
const MOST_RULES_APART = 200;
const MOST_STATES_FOR_VARIANTS = 40;
const VARIANTS = 12;
const STEPS_PER_CHARACTER = 1000;
const LEAST_STEPS = 10_000_000;

class OutOfSteps extends Error {}

/** A group is harder to read than its two brackets are long: `else|while` is better than `(els|whil)e`. */
const clumsiness = (pattern: string): number => pattern.length + 3 * pattern.split('(').length;

export function patternOf(whole: ResolvedGrammar, { mode = MAIN_MODE, rule }: GraphChoice, budget: Budget): string {
  const grammar = narrowed(whole, mode, rule);
  refuseWhatIsNoPattern(grammar);
  const { rules } = grammar;
  const writer = new PatternWriter(namedSetsIn(patternTexts(grammar)), budget);
  const found: string[] = [];
  if (rules.length > 1 && rules.length <= MOST_RULES_APART) {
    const parts = rules.map(({ path }) => writer.write(narrowed(grammar, mode, path)));
    const options = new Set(parts.map((part) => part?.replace(/^\(\?i\)(.*)/s, '(?i:$1)')));
    if (!options.has(undefined)) found.push([...options].filter((option) => option !== NOTHING).join('|') || NOTHING);
  }
  try {
    const together = writer.write(grammar);
    if (together !== undefined) found.unshift(together);
  } catch (error) {
    // The rules of a lazy grammar may have a DFA each, and none together.
    if (found.length === 0 || !(error instanceof MaxmunchError)) throw error;
  }
  const fitting = found.filter(({ length }) => length <= budget.limits.patternCharacters);
  if (fitting.length > 0) return fitting.sort((a, b) => clumsiness(a) - clumsiness(b))[0];
  const hint = `${rules.length > 1 ? `${SMALLER_HINT} Or ask` : 'Ask'} for format=dot or json.`;
  const subject = `No pattern was found that has at most ${budget.limits.nesting} levels of groups and no`;
  throw limitError('automaton-too-large', subject, budget.limits, 'patternCharacters', {}, hint);
}

function refuseWhatIsNoPattern({ rules }: ResolvedGrammar): void {
  for (const { source, path, looks } of rules) {
    const key = (['trailing', 'until', 'more'] as const).find((candidate) => (source[candidate] ?? false) !== false);
    if (!key && !looks) continue;
    const message = `No pattern can say what ${key ? `"${key}"` : 'the look-ahead'} does in the rule for ${source.type} (${path}).`;
    throw new MaxmunchError('no-pattern', `${message} Ask for a rule without it, or for format=dot or json.`, { path });
  }
}

function patternTexts({ rules, source }: ResolvedGrammar): string {
  const ofRules = rules.flatMap((rule) => [rule.source.pattern, rule.source.except]);
  return [...ofRules, ...Object.values(source.definitions ?? {})].join(' ');
}

/** All its work comes out of one allowance. */
class PatternWriter {
  private steps: number;

  constructor(
    private readonly named: NamedSets,
    private readonly budget: Budget,
  ) {
    this.steps = Math.max(LEAST_STEPS, STEPS_PER_CHARACTER * budget.limits.patternCharacters);
  }

  write(grammar: ResolvedGrammar): string | undefined {
    const { dfa } = buildAutomata(grammar, this.budget);
    const accepts = dfa.accepts.map((kind) => (kind === NO_KIND ? kind : 0));
    const minimal = minimize(
      { ...dfa, accepts, starts: dfa.starts.subarray(0, dfa.alphabet.before.count) },
      this.budget,
    );
    let best: string | undefined;
    try {
      for (const pattern of this.patternsFor(overCharacters(minimal, this.spend)))
        if (best === undefined || clumsiness(pattern) < clumsiness(best)) best = pattern;
    } catch (error) {
      if (!(error instanceof OutOfSteps)) throw error;
    }
    return best;
  }

  private readonly spend = (steps: number): void => {
    this.steps -= steps;
    if (this.steps < 0) throw new OutOfSteps();
  };

  private *patternsFor(left: CharacterAutomaton): Generator<string> {
    if (left.exits.length === 0) return yield NOTHING;
    const { spend, named } = this;
    const { patternCharacters, nesting } = this.budget.limits;
    const isCaseless = this.ignoresCase(left);
    const expressions = new Expressions((set) => (isCaseless ? spellCaseless : spellSet)(set, named), spend);
    // A part may still shrink a little, and a rule's pattern may get a group around it.
    let longest = 2 * patternCharacters;
    const fits = (part: Expression): boolean => part.text.length <= longest && part.nesting < nesting;
    const right = this.withShare(1 / 4, () => fromTheRight(left, left.stateCount + 2, spend));
    const automata = (right ? [left, right] : [left]).sort((a, b) => a.stateCount - b.stateCount);
    for (let variant = 0; variant < VARIANTS; variant++) {
      for (const automaton of automata) {
        if (variant > 0 && automaton.stateCount > MOST_STATES_FOR_VARIANTS) continue;
        const text = this.withShare(1 / 2, () => {
          const whole = eliminateStates(automaton, expressions, { variant, fits, spend });
          return whole && [expressions.withRunsCounted(whole), whole].find(fits)?.text;
        });
        if (text === undefined) continue;
        longest = Math.min(longest, 2 * text.length + 100);
        const pattern = `${isCaseless ? '(?i)' : ''}${text || '()'}`;
        if (pattern.length <= patternCharacters) yield pattern;
      }
    }
  }

  /** Gives up an attempt that would leave too little for the others. */
  private withShare<Result>(share: number, attempt: () => Result): Result | undefined {
    const kept = this.steps * (1 - share);
    this.steps -= kept;
    try {
      return attempt();
    } catch (error) {
      if (error instanceof OutOfSteps) return undefined;
      throw error;
    } finally {
      this.steps += kept;
    }
  }

  /** Whether (?i) changes nothing, and saves writing some letters in each of their cases. */
  private ignoresCase({ moves, entries, exits }: CharacterAutomaton): boolean {
    if ([...entries, ...exits].some(({ condition }) => condition.startsWith('('))) return false;
    const sets = [...new Map(moves.map(({ set }) => [set.join(), set])).values()];
    const isFolded = (set: CodePointSet): boolean => {
      this.spend(10 * set.length + (contains(set, 0x100) ? 10_000 : 0));
      return isSame(foldCase(set), set);
    };
    const letters = sets.filter((set) => set.length > 2 && set.length <= 8 && oneLetterFor(set));
    return letters.length > 1 && sets.every(isFolded);
  }
}

const isSame = (left: CodePointSet, right: CodePointSet): boolean => left.join() === right.join();

function oneLetterFor(set: CodePointSet): CodePointSet | undefined {
  const letter = range(String.fromCodePoint(set[0]).toLowerCase().codePointAt(0) ?? 0);
  return isSame(foldCase(letter), set) ? letter : undefined;
}

/** With the long s and the Kelvin sign, which fold to s and k. */
const OTHER_CASES = spans('AZ\u017f\u017f\u212a\u212a');

function spellCaseless(set: CodePointSet, named: NamedSets): string {
  const full = spellSet(set, named);
  const brief = spellSet(oneLetterFor(set) ?? difference(set, OTHER_CASES), named);
  return brief.length < full.length && !brief.startsWith('[^') ? brief : full;
}
