// What every compile warns of. What it says of a rule is proved on the subset DFA, and shown by an example where there is one.

import type { Warning } from '../../common/errors.js';
import { shortened } from '../../common/printable.js';
import { encodeUtf8 } from '../../common/utf8.js';
import { closerSlip } from '../grammar/closer.js';
import { literalsOf, pointer } from '../grammar/grammar.js';
import { reachableModes } from '../grammar/reachability.js';
import type { ResolvedGrammar, ResolvedRule } from '../grammar/resolve.js';
import { slipWarnings } from '../grammar/slips.js';
import { range, ranges } from '../regex/code-point-set.js';
import { foldCase } from '../regex/unicode.js';
import type { Automata } from './build.js';
import { costlyScanWarnings } from './costly-scan.js';
import { DEAD } from './dfa.js';
import { type Example, Examples, edgeFirst, neighbourFor, withNeighbours } from './examples.js';
import { lostAlternatives } from './lost-alternatives.js';

const MOST_WARNINGS = 200;
const MOST_NAMED_RULES = 5;
const LONGEST_QUOTE = 60;

/** A lazy grammar has no `automata`, and gets only the warnings that need none. */
export function findWarnings(grammar: ResolvedGrammar, automata?: Automata): Warning[] {
  const { inheritance } = grammar;
  const warnings: Warning[] = [...(inheritance?.warnings ?? [])];
  for (const warning of allWarnings(grammar, automata)) {
    // To hide a built-in's rule is what `extends` is for.
    if (inheritance?.isInherited(warning.path)) continue;
    if (warnings.length >= MOST_WARNINGS) {
      return [
        ...warnings,
        { code: 'too-many-warnings', message: `Only the first ${MOST_WARNINGS} warnings are listed.`, path: '' },
      ];
    }
    warnings.push(warning);
  }
  return warnings;
}

function* allWarnings(grammar: ResolvedGrammar, automata?: Automata): Generator<Warning> {
  const { entered, used } = reachableModes(grammar);
  const written = grammar.rules.filter(({ origin }) => !origin);
  if (automata) {
    const outcomes = new Outcomes(automata, entered);
    for (const rule of written) yield* ruleWarnings(rule, outcomes);
    yield* costlyScanWarnings(automata, entered);
    const own = written.filter(({ path }) => !grammar.inheritance?.isInherited(path));
    yield* lostAlternatives(own, automata.nfa.budget.limits);
    yield* swallowedLineEnds(grammar, entered, outcomes);
  }
  yield* slipWarnings({ ...grammar, rules: written });
  for (const { path, source } of written) {
    const message = closerSlip(source.until ?? '');
    if (message) yield { code: 'suspicious-pattern', message, path: `${path}/until` };
  }
  for (const name of grammar.unusedDefinitions) {
    yield {
      code: 'unused-definition',
      message: `No rule uses the definition "${name}".`,
      path: pointer('/definitions', name),
    };
  }
  for (const [mode, { name, path }] of grammar.modes.entries()) {
    if (!used.has(mode))
      yield { code: 'unreachable-mode', message: `Nothing leads to the mode "${name}", or includes it.`, path };
  }
}

function* ruleWarnings(rule: ResolvedRule, outcomes: Outcomes): Generator<Warning> {
  const { path, source, pattern, trailing } = rule;
  const outcome = outcomes.of.get(rule);
  // Such an empty match is meant to end a token that `more` has begun.
  if (!outcome || (outcome.empty && source.semantics)) return;
  const patternPath = `${path}/${source.pattern === undefined ? 'literal' : 'pattern'}`;
  if (outcome.empty || (trailing && pattern.nullable)) {
    const message = `The rule for ${source.type} can match the empty text, which never makes a token.`;
    yield { code: 'matches-empty', message, path: patternPath, ...outcome.empty };
  }
  if (trailing && trailing.groups.length > 0) {
    const message = `The group "${trailing.groups[0]}" is in the trailing context, outside the token, and is not reported.`;
    yield { code: 'group-outside-token', message, path: `${path}/trailing` };
  }
  if (source.more && pattern.groups.length > 0) {
    const message = `The group "${pattern.groups[0]}" is not reported: a token has the groups of the rule that ends it.`;
    yield { code: 'group-outside-token', message, path: patternPath };
  }
  if (!outcome.wins && outcome.hiders.size === 0) {
    yield {
      code: 'matches-nothing',
      message: `The rule for ${source.type} matches no text that could be a token.`,
      path: patternPath,
    };
  } else if (!outcome.wins) {
    yield neverWins(`The rule for ${source.type}`, path, outcome.hiders, outcomes.exampleFor(rule));
  } else if (pattern.kind === 'literals' && pattern.texts.length > 1 && !trailing) {
    for (const [index, text] of literalsOf(source).entries()) {
      const lost = text === '' ? undefined : outcomes.lossOfLiteral(rule, text, pattern.ignoreCase);
      if (!lost) continue;
      const [subject, literalPath] = [`The literal ${quoted(text)} of ${source.type}`, pointer(patternPath, index)];
      if (lost.example) yield neverWins(subject, literalPath, lost.hiders, lost.example);
      else yield { code: 'matches-nothing', message: `${subject} is ruled out by "except".`, path: literalPath };
    }
  }
}

/** In a mode without a rule for line ends, as between brackets, they are skipped on purpose. */
function* swallowedLineEnds(
  { source, modes }: ResolvedGrammar,
  entered: Set<number>,
  outcomes: Outcomes,
): Generator<Warning> {
  const newline = source.indentation?.newline;
  const found = new Map<ResolvedRule, string>();
  for (const mode of entered) {
    if (!modes[mode].rules.some((rule) => rule.source.type === newline)) continue;
    for (const example of ['\n ', '\n\t', ' \n', '\n\n', '\r\n', '\n']) {
      const rule = outcomes.winnerOf(mode, example);
      if (rule?.source.skip && rule.source.type !== newline && !found.has(rule)) found.set(rule, example);
    }
  }
  for (const [{ source: rule, path }, example] of found) {
    const message = `The rule for ${rule.type} skips ${quoted(example)}, so "indentation" sees no ${newline} there, and misses the indent. Write [ \\t]+ for the space within a line.`;
    yield { code: 'line-end-skipped', message, path, example };
  }
}

function quoted(text: string): string {
  return JSON.stringify(shortened(text, LONGEST_QUOTE));
}

function neverWins(subject: string, path: string, hiders: Set<ResolvedRule>, example: Example): Warning {
  const named = [...hiders].slice(0, MOST_NAMED_RULES);
  const names = named.map(({ source, path: hiderPath }) => `${source.type} (${hiderPath})`).join(', ');
  const message =
    `${subject} never wins: all that it matches, such as ${quoted(example.example)}, is taken by the earlier ` +
    `${names}${hiders.size > named.length ? ' and others' : ''}. Move it up, or remove it.`;
  return { code: 'rule-never-wins', message, path, ...example, hiddenBy: named.map((hider) => hider.path) };
}

interface Outcome {
  wins: boolean;
  /** The rules that win where this one matches too. */
  hiders: Set<ResolvedRule>;
  empty?: Example;
  modes: number[];
}

/** How each rule fares, over all the modes that a scan can be in. */
class Outcomes {
  readonly of = new Map<ResolvedRule, Outcome>();
  private firstPlaces?: Map<ResolvedRule, () => Example>;

  constructor(
    private readonly automata: Automata,
    private readonly entered: Set<number>,
  ) {
    const { grammar, dfa } = automata;
    const { before, after } = dfa.alphabet;
    for (const mode of entered) {
      for (const rule of grammar.modes[mode].rules.map(asWritten)) {
        const outcome = this.of.get(rule) ?? { wins: false, hiders: new Set(), modes: [] };
        outcome.modes.push(mode);
        this.of.set(rule, outcome);
      }
      for (const previous of edgeFirst(before)) {
        for (const next of edgeFirst(after)) {
          for (const rule of this.rulesAt(dfa.starts[mode * before.count + previous], next)) {
            const outcome = this.of.get(rule);
            if (outcome)
              outcome.empty ??= withNeighbours('', neighbourFor(before, previous), neighbourFor(after, next));
          }
        }
      }
    }

    const isAfterText = new Uint8Array(dfa.stateCount);
    for (let i = 0; i < dfa.moves.length; i++) if (dfa.moves[i] !== DEAD) isAfterText[dfa.moves[i]] = 1;
    const seenSets = new Set<number>();
    dfa.matchSetOf.forEach((set, index) => {
      const state = Math.floor(index / after.count);
      if (!isAfterText[state] || seenSets.has(set)) return;
      seenSets.add(set);
      const rules = matchingRules(automata, state, index % after.count, entered);
      // A rule whose look-ahead may fail hides none.
      const sure = rules.findIndex(({ looks }) => !looks);
      for (const [place, rule] of rules.entries()) {
        const outcome = this.of.get(asWritten(rule));
        if (outcome && (sure < 0 || place <= sure)) outcome.wins = true;
        else outcome?.hiders.add(asWritten(rules[sure]));
      }
    });
  }

  /** For this whole text, between two letters. */
  winnerOf(mode: number, text: string): ResolvedRule | undefined {
    const { alphabet, starts } = this.automata.dfa;
    const letter = 'a'.charCodeAt(0);
    const start = starts[mode * alphabet.before.count + alphabet.before.of[letter]];
    const [state] = start === DEAD ? [] : this.statesAfter(start, text, false).keys();
    return state === undefined ? undefined : this.rulesAt(state, alphabet.after.of[letter])[0];
  }

  exampleFor(rule: ResolvedRule): Example {
    if (!this.firstPlaces) {
      this.firstPlaces = new Map();
      const examples = new Examples(this.automata.dfa, [...this.entered]);
      for (const place of examples.places()) {
        for (const matching of this.rulesAt(place.state, place.context)) {
          if (!this.firstPlaces.has(matching)) this.firstPlaces.set(matching, () => examples.at(place));
        }
      }
    }
    return this.firstPlaces.get(rule)?.() ?? { example: '' };
  }

  /** Nothing if the rule wins with this literal somewhere, in some spelling. */
  lossOfLiteral(
    rule: ResolvedRule,
    text: string,
    ignoreCase: boolean,
  ): { hiders: Set<ResolvedRule>; example?: Example } | undefined {
    const { alphabet, starts } = this.automata.dfa;
    const { before, after } = alphabet;
    const hiders = new Set<ResolvedRule>();
    let example: Example | undefined;
    // The literal as it is written nearly always wins, which spares the other spellings.
    for (const allSpellings of ignoreCase ? [false, true] : [false]) {
      for (const mode of this.of.get(rule)?.modes ?? []) {
        for (const previous of edgeFirst(before)) {
          for (const [state, spelling] of this.statesAfter(
            starts[mode * before.count + previous],
            text,
            allSpellings,
          )) {
            for (const next of edgeFirst(after)) {
              const rules = matchingRules(this.automata, state, next, this.entered)
                .filter(({ looks }) => !looks)
                .map(asWritten);
              if (rules[0] === rule) return undefined;
              if (!rules.includes(rule)) continue;
              hiders.add(rules[0]);
              example ??= withNeighbours(spelling, neighbourFor(before, previous), neighbourFor(after, next));
            }
          }
        }
      }
    }
    return { hiders, example };
  }

  /** Each state that a spelling of the text leads to, with one such spelling. */
  private statesAfter(start: number, text: string, allSpellings: boolean): Map<number, string> {
    const { dfa, nfa } = this.automata;
    const { classes } = dfa.alphabet;
    let states = new Map([[start, '']]);
    for (const piece of allSpellings ? text : [text]) {
      const next = new Map<number, string>();
      for (const spelling of allSpellings ? casesOf(piece) : [piece]) {
        const bytes = encodeUtf8(spelling);
        nfa.budget.spend(states.size * bytes.length);
        for (const [from, prefix] of states) {
          let state = from;
          for (let i = 0; i < bytes.length && state !== DEAD; i++)
            state = dfa.moves[state * classes.count + classes.of[bytes[i]]];
          if (state !== DEAD) next.set(state, prefix + spelling);
        }
      }
      states = next;
    }
    return states;
  }

  private rulesAt(state: number, context: number): ResolvedRule[] {
    return matchingRules(this.automata, state, context, this.entered).map(asWritten);
  }
}

function asWritten(rule: ResolvedRule): ResolvedRule {
  return rule.origin ?? rule;
}

/** The rules that match in a state before a context, the winner first; nothing for a state outside these modes. */
export function matchingRules(
  { dfa, ruleOfPart }: Automata,
  state: number,
  context: number,
  modes: ReadonlySet<number>,
): ResolvedRule[] {
  const rules: ResolvedRule[] = [];
  for (const part of dfa.matchSets.get(dfa.matchSetOf[state * dfa.alphabet.after.count + context])) {
    const owner = ruleOfPart.get(part);
    if (owner && modes.has(owner.mode)) rules.push(owner.rule);
  }
  return rules;
}

function casesOf(character: string): string[] {
  const cases: string[] = [];
  for (const [start, end] of ranges(foldCase(range(character.codePointAt(0) ?? 0)))) {
    for (let codePoint = start; codePoint < end; codePoint++) cases.push(String.fromCodePoint(codePoint));
  }
  return cases;
}
