// Makes one set of tables for a list of grammars. Its automaton is lazy, and has a rule for each: how a line must open for
// that grammar to read it without a warning. Entry i has the rules from the i-th on.
import { AUTO, SOURCES } from '#builtin-sources';
import { FORMAT, SUBJECT } from '../../common/kernel-border.js';
import { Budget, type Limits } from '../../common/limits.js';
import { encodeUtf8 } from '../../common/utf8.js';
import { wordsIn } from '../../common/words.js';
import { buildNfaStage } from '../../compiler/automata/build.js';
import { type CompiledGrammar, compileNfaStage } from '../../compiler/compile.js';
import { grammarId } from '../../compiler/grammar/canonical.js';
import { withTarget } from '../../compiler/grammar/fields.js';
import { type Field, fieldsOf, type Grammar, MAIN_MODE } from '../../compiler/grammar/grammar.js';
import { assignKinds, plainKind } from '../../compiler/grammar/kinds.js';
import { type ResolvedGrammar, type ResolvedRule, resolveGrammar } from '../../compiler/grammar/resolve.js';
import { ANY } from '../../compiler/regex/code-point-set.js';
import { characterSet, choice, sequence, type Tree, withRepeats } from '../../compiler/regex/tree.js';
import { addFields, type FieldSet, fieldSetOf } from '../../compiler/tables/field-records.js';
import type { Image } from '../../compiler/tables/image-builder.js';
import * as layout from '../../compiler/tables/layout.js';
import { matcherCompiler } from '../conditions/matcher.js';
import { type FieldOwner, levelNumbers } from '../conditions/own-values.js';
import { ProgramWriter } from '../conditions/program.js';
import type { ListItem } from './lists.js';

interface Member {
  name: string;
  isBuiltin: boolean;
  grammar: ResolvedGrammar;
  fields: FieldSet;
}

/** No group can have these names. They hold the message of a JSON record, and one that is still spelled out. */
const MESSAGE_FIELDS = new Map<string, Field>([
  ['message', {}],
  [' text', { as: 'message', event: true, wraps: true }],
  [' spelled', { as: 'message', event: true, wraps: true, escapes: 'backslash' }],
]);
const CACHE_BYTES = 4 * 1024 * 1024;

/** The result's formats lack the grammars that are no built-ins. */
export function compileList(items: ListItem[], limits?: Limits): CompiledGrammar {
  const budget = new Budget(limits);
  const members = items.map((item) => memberOf(item, budget));
  const innerHeader = resolveGrammar({ rules: [{ type: 'HEADER', pattern: AUTO.innerHeader }] }, budget);
  const rules = members.map(
    (member, index): ResolvedRule => ({
      path: '',
      source: { type: `${index}` },
      pattern: openingOf(isGeneral(member) ? innerHeader : member.grammar),
    }),
  );
  const source: Grammar = { dfa: 'lazy', rules: [] };
  const stage = buildNfaStage(
    { source, rules, modes: [{ name: MAIN_MODE, path: '', rules }], unusedDefinitions: [], fields: new Map() },
    budget,
  );
  const [firsts] = stage.nfa.entries;
  for (let from = 1; from < firsts.length; from++) stage.nfa.entries.push(firsts.slice(from));

  const owner = fieldsOfAll(members);
  const compiled = compileNfaStage(stage, {
    cacheBytes: CACHE_BYTES,
    extend: (image) => addFormats(image, members, owner, budget.limits),
  });
  const objectFormats = members.filter(({ grammar }) => grammar.source.when !== undefined);
  const textPaths = objectFormats.flatMap(({ fields: { declared } }) =>
    [...declared].flatMap(([name, field]) => (withTarget(field, declared).event ? name : [])),
  );
  const literal = members.flatMap(({ name, isBuiltin, grammar }) => [name, `${isBuiltin}`, grammarId(grammar.source)]);
  return {
    ...compiled,
    id: grammarId({ rules: [{ type: 'list', literal }] }),
    source: owner.source,
    lazy: { ...compiled.lazy, isGrok: owner.lazy.isGrok },
    kinds: [{ ...plainKind(0), groups: owner.kinds[0].groups }],
    types: [...new Set(members.flatMap(({ grammar }) => assignKinds(grammar).types))],
    warnings: [],
    list: {
      formats: members.map(({ name }) => ({ name })),
      textPaths: objectFormats.length > 0 ? [...new Set(textPaths)] : undefined,
      hasHeaders: members.some(({ fields }) => [...fields.declared.values()].some(({ header }) => header)),
      hasAuto: members.some(isGeneral),
    },
  };
}

function isGeneral({ name, isBuiltin }: Member): boolean {
  return isBuiltin && name === AUTO.formats.at(-1);
}

/** A built-in gains the common names and types, after its own so that those keep their places. */
function memberOf({ name, source }: ListItem, budget: Budget): Member {
  const grammar = resolveGrammar(source ?? SOURCES[name], budget);
  const { kinds } = assignKinds(grammar);
  const own = fieldSetOf(grammar, kinds);
  const takesAnyName = grammar.source.when !== undefined || [...own.declared.values()].some(({ names }) => names);
  const common = source ? [] : [...fieldsOf({ rules: [], fields: AUTO.fields })];
  const gained = common.filter(
    ([field, { as }]) => takesAnyName || (own.names.includes(field) && (!as || field === 'severity')),
  );
  const declared = new Map(own.declared);
  const targets = new Set([...own.declared, ...gained].map(([, { as }]) => as));
  for (const [field, given] of [...gained, ...common.filter(([field]) => targets.has(field))])
    if (!declared.get(field)?.as) declared.set(field, { ...declared.get(field), ...given });
  if (grammar.source.when !== undefined && targets.has('message'))
    declared.set('message', { event: true, ...declared.get('message') });
  const names = [...new Set([...own.names, ...declared.keys()])];

  const groups = grammar.source.when === undefined ? kinds.flatMap((kind) => kind.groups) : names;
  const numbers = levelNumbers({ source: grammar.source, lazy: NOT_LAZY, kinds: [{ groups }] }).map(
    (number) => number.name,
  );
  const flagsOf = (field: string): number =>
    own.flagsOf(field) |
    (numbers.includes(declared.get(field)?.as ?? field) || (!source && takesAnyName) ? 0 : layout.IS_NO_LEVEL) |
    (!source && takesAnyName && !kinds.some((kind) => kind.groups.includes(field)) ? layout.IS_OPTIONAL : 0);
  return { name, isBuiltin: !source, grammar, fields: { ...own, names, declared, flagsOf } };
}

const NOT_LAZY = { tokens: false, groups: false, isGrok: false };

/** To a condition, the list is one grammar with the fields of all. */
function fieldsOfAll(members: Member[]): FieldOwner {
  const groups = members.flatMap(({ fields: { names, declared } }) =>
    names.flatMap((name) => (declared.get(name)?.as ? [] : name)),
  );
  const declared = members.flatMap(({ fields }) =>
    [...fields.declared].filter(([, { as, list, names, type }]) => !as && (list || names || type === 'level')),
  );
  const isGrok = members.some(({ fields }) => fields.isNested);
  return {
    source: { rules: [], fields: Object.fromEntries(declared) },
    lazy: { ...NOT_LAZY, isGrok },
    kinds: [{ groups: [...new Set(groups)] }],
  };
}

/** It may match more than the grammar reads, but never less. */
function openingOf({ modes: [main], grok, source }: ResolvedGrammar): Tree {
  if (grok) return characterSet(ANY);
  const rules = source.when === undefined ? main.rules.filter((rule) => rule.source.warn === undefined) : [];
  const known = new Map<Tree, Tree>();
  // With lazy repeats the walk stops as soon as it can.
  const options = rules.map(({ pattern, trailing }) =>
    withRepeats(trailing ? sequence([pattern, trailing]) : pattern, true, known),
  );
  return options.length === 0 ? characterSet([]) : choice(options);
}

function addFormats(image: Image, members: Member[], owner: FieldOwner, limits: Limits): void {
  const messages: FieldSet = {
    names: [...MESSAGE_FIELDS.keys()],
    declared: MESSAGE_FIELDS,
    isNested: false,
    flagsOf: () => 0,
  };
  const [messageFields, ...records] = addFields(image, [messages, ...members.map(({ fields }) => fields)]);
  for (const field of messageFields.values()) image.set(field + layout.FIELD_TWIN, messageFields.get('message') ?? 0);
  const writer = new ProgramWriter(owner, matcherCompiler(limits));
  const parts = members.map(({ name, grammar: { source }, fields }, index) => {
    if (source.when === undefined) return { when: 0, subjects: [0, 0] };
    const when = writer.condition({ when: source.when, option: `when" of "${name}` });
    const subjects = fields.names.flatMap((path) =>
      writer.source({ name: path }).with(SUBJECT.field, records[index].get(path) ?? 0),
    );
    return { when, subjects: writer.words(subjects) };
  });
  const program = image.addBytes(writer.finish({}, {}));
  const words = members.flatMap((member, index) => {
    const bytes = encodeUtf8(member.name);
    const name = image.addBytes(bytes);
    const [first, end] = parts[index].subjects;
    return wordsIn(FORMAT, {
      index,
      name,
      nameEnd: name + bytes.length,
      fields: records[index].get(member.fields.names[0]) ?? 0,
      when: parts[index].when,
      members: program + first,
      membersEnd: program + end,
      message: messageFields.get(' text'),
      spelledMessage: messageFields.get(' spelled'),
      isGeneral: Number(isGeneral(member)),
    });
  });
  image.setList(layout.FORMATS_FIELD, words);
  image.set(layout.FORMATS_PROGRAM_FIELD, program);
}
