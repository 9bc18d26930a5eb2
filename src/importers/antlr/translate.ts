// Makes a grammar of an ANTLR lexer's rules. docs/antlr.md says what is carried over and what is refused.
import type { Budget } from '../../common/limits.js';
import { changesMode, type Grammar, type Include, MAIN_MODE, type Rule } from '../../compiler/grammar/grammar.js';
import { complement, difference, SURROGATES, union } from '../../compiler/regex/code-point-set.js';
import type { Finding, Findings } from '../findings.js';
import { type Change, modeNameOf, type Outcome, readCommands } from './commands.js';
import { Nesting } from './nesting.js';
import { type Facts, RuleBook, textOf } from './rule-book.js';
import { type AntlrFile, type LexerRule, mistakeAt, type Node } from './syntax.js';

/** What has become of one of ANTLR's rules. */
export interface Translation {
  /** In its own mode. */
  rules: Rule[];
  findings: Finding[];
}

interface Entry {
  source: LexerRule;
  facts: Facts;
  outcome: Outcome;
  change: Change;
}

const MODES_HINT = 'Use modes to remember what came before, and a look-ahead for what comes after.';

/** Reports what it cannot carry over, and leaves that out. */
export function translate(
  file: AntlrFile,
  findings: Findings,
  budget: Budget,
): { grammar: Grammar; translations: Translation[] } {
  for (const { name, place } of file.hooks)
    findings.warn(
      place.line,
      'antlr-code',
      `${place.within ?? ''}The code of ${name} is not run. If it changes tokens, ANTLR's differ from these.`,
    );
  return new Translator(file, findings, budget).run();
}

class Translator {
  private readonly book: RuleBook;
  private readonly modes = new Map<string, (Rule | Include)[]>();
  private readonly entriesOfMode = new Map<string, Entry[]>();

  constructor(
    private readonly file: AntlrFile,
    private readonly findings: Findings,
    private readonly budget: Budget,
  ) {
    this.book = new RuleBook(file.rules, budget);
    for (const mode of file.modes.map(modeNameOf)) {
      this.modes.set(mode, []);
      this.entriesOfMode.set(mode, []);
    }
  }

  run(): { grammar: Grammar; translations: Translation[] } {
    const { file, findings, book, modes } = this;
    const tokenRules = file.rules.filter(({ isFragment }) => !isFragment);
    this.budget.check('rules', tokenRules.length);
    const entries = tokenRules.flatMap((source) => {
      const entry = findings.attempt(() => ({
        source,
        facts: book.factsOf(source.body),
        ...readCommands(source, file),
      }));
      if (entry) this.entriesOfMode.get(modeNameOf(source.mode))?.push(entry);
      return entry ?? [];
    });
    const translations = entries.map((entry) => {
      const before = findings.all.length;
      this.reportCode(entry);
      const waysOut = this.checkEmptyMatch(entry);
      const rules = findings.attempt(() => this.rulesOf(entry)) ?? [{ ...entry.outcome, pattern: '[]' }];
      modes.get(modeNameOf(entry.source.mode))?.push(...rules, ...waysOut);
      return { rules, findings: findings.all.slice(before) };
    });
    if (tokenRules.length === 0)
      findings.report(
        mistakeAt(file.place, 'no-rules', `${file.name} has no rule that makes a token.`, 'A fragment makes none.'),
      );
    for (const rules of modes.values()) if (rules.length === 0) rules.push({ type: 'nothing', pattern: '[]' });
    const { [MAIN_MODE]: rules, ...others } = Object.fromEntries(modes);
    const grammar = {
      name: file.name,
      ...(book.definitions.size > 0 && { definitions: Object.fromEntries(book.definitions) }),
      rules,
      ...(modes.size > 1 && { modes: others }),
    };
    return { grammar, translations };
  }

  /** ANTLR runs the predicates of the rules that a rule uses, but not their actions. */
  private reportCode({ source, facts }: Entry): void {
    for (const rule of new Set([source, ...facts.predicated])) {
      const subject = rule === source ? `The rule ${rule.name}` : `The rule ${source.name} uses ${rule.name}, which`;
      for (const { isPredicate, place } of rule.code) {
        if (isPredicate)
          this.findings.report(mistakeAt(place, 'unsupported-predicate', `${subject} has a predicate.`, MODES_HINT));
        else if (rule === source)
          this.findings.report(
            mistakeAt(
              place,
              'unsupported-action',
              `${subject} has an action.`,
              'Remove it, or use a command such as skip, type or pushMode.',
            ),
          );
      }
    }
  }

  /** Where no other rule matches, ANTLR lets an empty match change the mode. Returns what comes nearest to that, for a draft. */
  private checkEmptyMatch({ source, facts, change }: Entry): Include[] {
    if (!facts.isNullable || !changesMode(change)) return [];
    // A loop that is not greedy may never take more than the empty text.
    const rivals = (this.entriesOfMode.get(modeNameOf(source.mode)) ?? []).filter(
      (rival) => !(rival.facts.isNullable && rival.facts.needsSemantics),
    );
    if (difference(complement(union(rivals.map((rival) => rival.facts.singles))), SURROGATES).length === 0) return [];
    const hint = 'Let the token before it change the mode, or "include" the other mode\'s rules with "next".';
    const message = `The rule ${source.name} changes the mode with an empty match.`;
    this.findings.report(mistakeAt(source.place, 'unsupported-empty-match', message, hint));
    const { next } = change;
    return next === undefined || next === modeNameOf(source.mode) ? [] : [{ include: next, next }];
  }

  private rulesOf(entry: Entry): Rule[] {
    const { source, facts, outcome, change } = entry;
    const { type, ...keys } = outcome;
    if (!facts.nests) return [{ type, ...this.matching(source.body), ...keys, ...change }];
    const nesting = new Nesting(source, this.book, this.matching, this.budget);
    const rules = nesting.rules(outcome, change);
    for (const [name, list] of nesting.modes) this.modes.set(name, list);
    const message =
      `${source.place.within ?? ''}The rule ${source.name} nests, and has become modes. They take the longest bracket or alternative at each place, and never go back. ` +
      `So a text differs if ANTLR finds the end only by reading it another way, as ${JSON.stringify(nesting.example)}, which is an @error here. ` +
      'Against other rules it counts only up to its first closing bracket.';
    this.findings.warn(source.place.line, 'antlr-nesting', message);
    return rules;
  }

  private readonly matching = (node: Node): Partial<Rule> => {
    const literal = textOf(node);
    if (literal) return { literal };
    const { needsSemantics, isNullable } = this.book.factsOf(node);
    return {
      pattern: this.book.patternOf(node),
      ...((needsSemantics || isNullable) && { semantics: 'antlr' as const }),
    };
  };
}
