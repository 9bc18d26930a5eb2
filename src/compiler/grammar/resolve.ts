import type { Budget } from '../../common/limits.js';
import { didYouMean } from '../../common/suggest.js';
import { GROK_RULES, type GrokSearch, readGrok } from '../grok/search.js';
import type { Variant } from '../regex/look-ahead.js';
import { literals, type Tree } from '../regex/tree.js';
import { type Closer, readCloser } from './closer.js';
import { type Inheritance, inherit } from './extends.js';
import { checkFields, fieldsWithoutGroup } from './fields.js';
import {
  changesMode,
  type Field,
  fieldsOf,
  type Grammar,
  type Include,
  literalsOf,
  MAIN_MODE,
  OBJECT_RULES,
  pointer,
  pushesOf,
  type Rule,
} from './grammar.js';
import { checkIndentation } from './indentation.js';
import { isLazy } from './lazy-rule.js';
import { PatternReader } from './patterns.js';
import { ProblemList } from './problem-list.js';
import { validateGrammar } from './validate.js';

export interface ResolvedRule extends Variant {
  path: string;
  source: Rule;
  except?: Tree;
  trailing?: Tree;
  closer?: Closer;
  /** For a later variant, and for a rule that an include has given a `next`: what stands for the rule as it is written. */
  origin?: ResolvedRule;
}

export interface ResolvedMode {
  name: string;
  path: string;
  /** In order of priority, with includes spelled out. */
  rules: ResolvedRule[];
}

/** A grammar without mistakes: its patterns are trees and its names all refer to something. */
export interface ResolvedGrammar {
  source: Grammar;
  /** `main`, then the others by name, so that the order of keys in the source makes no difference. */
  modes: ResolvedMode[];
  /** Each rule once, in the order of `modes`; then those that includes have changed. */
  rules: ResolvedRule[];
  unusedDefinitions: string[];
  /** How the groups go into a record's `data`. */
  fields: Map<string, Field>;
  /** What is searched for in the tokens of the first rule. */
  grok?: GrokSearch;
  /** If it extends a built-in, which `source` then has spelled out. */
  inheritance?: Inheritance;
}

interface DeclaredMode {
  path: string;
  items: (ResolvedRule | (Include & { path: string }))[];
}

/** Throws a GrammarError with every mistake that the input has. */
export function resolveGrammar(input: unknown, budget: Budget, base?: Grammar): ResolvedGrammar {
  const problems = new ProblemList();
  const own = validateGrammar(input, problems, budget);
  const inheritance = own.extends === undefined ? undefined : inherit(own, problems, base);
  // The whole must keep to the limits too, as it will be read again from a store.
  const source = inheritance ? validateGrammar(inheritance.grammar, new ProblemList(), budget) : own;
  if (inheritance) problems.blame(inheritance.isInherited, '/extends');
  const grok = source.grok && readGrok(source.grok, problems, budget);
  const patterns = new PatternReader(source.definitions ?? {}, problems, budget);
  const otherModes = Object.entries(source.modes ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  const lists = new Map([
    [MAIN_MODE, grok ? GROK_RULES : source.when === undefined ? source.rules : OBJECT_RULES],
    ...otherModes,
  ]);

  const checkModeName = (name: string | undefined, path: string): void => {
    if (name === undefined || lists.has(name)) return;
    const hint = didYouMean(name, lists.keys()) ?? 'Add it to "modes".';
    problems.report(path, 'undefined-mode', `There is no mode "${name}".`, hint);
  };
  const declared = new Map<string, DeclaredMode>();
  for (const [name, list] of lists) {
    const modePath = name === MAIN_MODE ? '/rules' : pointer('/modes', name);
    const items = list.flatMap((item, index): DeclaredMode['items'] => {
      const path = pointer(modePath, index);
      if ('include' in item) {
        checkModeName(item.include, `${path}/include`);
        checkModeName(item.next, `${path}/next`);
        return [{ ...item, path }];
      }
      for (const [at, mode] of pushesOf(item).entries())
        checkModeName(mode, Array.isArray(item.push) ? `${path}/push/${at}` : `${path}/push`);
      checkModeName(item.next, `${path}/next`);
      return resolveRule(item, path, item.ignoreCase ?? source.ignoreCase ?? false, patterns, problems);
    });
    declared.set(name, { path: modePath, items });
  }
  const unusedDefinitions = patterns.readUnusedDefinitions();
  const modes = expandIncludes(declared, problems, budget);
  problems.throwIfAny();
  const written = [...declared.values()].flatMap(({ items }) => items.filter((item) => 'pattern' in item));
  const rules = [...new Set([...written, ...modes.flatMap((mode) => mode.rules)])];
  // Only now: a pattern with a mistake has lost its groups.
  for (const rule of rules) {
    const { until, ignoreCase = source.ignoreCase ?? false } = rule.source;
    if (until === undefined) continue;
    rule.closer = { parts: readCloser(until, rule.pattern.groups, `${rule.path}/until`, problems), ignoreCase };
  }
  if (source.indentation)
    checkIndentation(source.indentation, new Set(rules.map((rule) => rule.source.type)), problems);
  const groups = new Set(grok?.names ?? rules.flatMap(({ pattern }) => pattern.groups));
  if (own.without && source.fields) {
    // An inherited field goes with the last rule that had its group.
    const gone = fieldsWithoutGroup(source, groups);
    const kept = Object.entries(source.fields).filter(
      ([name]) => !gone.has(name) || Object.hasOwn(own.fields ?? {}, name),
    );
    source.fields = Object.fromEntries(kept);
  }
  checkFields(source, groups, problems);
  problems.throwIfAny();
  const fields = new Map([...(grok?.fields ?? []), ...fieldsOf(source)]);
  return { source, modes, rules, unusedDefinitions, fields, grok, inheritance };
}

function resolveRule(
  source: Rule,
  path: string,
  ignoreCase: boolean,
  patterns: PatternReader,
  problems: ProblemList,
): ResolvedRule[] {
  const read = (key: 'pattern' | 'except' | 'trailing'): Tree | undefined => {
    const text = source[key];
    return text === undefined ? undefined : patterns.read(text, pointer(path, key), ignoreCase);
  };
  const variants =
    source.pattern !== undefined && (source.trailing ?? source.semantics) === undefined
      ? patterns.readVariants(source.pattern, pointer(path, 'pattern'), ignoreCase)
      : [{ pattern: read('pattern') ?? literals(literalsOf(source), ignoreCase) }];
  const rule: ResolvedRule = { path, source, ...variants[0], except: read('except'), trailing: read('trailing') };
  if (rule.except && (rule.trailing ?? rule.looks) && isLazy(rule)) {
    const message = `A rule with a lazy quantifier cannot have both "except" and ${rule.looks ? 'such a look-ahead' : '"trailing"'}.`;
    const hint = 'Replace the lazy quantifier by a class that leaves out the closing text.';
    problems.report(path, 'lazy-except', message, hint);
  }
  return [rule, ...variants.slice(1).map((variant) => ({ ...rule, ...variant, origin: rule }))];
}

function expandIncludes(declared: Map<string, DeclaredMode>, problems: ProblemList, budget: Budget): ResolvedMode[] {
  const expanded = new Map<string, ResolvedRule[]>();
  const expanding: string[] = [];
  const derived = new Map<ResolvedRule, Map<string, ResolvedRule>>();
  const withNext = (rule: ResolvedRule, next?: string): ResolvedRule => {
    const { source, origin = rule } = rule;
    if (next === undefined || changesMode(source)) return rule;
    const byNext = derived.get(rule) ?? new Map<string, ResolvedRule>();
    const made = byNext.get(next) ?? { ...rule, source: { ...source, next }, origin };
    derived.set(rule, byNext.set(next, made));
    return made;
  };
  const expand = (name: string): ResolvedRule[] => {
    const known = expanded.get(name);
    if (known) return known;
    // A rule that comes in a second time could never win.
    const rules = new Set<ResolvedRule>();
    budget.check('nesting', expanding.push(name));
    for (const item of declared.get(name)?.items ?? []) {
      budget.blame = () => item.path;
      if ('pattern' in item) rules.add(item);
      else if (expanding.includes(item.include)) {
        const cycle = [...expanding.slice(expanding.indexOf(item.include)), item.include].join(' → ');
        const hint = 'Move the shared rules to a mode of their own.';
        problems.report(`${item.path}/include`, 'include-cycle', `Modes include themselves: ${cycle}.`, hint);
      } else {
        const included = expand(item.include);
        budget.spend(included.length * 32);
        for (const rule of included) rules.add(withNext(rule, item.next));
      }
    }
    expanding.pop();
    const list = [...rules];
    expanded.set(name, list);
    return list;
  };
  return [...declared].map(([name, { path }]) => ({ name, path, rules: expand(name) }));
}
