// Joins a grammar with the one that it extends. The result needs that no more: it is what gets the ID and is stored,
// so neither a later release nor a moved name can change its tokens.
import { RETIRED, SOURCES } from '#builtin-sources';
import type { Warning } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import { type Grammar, type Include, MAIN_MODE, pointer, type Rule } from './grammar.js';
import type { ProblemList } from './problem-list.js';

export interface Inheritance {
  grammar: Grammar;
  warnings: Warning[];
  /** Whether a JSON pointer leads into what the built-in has brought. */
  isInherited(path: string): boolean;
}

/** What the built-ins call the mode that has the end of a line. */
const LAST_MODES = ['extra', 'message'];
const MOST_DEPTH = 8;

type RuleList = readonly (Rule | Include)[];

/** `given` is what `extends` names, if that is no built-in. Without it, the error's details have the name as `extends`. */
export function inherit(
  { extends: name = '', without = [], ...own }: Grammar,
  problems: ProblemList,
  given?: Grammar,
): Inheritance {
  const found = given ?? (Object.hasOwn(SOURCES, name) ? SOURCES[name] : undefined);
  // Any other mistakes would only follow from these.
  if (!found) {
    const names = Object.keys(SOURCES);
    const others = 'A request may also name a stored or mounted grammar, and a file another file.';
    const hint = didYouMean(name, names) ?? `Use one of ${names.join(', ')}. ${others}`;
    const message = `There is no built-in "${name}".`;
    problems.report('/extends', 'unknown-builtin', message, hint);
    throw problems.asError({ extends: name });
  }
  if (found.grok) {
    problems.report(
      '/extends',
      'conflicting-keys',
      `"${name}" is grok, and has no rules to extend.`,
      'List both for records.',
    );
    throw problems.asError();
  }
  const raw = { ...found, rules: found.rules ?? [] };
  const base = raw.extends === undefined ? raw : inherit(raw, problems).grammar;
  const ownModes = new Map(Object.entries(own.modes ?? {}));
  const joined = (first: RuleList, inherited: RuleList): RuleList => [
    ...first,
    ...inherited
      .filter((rule) => 'include' in rule || !without.includes(rule.type))
      .map((rule) =>
        'include' in rule || own.ignoreCase === base.ignoreCase
          ? rule
          : { ...rule, ignoreCase: rule.ignoreCase ?? base.ignoreCase ?? false },
      ),
  ];
  const modes = Object.entries(base.modes ?? {}).map(([mode, rules]) => [
    mode,
    joined(ownModes.get(mode) ?? [], rules),
  ]);
  const grammar: Grammar = {
    ...own,
    definitions: (own.definitions ?? base.definitions) && {
      ...retiredDefinitions(own, (!given && Object.hasOwn(RETIRED, name) && RETIRED[name]) || {}),
      ...base.definitions,
      ...own.definitions,
    },
    rules: joined(own.rules, base.rules),
    modes: (own.modes ?? base.modes) && { ...own.modes, ...Object.fromEntries(modes) },
    fields: (own.fields ?? base.fields) && { ...base.fields, ...own.fields },
    indentation: own.indentation ?? base.indentation,
    when: own.when ?? base.when,
    dfa: own.dfa ?? base.dfa,
  };
  if (without.length > 0) dropEmptyModes(grammar);
  checkWithout(without, base, grammar, problems);

  const ownPaths = new Set([
    ...own.rules.map((_, index) => pointer('/rules', index)),
    ...[...ownModes].flatMap(([mode, rules]) => {
      const path = pointer('/modes', mode);
      return [path, ...rules.map((_, index) => pointer(path, index))];
    }),
    ...Object.keys(own.definitions ?? {}).map((key) => pointer('/definitions', key)),
    ...Object.keys(own.fields ?? {}).map((key) => pointer('/fields', key)),
  ]);
  const isInherited = (path: string): boolean => {
    const item = /^\/(modes\/[^/]*\/\d+|(rules|modes|definitions|fields)\/[^/]*)/.exec(path)?.[0];
    return item !== undefined && !ownPaths.has(item);
  };
  return {
    grammar,
    warnings: [...replacedDefinitions(own, base, name), ...strandedRules(own, base, name)],
    isInherited,
  };
}

/** Unless a rule still names them. */
function dropEmptyModes(grammar: Grammar): void {
  const modes = Object.entries(grammar.modes ?? {});
  const items = [grammar.rules, ...modes.map(([, rules]) => rules)].flat();
  const named = new Set(items.flatMap((item) => [item.next, 'include' in item ? item.include : item.push].flat()));
  grammar.modes &&= Object.fromEntries(modes.filter(([mode, rules]) => rules.length > 0 || named.has(mode)));
}

function checkWithout(without: readonly string[], base: Grammar, joined: Grammar, problems: ProblemList): void {
  const rules = [base.rules, ...Object.values(base.modes ?? {})].flat();
  const types = new Set(rules.flatMap((rule) => ('include' in rule ? [] : rule.type)));
  for (const [index, type] of without.entries()) {
    if (types.has(type)) continue;
    const hint = didYouMean(type, types) ?? `The types are ${[...types].join(', ')}.`;
    problems.report(pointer('/without', index), 'undefined-type', `No inherited rule has the type "${type}".`, hint);
  }
  for (const [mode, list] of Object.entries({ [MAIN_MODE]: joined.rules, ...joined.modes }))
    if (without.length > 0 && list.length === 0)
      problems.report(
        '/without',
        'no-rules',
        `This leaves the mode "${mode}" without a rule.`,
        'Add one of your own there.',
      );
}

/** Those that the grammar uses, so that it still compiles when its built-in has dropped one. */
function retiredDefinitions(own: Grammar, retired: Record<string, string>): Record<string, string> {
  const used = new Map<string, string>();
  const texts = [JSON.stringify(own)];
  for (const text of texts) {
    for (const [, name] of text.matchAll(/\{([\w-]+)\}/g)) {
      if (!Object.hasOwn(retired, name) || used.has(name)) continue;
      used.set(name, retired[name]);
      texts.push(retired[name]);
    }
  }
  return Object.fromEntries(used);
}

/**
 * A format with a mode for each field leaves `main` with a line's first token. A rule there that is not written for the
 * start of a line was meant for some later place, where it is never tried.
 */
function strandedRules(own: Grammar, base: Grammar, builtin: string): Warning[] {
  const definitions = { ...base.definitions, ...own.definitions };
  const isAnchored = (pattern = '', depth = 0): boolean => {
    const [, name] = /^(?:\(\?x\)\s*|\((?:\?<\w+>|\?:)?)*(?:\^|\{([\w-]+)\})/.exec(pattern) ?? ['', ''];
    return (
      name === undefined ||
      (depth < MOST_DEPTH && Object.hasOwn(definitions, name) && isAnchored(definitions[name], depth + 1))
    );
  };
  const modes = Object.keys(base.modes ?? {});
  const isIncluded = Object.values(base.modes ?? {}).some((rules) =>
    rules.some((rule) => 'include' in rule && rule.include === MAIN_MODE),
  );
  const isFormat =
    base.fields !== undefined && !isIncluded && base.rules.some((rule) => 'next' in rule && rule.next !== MAIN_MODE);
  const last = LAST_MODES.find((mode) => modes.includes(mode));
  const where = last ? `for the rest of a line, put it under "modes" in "${last}"` : 'put it under "modes"';
  return own.rules.flatMap((rule, index) =>
    !isFormat || 'include' in rule || isAnchored(rule.pattern)
      ? []
      : {
          code: 'rule-out-of-reach',
          message: `${builtin} tries "rules" only where a line starts. If that is meant, begin the pattern with ^; otherwise ${where}. Its modes are ${modes.join(', ')}.`,
          path: pointer('/rules', index),
        },
  );
}

function replacedDefinitions(own: Grammar, { definitions: inherited = {} }: Grammar, builtin: string): Warning[] {
  return Object.entries(own.definitions ?? {})
    .filter(([name, pattern]) => Object.hasOwn(inherited, name) && inherited[name] !== pattern)
    .map(([name]) => ({
      code: 'definition-replaced',
      message: `"${name}" replaces a definition of ${builtin}, whose rules change with it. If that is not meant, rename it.`,
      path: pointer('/definitions', name),
    }));
}
