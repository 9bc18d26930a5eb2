// A search finds a type's rules anywhere in a text, also inside other tokens: an address in a URL or a quoted string.
// It is a grammar too, with one mode for each type of each of the first grammar's modes.
import type { CompiledGrammar } from '../../compiler/compile.js';
import {
  type Grammar,
  type Include,
  MAIN_MODE,
  type Rule,
  SECRET_GROUP,
  SECRET_VALUE_GROUP,
} from '../../compiler/grammar/grammar.js';

/** Their types can be masked beside any grammar. Where two mask the same text, the earlier type gives the label. */
export const MASKING_BUILTINS = ['secrets', 'personal'];
/** The name under which their search is built with the package. */
export const BUILTIN_SEARCH = 'mask-search';
export const KEY_LABEL = 'MASKED';

const NO_RULES: Rule[] = [{ type: 'nothing', pattern: '[]' }];

/** A built-in's mode whose name starts with this counts only in the record after the one that has named it in `next`. */
export const BRIEF_MODE = 'nextRecord';

export function searchModeName(mode: number | typeof BRIEF_MODE, type: string): string {
  return `${mode} ${type}`;
}

/** Undefined if these types have no rules. */
export function searchGrammarFor(grammar: CompiledGrammar, types: string[]): Grammar | undefined {
  const modes = searchModes(grammar, types, false);
  const { definitions, ignoreCase, dfa } = grammar.source;
  return modes.length === 0
    ? undefined
    : { definitions, ignoreCase, dfa, rules: NO_RULES, modes: Object.fromEntries(modes) };
}

/** For all types of these grammars. Here `next` is kept: it says that a secret goes on in the following records. */
export function builtinSearchGrammar(grammars: CompiledGrammar[]): Grammar {
  const definitions: Record<string, string> = {};
  for (const [name, pattern] of grammars.flatMap(({ source }) => Object.entries(source.definitions ?? {}))) {
    if ((definitions[name] ?? pattern) !== pattern)
      throw new Error(`The masking built-ins define "${name}" differently.`);
    definitions[name] = pattern;
  }
  const modes = grammars.flatMap((grammar) => searchModes(grammar, grammar.types, true));
  return { definitions, rules: NO_RULES, modes: Object.fromEntries(modes) };
}

/** Finds the values of these keys. */
export function keySearchGrammar(keys: string[]): Grammar {
  const names = `(?i:${keys.map((key) => key.replace(/[ -/:-@[-^`{-~]/g, '\\$&')).join('|')})`;
  const pattern = `(?<![\\w-])(-{1,2}|set)?${names}=(?<${SECRET_VALUE_GROUP}>[^ \\t\\r\\n])`;
  return { rules: NO_RULES, modes: { [searchModeName(0, KEY_LABEL)]: [{ type: KEY_LABEL, pattern }] } };
}

export function isWrittenForSearch({ kinds }: CompiledGrammar): boolean {
  return kinds.some(({ groups }) => groups.includes(SECRET_GROUP) || groups.includes(SECRET_VALUE_GROUP));
}

/** Whether the rules of these types may match an escape on purpose. */
export function spellsEscapes(grammar: CompiledGrammar, types: string[]): boolean {
  const { modes = {}, definitions = {} } = searchGrammarFor(grammar, types) ?? {};
  const patterns = Object.values(modes).flatMap((rules) => rules.map((rule) => JSON.stringify(rule)));
  const used = new Set<string>();
  for (const pattern of patterns) {
    for (const [, name] of pattern.matchAll(/\{([\w-]+)\}/g))
      if (Object.hasOwn(definitions, name) && used.size < used.add(name).size)
        patterns.push(JSON.stringify(definitions[name]));
  }
  // As JSON, a pattern's own backslash is four.
  return patterns.some((pattern) => /\\{4}|#0|%0/.test(pattern));
}

function searchModes(
  { source, modeNames }: CompiledGrammar,
  types: string[],
  hasCutSecrets: boolean,
): [string, Rule[]][] {
  const nameOf = (mode: string, type: string): string =>
    searchModeName(hasCutSecrets && mode.startsWith(BRIEF_MODE) ? BRIEF_MODE : modeNames.indexOf(mode), type);
  const everywhere = new Set(rulesOf(source, MAIN_MODE));
  const modes = new Map<string, Rule[]>();
  for (const mode of modeNames) {
    for (const rule of rulesOf(source, mode)) {
      if (rule.more || !types.includes(rule.type) || (mode !== MAIN_MODE && everywhere.has(rule))) continue;
      const { type, pattern, literal, ignoreCase, except, trailing, until, semantics, check } = rule;
      const next = hasCutSecrets
        ? rule.next && (rule.next === MAIN_MODE ? MAIN_MODE : nameOf(rule.next, type))
        : undefined;
      const list = modes.get(nameOf(mode, type)) ?? [];
      list.push({ type, pattern, literal, ignoreCase, except, trailing, until, semantics, check, next });
      modes.set(nameOf(mode, type), list);
    }
  }
  return [...modes];
}

function rulesOf(source: Grammar, mode: string): Rule[] {
  const names = new Set([mode]);
  const rules: Rule[] = [];
  for (const name of names) {
    const items: readonly (Rule | Include)[] = name === MAIN_MODE ? source.rules : (source.modes?.[name] ?? []);
    for (const item of items) {
      if ('include' in item) names.add(item.include);
      else rules.push(item);
    }
  }
  return rules;
}
