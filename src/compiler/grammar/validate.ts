import { isRecord } from '../../common/is-record.js';
import type { Budget } from '../../common/limits.js';
import { didYouMean } from '../../common/suggest.js';
import { DEFINITION_NAME } from '../regex/parser.js';
import {
  CHECKS,
  CONVERSIONS,
  DFA_BUILDS,
  ESCAPE_STYLES,
  FIELD_TYPES,
  type Field,
  type Grammar,
  type GrammarTest,
  type Grok,
  type Include,
  type Indentation,
  MAIN_MODE,
  pointer,
  type Rule,
  SEMANTICS,
  TIME_FORMATS,
} from './grammar.js';
import type { ProblemList } from './problem-list.js';

/** Gives the value back if it is fit for its place; otherwise reports it and gives nothing. */
type Check = (value: unknown, path: string) => unknown;

const WHOLE_DEFINITION_NAME = new RegExp(`^${DEFINITION_NAME.source}$`);
const MOST_POPS = 1000;
const WIDEST_TAB = 64;
const LONE_SURROGATE = /\p{Surrogate}/u;
const RULE_HINT = 'A rule looks like { "type": "INT", "pattern": "[0-9]+" }.';
const TEST_HINT =
  'A test looks like { "text": "12", "tokens": [["INT", "12"]] } or { "text": "n=1", "data": { "n": 1 } }.';
const FIELDS_HINT = 'Map the names of groups to types: { "status": "integer", "ip": { "list": true } }.';
/** Each key, and those that a rule cannot have beside it. */
const RIVALS: [keyof Rule, (keyof Rule)[]][] = [
  ['pattern', ['literal']],
  ['value', ['convert']],
  ['push', ['pop']],
  ['until', ['trailing', 'check']],
  ['more', ['skip', 'channel', 'until', 'value', 'convert', 'variable', 'check', 'warn']],
  ['semantics', ['except', 'trailing', 'until']],
];
const KEYS_OF_OTHER_LEXERS = new Map(
  Object.entries({
    regex: 'pattern',
    match: 'pattern',
    name: 'type',
    ignore: 'skip',
    tokens: 'rules',
    states: 'modes',
  }),
);

/**
 * Checks the shape of a grammar and reports every mistake. What it returns is a copy that has the declared types,
 * with the faulty values left out, so that its patterns can still be checked.
 */
export function validateGrammar(input: unknown, problems: ProblemList, budget: Budget): Grammar {
  return new Validator(problems, budget).grammar(input);
}

function kindOf(value: unknown): string {
  if (value === null || value === undefined) return 'empty';
  if (Array.isArray(value)) return 'a list';
  if (value instanceof RegExp) return 'a RegExp';
  if (typeof value === 'string') return 'text';
  return typeof value === 'object' ? 'an object' : `the ${typeof value} ${String(value)}`;
}

class Validator {
  private rules = 0;
  private literals = 0;
  private size = 0;
  private place = '';

  constructor(
    private readonly problems: ProblemList,
    private readonly budget: Budget,
  ) {
    budget.blame = () => this.place;
  }

  grammar(input: unknown): Grammar {
    if (!this.isObject(input, '', 'A grammar looks like { "rules": [{ "type": "INT", "pattern": "[0-9]+" }] }.')) {
      return { rules: [] };
    }
    if (input.grok !== undefined) return this.grokGrammar(input);
    if (input.rules === undefined && input.extends === undefined && input.when === undefined)
      this.problems.report('/rules', 'missing-key', 'A grammar needs "rules".', RULE_HINT);
    const members = this.members<Omit<Grammar, 'grok'>>(input, '', {
      name: this.text,
      description: this.text,
      extends: this.text,
      without: this.typeNames,
      ignoreCase: this.flag,
      definitions: this.definitions,
      rules: (value, path) =>
        (input.extends ?? input.when) !== undefined && Array.isArray(value) && value.length === 0
          ? []
          : this.ruleList(value, path),
      modes: this.modes,
      fields: this.fields,
      indentation: this.indentation,
      dfa: this.oneOf(DFA_BUILDS, 'build'),
      when: this.text,
      tests: this.tests,
    });
    if (members.without && input.extends === undefined)
      this.problems.report('/without', 'missing-key', '"without" needs "extends".', 'It leaves out inherited types.');
    if (members.when !== undefined && members.rules?.length)
      this.problems.report('/rules', 'conflicting-keys', 'A grammar cannot have "when" and "rules".', 'Keep one.');
    return { ...members, rules: members.rules ?? [] };
  }

  private grokGrammar(input: Record<string, unknown>): Grammar {
    const members = this.members<Pick<Grammar, 'name' | 'description' | 'rules' | 'fields' | 'grok' | 'tests'>>(
      input,
      '',
      {
        name: this.text,
        description: this.text,
        rules: (value, path) =>
          Array.isArray(value) && value.length === 0
            ? []
            : this.problems.report(path, 'conflicting-keys', 'A grammar cannot have "grok" and "rules".', 'Keep one.'),
        fields: this.fields,
        grok: this.grok,
        tests: this.tests,
      },
    );
    return { ...members, rules: [], grok: members.grok ?? { match: [] } };
  }

  private readonly grok: Check = (value, path) => {
    const hint = 'It looks like { "match": ["%{NAME:field}"], "patterns": { "NAME": "[a-z]+" } }.';
    if (!this.isObject(value, path, hint)) return undefined;
    if (value.match === undefined) this.problems.report(`${path}/match`, 'missing-key', 'It needs "match".', hint);
    const { match = [], patterns } = this.members<Grok>(value, path, {
      match: (list, listPath) => [this.literal(list, listPath) ?? []].flat(),
      patterns: (map, mapPath) =>
        this.isObject(map, mapPath, hint)
          ? Object.fromEntries(
              Object.entries(map).map(([name, text]) => [name, this.text(text, pointer(mapPath, name)) ?? '']),
            )
          : undefined,
    });
    return patterns ? { match, patterns } : { match };
  };

  private members<T>(input: Record<string, unknown>, path: string, checks: Record<keyof T, Check>): Partial<T> {
    const result: Partial<Record<keyof T, unknown>> = {};
    for (const [key, value] of Object.entries(input)) {
      if (value === undefined) continue;
      if (Object.hasOwn(checks, key)) {
        const checked = checks[key as keyof T](value, pointer(path, key));
        if (checked !== undefined) result[key as keyof T] = checked;
        continue;
      }
      const known = Object.keys(checks);
      const hint =
        didYouMean(key, known) ??
        didYouMean(KEYS_OF_OTHER_LEXERS.get(key) ?? key, known) ??
        `The keys here are ${known.join(', ')}.`;
      this.problems.report(pointer(path, key), 'unknown-key', `"${key}" is not a known key.`, hint);
    }
    return result as Partial<T>;
  }

  private wrongType(value: unknown, path: string, wanted: string, hint: string): undefined {
    this.problems.report(path, 'wrong-type', `This must be ${wanted}, but it is ${kindOf(value)}.`, hint);
  }

  private isObject(value: unknown, path: string, hint: string): value is Record<string, unknown> {
    if (!isRecord(value)) this.wrongType(value, path, 'an object', hint);
    return isRecord(value);
  }

  // YAML aliases and shared objects can make a grammar far larger than its text.
  private grow(path: string, size: number): void {
    this.place = path;
    this.size += size;
    this.budget.check('grammarBytes', this.size);
  }

  private readonly text: Check = (value, path) => {
    if (typeof value !== 'string') {
      const hint =
        value instanceof RegExp
          ? 'Pass its .source.'
          : 'Put it in quotes: bare YAML reads true, null, NULL, 12, [a-z] and {name} as other things.';
      return this.wrongType(value, path, 'text', hint);
    }
    this.grow(path, value.length + 1);
    if (!LONE_SURROGATE.test(value)) return value;
    const hint = 'Write the whole character.';
    return this.problems.report(path, 'lone-surrogate', 'This text holds half of a surrogate pair.', hint);
  };

  private readonly flag: Check = (value, path) =>
    typeof value === 'boolean'
      ? value
      : this.wrongType(value, path, 'true or false', 'Write true or false, without quotes.');

  private readonly definitions: Check = (value, path) => {
    if (!this.isObject(value, path, 'Map names to patterns: { "digit": "[0-9]" }.')) return undefined;
    const entries = Object.entries(value).map(([name, pattern]) => {
      if (!WHOLE_DEFINITION_NAME.test(name)) {
        const hint = 'Use ASCII letters, digits, _ and -, and start with a letter or _.';
        this.problems.report(pointer(path, name), 'invalid-name', `"${name}" cannot name a definition.`, hint);
      }
      return [name, this.text(pattern, pointer(path, name)) ?? '[]'];
    });
    return Object.fromEntries(entries);
  };

  private readonly modes: Check = (value, path) => {
    if (!this.isObject(value, path, 'Map the names of modes to lists of rules.')) return undefined;
    if (Object.hasOwn(value, MAIN_MODE)) {
      const hint = 'Move these rules to "rules", or rename the mode.';
      this.problems.report(pointer(path, MAIN_MODE), 'invalid-name', 'The mode "main" is the list "rules".', hint);
    }
    const entries = Object.entries(value).filter(([name]) => name !== MAIN_MODE);
    return Object.fromEntries(entries.map(([name, rules]) => [name, this.ruleList(rules, pointer(path, name)) ?? []]));
  };

  private readonly fields: Check = (value, path) => {
    if (!this.isObject(value, path, FIELDS_HINT)) return undefined;
    this.budget.check('rules', Object.keys(value).length);
    const type = this.oneOf(FIELD_TYPES, 'field type');
    const entries = Object.entries(value).map(([name, field]) => {
      const fieldPath = pointer(path, name);
      this.text(name, fieldPath);
      if (typeof field === 'string') return [name, type(field, fieldPath) ?? {}];
      if (!this.isObject(field, fieldPath, FIELDS_HINT)) return [name, {}];
      const members = this.members<Field>(field, fieldPath, {
        type,
        format: this.oneOf(TIME_FORMATS, 'time format'),
        list: this.flag,
        escapes: this.oneOf(ESCAPE_STYLES, 'style of escapes'),
        names: this.text,
        event: this.flag,
        as: this.text,
        timezone: this.text,
        default: this.text,
        constant: this.flag,
        rest: this.flag,
        wraps: this.flag,
        header: this.flag,
      });
      return [name, members];
    });
    return Object.fromEntries(entries);
  };

  private readonly tests: Check = (value, path) => {
    if (!Array.isArray(value)) return this.wrongType(value, path, 'a list of tests', TEST_HINT);
    const isToken = (token: unknown): boolean =>
      Array.isArray(token) && token.length === 2 && token.every((part) => typeof part === 'string');
    return value.flatMap((test, index) => {
      const testPath = pointer(path, index);
      if (!this.isObject(test, testPath, TEST_HINT)) return [];
      if (test.text === undefined || (test.tokens ?? test.data) === undefined)
        this.problems.report(testPath, 'missing-key', 'A test needs "text", and "tokens" or "data".', TEST_HINT);
      return this.members<GrammarTest>(test, testPath, {
        text: this.text,
        tokens: (tokens, place) =>
          Array.isArray(tokens) && tokens.every(isToken)
            ? this.constant(tokens, place, 0)
            : this.wrongType(tokens, place, 'a list of [type, text], both in quotes', TEST_HINT),
        data: (data, place) => (this.isObject(data, place, TEST_HINT) ? this.constant(data, place, 0) : undefined),
      });
    });
  };

  private readonly indentation: Check = (value, path) => {
    const hint = 'It looks like { "indent": "INDENT", "dedent": "DEDENT", "newline": "NEWLINE" }.';
    if (!this.isObject(value, path, hint)) return undefined;
    const members = this.members<Indentation>(value, path, {
      indent: this.typeName,
      dedent: this.typeName,
      newline: this.typeName,
      blank: this.typeName,
      comments: this.typeNames,
      tabWidth: (width, widthPath) =>
        Number.isInteger(width) && Number(width) >= 1 && Number(width) <= WIDEST_TAB
          ? width
          : this.wrongType(width, widthPath, `a whole number from 1 to ${WIDEST_TAB}`, 'Leave it out for 8.'),
    });
    const required = ['indent', 'dedent', 'newline'] as const;
    for (const key of required)
      if (value[key] === undefined) this.problems.report(pointer(path, key), 'missing-key', `It needs "${key}".`, hint);
    return required.every((key) => members[key] !== undefined) ? members : undefined;
  };

  private readonly message: Check = (value, path) =>
    value === ''
      ? this.problems.report(path, 'empty-message', 'This message is empty.', 'Say what is wrong with the text.')
      : this.text(value, path);

  private readonly ruleList: Check = (value, path) => {
    if (!Array.isArray(value)) return this.wrongType(value, path, 'a list of rules', RULE_HINT);
    if (value.length === 0) this.problems.report(path, 'no-rules', 'This list needs at least one rule.', RULE_HINT);
    this.place = path;
    this.rules += value.length;
    this.budget.check('rules', this.rules);
    return Array.from(value, (rule, index) => this.rule(rule, pointer(path, index)));
  };

  private rule(input: unknown, path: string): Rule | Include {
    if (!this.isObject(input, path, RULE_HINT)) return { type: '' };
    if (input.include !== undefined) {
      const { include, ...rest } = this.members<Include>(input, path, { include: this.text, next: this.text });
      return include === undefined ? { type: '' } : { include, ...rest };
    }
    const members = this.members<Rule>(input, path, {
      type: this.typeName,
      pattern: this.text,
      literal: this.literal,
      skip: this.flag,
      more: this.flag,
      channel: this.channel,
      ignoreCase: this.flag,
      except: this.text,
      trailing: this.text,
      until: this.text,
      semantics: this.oneOf(SEMANTICS, 'semantics'),
      push: this.modeNames,
      pop: this.pops,
      next: this.text,
      value: (value, valuePath) => this.constant(value, valuePath, 0),
      convert: this.oneOf(CONVERSIONS, 'conversion'),
      variable: this.flag,
      check: this.oneOf(CHECKS, 'check'),
      warn: this.message,
    });
    if (input.type === undefined) this.problems.report(path, 'missing-key', 'This rule needs a "type".', RULE_HINT);
    if (input.pattern === undefined && input.literal === undefined) {
      this.problems.report(path, 'missing-key', 'This rule needs a "pattern" or a "literal".', RULE_HINT);
    }
    const has = (key: keyof Rule): boolean => members[key] !== undefined && (key === 'value' || members[key] !== false);
    for (const [key, rivals] of RIVALS) {
      const hint = key === 'more' ? 'Put that on the rule that ends the token.' : 'Keep one.';
      for (const rival of has(key) ? rivals.filter(has) : [])
        this.problems.report(path, 'conflicting-keys', `A rule cannot have "${key}" and "${rival}".`, hint);
    }
    return { ...members, type: members.type ?? '' };
  }

  private readonly channel: Check = (value, path) =>
    typeof value === 'string' && !/^[^,\s]+$/.test(value)
      ? this.problems.report(path, 'invalid-name', `"${value}" cannot name a channel.`, 'Use a word without a comma.')
      : this.text(value, path);

  private readonly modeNames: Check = (value, path) => {
    if (!Array.isArray(value)) return this.text(value, path);
    if (value.length === 0) this.problems.report(path, 'no-modes', 'This list is empty.', 'List at least one mode.');
    return value.flatMap((name, index) => this.text(name, pointer(path, index)) ?? []);
  };

  private readonly pops: Check = (value, path) =>
    typeof value === 'boolean' || (Number.isInteger(value) && Number(value) >= 1 && Number(value) <= MOST_POPS)
      ? value
      : this.wrongType(value, path, `true, false or a count from 1 to ${MOST_POPS}`, 'Write it without quotes.');

  private readonly typeName: Check = (value, path) => {
    if (typeof value !== 'string' || (value !== '' && !value.startsWith('@'))) return this.text(value, path);
    const message = 'A type cannot be empty or start with @.';
    return this.problems.report(path, 'invalid-type', message, 'Names with @ are kept for built-in types like @error.');
  };

  private readonly typeNames: Check = (list, path) =>
    [list].flat().flatMap((type, index) => this.typeName(type, pointer(path, index)) ?? []);

  private readonly literal: Check = (value, path) => {
    this.place = path;
    this.literals += Array.isArray(value) ? value.length : 1;
    this.budget.check('literals', this.literals);
    if (!Array.isArray(value)) return this.text(value, path);
    if (value.length === 0) this.problems.report(path, 'no-literals', 'This list is empty.', 'List at least one text.');
    return Array.from(value, (text, index) => this.text(text, pointer(path, index)) ?? '');
  };

  private oneOf(names: readonly string[], subject: string): Check {
    return (value, path) => {
      if (names.some((name) => name === value)) return value;
      if (this.text(value, path) === undefined) return undefined;
      const hint = didYouMean(String(value), names) ?? `Use one of ${names.join(', ')}.`;
      return this.problems.report(
        path,
        `unknown-${subject.replaceAll(' ', '-')}`,
        `"${value}" is not a ${subject}.`,
        hint,
      );
    };
  }

  /** Objects come back with sorted keys: grammars with one ID must give the same tokens to the byte. */
  private constant(value: unknown, path: string, depth: number): unknown {
    this.grow(path, 1);
    this.budget.check('nesting', depth);
    if (value === null || typeof value === 'boolean') return value;
    if (typeof value === 'string') return this.text(value, path);
    if (typeof value === 'number') {
      if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value + 0;
      const message = 'This number is too large to be kept exactly, or is not finite.';
      return this.problems.report(path, 'inexact-number', message, 'Put it in quotes.');
    }
    const inner = (item: unknown, key: string | number): unknown => this.constant(item, pointer(path, key), depth + 1);
    if (Array.isArray(value)) return Array.from(value, inner);
    if (isRecord(value) && Object.prototype.toString.call(value) === '[object Object]') {
      const keys = Object.keys(value).sort();
      return Object.fromEntries(keys.map((key) => [key, inner(value[key], key)]));
    }
    return this.wrongType(value, path, 'a JSON value', 'Use text, a number, true, false, null, a list or an object.');
  }
}
