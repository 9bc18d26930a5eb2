// What follows from the rules that a rule uses: its pattern, the texts that it can match, and whether it nests.
import type { Budget } from '../../common/limits.js';
import { didYouMean } from '../../common/suggest.js';
import {
  type CodePointSet,
  difference,
  intersection,
  SURROGATES,
  spans,
  union,
} from '../../compiler/regex/code-point-set.js';
import { DEFINITION_NAME } from '../../compiler/regex/parser.js';
import { namedSetsIn, spellSet } from '../../compiler/regex/spelling.js';
import { childrenOf, type LexerRule, mistakeAt, type Node } from './syntax.js';

type Reference = Extract<Node, { kind: 'reference' }>;

export interface Facts {
  isNullable: boolean;
  /** It has EOF, or a loop that is not greedy. */
  needsSemantics: boolean;
  /** It leads to a rule that uses itself. The other facts are then of no use. */
  nests: boolean;
  /** The characters that a match can start with, and those that are a whole match. */
  firsts: CodePointSet;
  singles: CodePointSet;
  /** A short match. */
  sample: string;
  /** Of its tree, through the rules that it uses. */
  height: number;
  /** The rules with a predicate that it leads to. */
  predicated: LexerRule[];
}

const STEPS_PER_NODE = 40;
const LONGEST_SAMPLE = 100;
const READABLE = spans('az');
const PLAIN_NAME = new RegExp(`^${DEFINITION_NAME.source}$`);
const NO_FACTS: Facts = {
  isNullable: false,
  needsSemantics: false,
  nests: false,
  firsts: [],
  singles: [],
  sample: '',
  height: 0,
  predicated: [],
};

export class RuleBook {
  readonly definitions = new Map<string, string>();
  private readonly rules: Map<string, LexerRule>;
  private readonly facts = new Map<Node, Facts>();
  private readonly spellings = new Map<string, string>();
  private depth = 0;

  constructor(
    rules: LexerRule[],
    private readonly budget: Budget,
  ) {
    this.rules = new Map(rules.map((rule) => [rule.name, rule]));
  }

  ruleOf({ name, place }: Reference): LexerRule {
    const rule = this.rules.get(name);
    if (rule) return rule;
    const hint = didYouMean(name, this.rules.keys()) ?? 'A lexer rule can use only other lexer rules.';
    throw mistakeAt(place, 'undefined-rule', `There is no lexer rule ${name}.`, hint);
  }

  factsOf(node: Node): Facts {
    const known = this.facts.get(node);
    if (known) return known;
    this.budget.spend(STEPS_PER_NODE);
    this.budget.check('nesting', this.depth / 4);
    // Whoever comes here again has gone round in a circle.
    this.facts.set(node, { ...NO_FACTS, nests: true });
    this.depth++;
    try {
      const facts = this.workOut(node);
      this.budget.check('nesting', facts.height / 4);
      this.facts.set(node, facts);
      return facts;
    } catch (error) {
      this.facts.delete(node);
      throw error;
    } finally {
      this.depth--;
    }
  }

  private workOut(node: Node): Facts {
    if (node.kind === 'eof') return { ...NO_FACTS, needsSemantics: true };
    if (node.kind === 'set') {
      const [first = 0] = [...intersection(node.set, READABLE), ...difference(node.set, SURROGATES)];
      return { ...NO_FACTS, firsts: node.set, singles: node.set, sample: String.fromCodePoint(first) };
    }
    if (node.kind === 'reference') {
      const rule = this.ruleOf(node);
      const facts = this.factsOf(rule.body);
      const hasPredicate = rule.code.some(({ isPredicate }) => isPredicate);
      return {
        ...facts,
        height: facts.height + 1,
        predicated: hasPredicate ? [rule, ...facts.predicated] : facts.predicated,
      };
    }
    const all = childrenOf(node).map((child) => this.factsOf(child));
    const some = (key: keyof Facts): boolean => all.some((facts) => facts[key]);
    const common = {
      needsSemantics: some('needsSemantics') || (node.kind === 'repeat' && node.lazy),
      nests: some('nests'),
      height: all.reduce((most, { height }) => Math.max(most, height + 1), 0),
      predicated: [...new Set(all.flatMap(({ predicated }) => predicated))],
    };
    if (node.kind === 'repeat' && node.sign !== '+') return { ...all[0], ...common, isNullable: true, sample: '' };
    if (node.kind !== 'sequence') {
      const [firsts, singles] = (['firsts', 'singles'] as const).map((key) => union(all.map((facts) => facts[key])));
      const sample = all.map((facts) => facts.sample).reduce((a, b) => (b.length < a.length ? b : a));
      return {
        ...common,
        isNullable: some('isNullable'),
        firsts,
        singles,
        sample,
      };
    }
    const needed = all.filter(({ isNullable }) => !isNullable);
    const opening = needed.length > 0 ? all.slice(0, all.findIndex(({ isNullable }) => !isNullable) + 1) : all;
    return {
      ...common,
      isNullable: needed.length === 0,
      firsts: union(opening.map(({ firsts }) => firsts)),
      singles: needed.length > 1 ? [] : union((needed.length > 0 ? needed : all).map(({ singles }) => singles)),
      sample: all.reduce((text, { sample }) => (text + sample).slice(0, LONGEST_SAMPLE), ''),
    };
  }

  /** For a node that does not nest. Each rule that it uses becomes a definition. */
  patternOf(node: Node): string {
    switch (node.kind) {
      case 'eof':
        return '\\z';
      case 'set': {
        const key = `${node.properties} ${node.set}`;
        const spelling = this.spellings.get(key) ?? this.spell(node.set, node.properties);
        this.spellings.set(key, spelling);
        return spelling;
      }
      case 'reference': {
        const name = PLAIN_NAME.test(node.name)
          ? node.name
          : node.name.replace(/\W/gu, (letter) => `_${letter.codePointAt(0)}-`);
        if (!this.definitions.has(name)) this.definitions.set(name, this.patternOf(this.ruleOf(node).body));
        return `{${name}}`;
      }
      case 'choice':
        return node.items.map((item) => this.patternOf(item)).join('|');
      case 'sequence':
        return node.items.map((item) => this.inBrackets(item, item.kind === 'choice')).join('');
      case 'repeat': {
        const isAtom = node.body.kind === 'set' || node.body.kind === 'reference';
        return `${this.inBrackets(node.body, !isAtom)}${node.sign}${node.lazy ? '?' : ''}`;
      }
    }
  }

  private inBrackets(node: Node, needsThem: boolean): string {
    return needsThem ? `(${this.patternOf(node)})` : this.patternOf(node);
  }

  private spell(set: CodePointSet, properties = ''): string {
    this.budget.spend(STEPS_PER_NODE * set.length * (1 + properties.length));
    return spellSet(set, namedSetsIn(properties));
  }
}

/** The one text that a node spells out, if it does. */
export function textOf(node: Node): string | undefined {
  if (node.kind === 'set') {
    const isCharacter = node.set.length === 2 && node.set[1] === node.set[0] + 1;
    return isCharacter && difference(node.set, SURROGATES).length > 0 ? String.fromCodePoint(node.set[0]) : undefined;
  }
  const texts = node.kind === 'sequence' ? node.items.map(textOf) : [undefined];
  return texts.includes(undefined) ? undefined : texts.join('');
}
