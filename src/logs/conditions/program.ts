// Lays out a job's conditions for the kernel. assembly/decide/program.ts describes the result.
import { GrammarError, MaxmunchError } from '../../common/errors.js';
import { LITERAL, PATH_STEP, PROGRAM, SOURCES, SUBJECT, TEST } from '../../common/kernel-border.js';
import { wordsIn } from '../../common/words.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { Grammar } from '../../compiler/grammar/grammar.js';
import { looseGroups } from '../../compiler/grammar/loose-groups.js';
import { ByteList } from '../../io/byte-list.js';
import * as protocol from '../../runtime/decision-protocol.js';
import { NO_OFFSET } from '../../runtime/time-protocol.js';
import { zoneOfOption } from '../times/zones.js';
import type { Matcher } from './matcher.js';
import {
  type FieldOwner,
  groupNamed,
  levelFieldsOf,
  levelSources,
  MESSAGE_SOURCES,
  SEVERITIES,
  SEVERITY_NAMES,
  type Source,
  type Sources,
  timeSources,
} from './own-values.js';
import { type Condition, type Literal, mistakeIn, type Path, parseCondition, parsePath, type Test } from './parse.js';

/** Plain data, so that it can go to another thread. */
export interface Decisions {
  program: Uint8Array;
  /** Whether there is a decide stage. Without one, values are looked up only as records are written or counted. */
  decides: boolean;
  writesRows: boolean;
  countsGroups: boolean;
}

/** What `events` and `stats` ask of each record. */
export interface Questions {
  newSince?: string;
  by?: string[];
  of?: string;
  /** In seconds. */
  every?: number;
}

export interface RawDecisionOptions {
  where?: string;
  timeField?: string;
  levelField?: string;
  timezone?: string;
}

/** One of the places that records may go to. `option` names its condition in an error. */
export interface Route {
  when?: string;
  option: string;
}

/** A row has a bit for each. */
export const MOST_ROUTES = 30;

const DOT = 0x2e;
const { LESS, EQUAL, GREATER, HOLDS, FAILS } = protocol;
const RELATIONS = { '==': EQUAL, '!=': EQUAL, '<': LESS, '<=': LESS | EQUAL, '>': GREATER, '>=': GREATER | EQUAL };
const OWN_KINDS: Record<string, number> = {
  timestamp: protocol.TIMESTAMP,
  severity: protocol.SEVERITY,
  message: protocol.MESSAGE,
};
const LIST_KINDS: Record<string, number> = { format: protocol.FORMAT, route: protocol.ROUTE, level: protocol.LEVEL };
const ADDED: Record<number, string[]> = {
  [protocol.ADDS_NOTHING]: [],
  [protocol.ADDS_SEVERITY]: ['severity'],
  [protocol.ADDS_ALL]: ['format', 'timestamp', 'level', 'severity', 'message', 'route'],
  [protocol.ADDS_SPELLED]: ['timestamp', 'level'],
};
/** Those of a job that only writes `data`. A small request would notice the time that they take. */
const usualDecisions = new WeakMap<Grammar, Decisions>();
const LITERAL_KINDS = { text: protocol.TEXT_VALUE, number: protocol.NUMBER_VALUE, null: protocol.NULL_VALUE };
const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** Undefined if the job looks up no value. With `routes`, it writes rows. */
export function planDecisions(
  raw: RawDecisionOptions & Questions,
  grammar: FieldOwner & Pick<CompiledGrammar, 'list'>,
  compileMatcher: (pattern: string) => Matcher = noPatterns,
  routes?: Route[],
  hasData = false,
): Decisions | undefined {
  const { where, newSince, by, of, every } = raw;
  const isList = grammar.list !== undefined;
  const adds = hasData ? addsOf(grammar) : protocol.ADDS_NOTHING;
  const decides = where !== undefined || routes !== undefined || newSince !== undefined;
  if (!decides && !by && adds === protocol.ADDS_NOTHING) return undefined;
  const isUsual = !decides && !by && raw.timeField === undefined && raw.levelField === undefined;
  if (isUsual && usualDecisions.has(grammar.source)) return usualDecisions.get(grammar.source);
  const writer = new ProgramWriter(grammar, compileMatcher, raw.timezone, isList);
  const first = writer.condition({ when: where, option: 'where' });
  const [firstRoute, routesEnd] = writer.words(routes?.map((route) => writer.condition(route)) ?? [HOLDS]);
  const [added, addedEnd] = writer.words(ADDED[adds].flatMap((name) => writer.added(name)));
  const [firstBy, byEnd] = writer.words(by?.flatMap((name) => writer.named(name, 'by')) ?? []);
  const program = writer.finish(raw, {
    where: first,
    routes: firstRoute,
    routesEnd,
    adds,
    added,
    addedEnd,
    earlier: newSince === undefined ? FAILS : writer.earlierThan(newSince),
    by: firstBy,
    byEnd,
    measured: of === undefined ? 0 : writer.words(writer.named(of, 'of'))[0],
    every,
  });
  const decisions = { program, decides, writesRows: routes !== undefined, countsGroups: by !== undefined };
  if (isUsual) usualDecisions.set(grammar.source, decisions);
  return decisions;
}

function addsOf(grammar: FieldOwner & Pick<CompiledGrammar, 'list'>): number {
  if (grammar.list) return protocol.ADDS_ALL;
  if (levelFieldsOf(grammar).length > 0) return protocol.ADDS_SEVERITY;
  return looseGroups(grammar.source).has('level') ? protocol.ADDS_SPELLED : protocol.ADDS_NOTHING;
}

function noPatterns(): never {
  throw new Error('A condition without "~" has no pattern.');
}

const LEVEL_WORDS = Buffer.concat([
  ...SEVERITY_NAMES.map(levelWord),
  ...Object.values(SEVERITIES).flatMap((words, index) => words.map((word) => levelWord(word, index))),
]);

function levelWord(word: string, index: number): Buffer {
  const entry = Buffer.alloc(protocol.LEVEL_WORD_BYTES);
  entry.write(word);
  entry.set([word.length, index + 1], entry.length - 2);
  return entry;
}

/** Any dot may end the first name. */
function sieveOf(first: Path['steps'][number]): number {
  const name = Buffer.from('name' in first ? first.name : '');
  const lengths = [...name.keys()].filter((at) => name[at] === DOT).concat(name.length);
  return lengths.reduce((sieve, length) => sieve | (1 << (protocol.SIEVE_STRIDE * length + name[0])), 0);
}

/** The bytes of ASCII that leave a state, in one word; or 0 if they are more than four. */
function exitsOf(state: number, row: Matcher['moves'][number], classOfByte: Uint8Array): number {
  const exits = [...classOfByte.subarray(0, 0x80).keys()].filter((byte) => row[classOfByte[byte]] !== state);
  return exits.length > 4 ? 0 : exits.reduce((word, byte) => (word << 8) | byte, -1);
}

type Stretch = [start: number, end: number];

export class ProgramWriter {
  private readonly program = new ByteList();
  private option = '';

  constructor(
    private readonly grammar: FieldOwner,
    private readonly compileMatcher: (pattern: string) => Matcher,
    private readonly timezone?: string,
    private readonly isList = false,
  ) {
    this.words(wordsIn(PROGRAM, {}));
  }

  /** Adds where a record's own values are found. */
  finish(
    { timeField, levelField }: RawDecisionOptions,
    parts: Partial<Record<keyof typeof PROGRAM, number>>,
  ): Uint8Array {
    const [levelWords, levelWordsEnd] = this.bytes(LEVEL_WORDS);
    const header = wordsIn(PROGRAM, {
      ...parts,
      levelWords,
      levelWordsEnd,
      time: this.sources(timeSources(this.grammar, timeField)),
      level: this.sources(levelSources(this.grammar, levelField)),
      message: this.sources(MESSAGE_SOURCES),
      timestampMember: this.words(this.source({ name: '@timestamp' }))[0],
      path: this.words(this.source({ name: 'path' }))[0],
    });
    const program = Uint8Array.from(this.program.bytes);
    new Int32Array(program.buffer, 0, header.length).set(header);
    return program;
  }

  bytes(bytes: Uint8Array): Stretch {
    const start = this.program.length;
    this.program.append(bytes);
    this.program.push(0, -bytes.length & 3);
    return [start, start + bytes.length];
  }

  words(words: number[]): Stretch {
    return this.bytes(new Uint8Array(Int32Array.from(words).buffer));
  }

  /** Returns its first test. */
  condition({ when, option }: Route): number {
    this.option = option;
    return when === undefined ? HOLDS : this.branch(parseCondition(when, option), HOLDS, FAILS);
  }

  earlierThan(time: string): number {
    if (!this.inUtc(time))
      throw new MaxmunchError(
        'invalid-request',
        `"newSince" is "${time}". Give a time, such as 2025-04-01T08:00:00Z, or an age, such as 2h.`,
      );
    return this.condition({ when: `timestamp < "${time}"`, option: 'newSince' });
  }

  added(name: string): number[] {
    return this.subject(
      { isMemberOnly: false, steps: [{ name, isQuoted: false }], column: 0 },
      LIST_KINDS[name] ?? OWN_KINDS[name],
    );
  }

  /** The subject that a condition would mean by this name. */
  named(name: string, option: string): number[] {
    const path = parsePath(name, option);
    return this.subject(path, this.kindOf(path));
  }

  private kindOf({ isMemberOnly, steps }: Path): number {
    const name = steps.length === 1 && 'name' in steps[0] ? steps[0].name : '';
    if (isMemberOnly) return name === 'message' ? protocol.LINE_TEXT : protocol.NAMED;
    if (this.isList && Object.hasOwn(LIST_KINDS, name)) return LIST_KINDS[name];
    return Object.hasOwn(OWN_KINDS, name) ? OWN_KINDS[name] : protocol.NAMED;
  }

  private sources({ members, fields, lastMembers }: Sources): number {
    const [first, end] = this.words([...members, ...fields, ...lastMembers].flatMap((source) => this.source(source)));
    const size = 4 * SUBJECT.words;
    const lists = {
      members: first,
      fields: first + size * members.length,
      lastMembers: end - size * lastMembers.length,
      end,
    };
    return this.words(wordsIn(SOURCES, lists))[0];
  }

  source({ name, scale }: Source): number[] {
    return this.subject({ isMemberOnly: false, steps: [{ name, isQuoted: false }], column: 0 }, protocol.NAMED, scale);
  }

  private text(text: string): Stretch {
    return this.bytes(Buffer.from(text));
  }

  /** A test names those that follow it, so they are written from the last to the first. */
  private branch(condition: Condition, ifTrue: number, ifFalse: number): number {
    if ('operand' in condition) return this.branch(condition.operand, ifFalse, ifTrue);
    if ('path' in condition)
      return condition.operator[0] === '!'
        ? this.test(condition, ifFalse, ifTrue)
        : this.test(condition, ifTrue, ifFalse);
    const { operator, operands } = condition;
    return operator === 'and'
      ? operands.reduceRight((next, operand) => this.branch(operand, next, ifFalse), ifTrue)
      : operands.reduceRight((next, operand) => this.branch(operand, ifTrue, next), ifFalse);
  }

  private test(test: Test, ifTrue: number, ifFalse: number): number {
    const { isMemberOnly, steps, column } = test.path;
    const name = steps.length === 1 && 'name' in steps[0] ? steps[0].name : '';
    const declared = isMemberOnly ? undefined : this.grammar.source.fields?.[name];
    if (typeof declared === 'object' && declared.list && test.operator !== 'exists')
      throw mistakeIn(this.option, column, `The field "${name}" is a list. Give an index, as in ${name}[0].`);
    const kind = this.kindOf(test.path);
    const [subject] = this.words(this.subject(test.path, kind));
    const [operator, operands, operandsEnd] = this.operands(test, kind);
    return this.words(wordsIn(TEST, { subject, operator, operands, operandsEnd, ifTrue, ifFalse }))[0];
  }

  private subject({ isMemberOnly, steps: given }: Path, kind: number, scale = 0): number[] {
    const words = given.flatMap((step) => {
      if ('index' in step) return wordsIn(PATH_STEP, { kind: protocol.INDEX_STEP, name: step.index });
      const [name, nameEnd] = this.text(step.name);
      return wordsIn(PATH_STEP, { kind: step.isQuoted ? protocol.NAME_STEP : protocol.DOTTED_STEP, name, nameEnd });
    });
    const [steps, stepsEnd] = this.words(words);
    const last = given.at(-1);
    const index = last && 'index' in last ? last.index : undefined;
    const names = (index === undefined ? given : given.slice(0, -1)).map((step) => ('name' in step ? step.name : '[]'));
    const group = isMemberOnly ? '' : (groupNamed(this.grammar, names.join('.')) ?? names.join('.'));
    const declared = this.grammar.source.fields?.[group];
    const isField = index === undefined || (typeof declared === 'object' && declared.list);
    const [name, nameEnd] = this.text(isField ? group : '');
    return wordsIn(SUBJECT, {
      kind,
      steps,
      stepsEnd,
      sieve: sieveOf(given[0]),
      name,
      nameEnd,
      index,
      field: -1,
      scale,
    });
  }

  private operands({ operator, literals }: Test, kind: number): [operator: number, ...Stretch] {
    if (operator === 'exists') return [protocol.EXISTS, 0, 0];
    if (operator === '~' || operator === '!~') return [protocol.MATCHES, ...this.matcher(literals[0])];
    const relation = RELATIONS[operator];
    if (relation !== EQUAL && literals[0].kind === 'null')
      throw mistakeIn(this.option, literals[0].column, 'null can only be equal, or not.');
    if (kind !== protocol.SEVERITY)
      return [relation, ...this.words(literals.flatMap((literal) => this.literal(literal, kind)))];
    // To the kernel a severity is its name, so `>= "error"` becomes `in ["error", "fatal"]`.
    const ranks = literals.map((literal) => this.rankOf(literal));
    const names = SEVERITY_NAMES.filter((_, own) =>
      ranks.some((rank) => relation & (own < rank ? LESS : own > rank ? GREATER : EQUAL)),
    );
    return [EQUAL, ...this.words(names.flatMap((text) => this.literal({ kind: 'text', text, column: 0 }, kind)))];
  }

  private rankOf({ text, column }: Literal): number {
    const word = text.toLowerCase();
    const rank = Object.entries(SEVERITIES).findIndex(([name, words], index) =>
      [name, ...words, `${index + 1}0`].includes(word),
    );
    if (rank < 0)
      throw mistakeIn(this.option, column, `"${text}" is no severity. Choose from ${SEVERITY_NAMES.join(', ')}.`);
    return rank;
  }

  private literal(literal: Literal, subjectKind: number): number[] {
    const utc = this.inUtc(literal.text);
    if (subjectKind === protocol.TIMESTAMP && !utc)
      throw mistakeIn(
        this.option,
        literal.column,
        'A timestamp compares with a time in quotes, such as "2025-04-01T08:00:00Z".',
      );
    const [[text, textEnd], [time, timeEnd]] = [this.text(literal.text), this.text(utc ?? '')];
    return wordsIn(LITERAL, { kind: LITERAL_KINDS[literal.kind], text, textEnd, time, timeEnd });
  }

  private inUtc(text: string): string | undefined {
    const [, date, clock = '00:00', second = ':00', fraction = '', zone = this.timezone] = TIME.exec(text) ?? [];
    const written = `${date}T${clock}${second}`;
    const ms = Date.parse(`${written}Z`);
    // Date.parse takes 30 February for a day in March.
    if (
      Number.isNaN(ms) ||
      !new Date(ms).toISOString().startsWith(written) ||
      /^[+-](19|[2-9]|..:?[6-9])/.test(zone ?? '')
    )
      return undefined;
    const offset = zoneOfOption(zone).offsetAtClock(ms / 1000);
    return offset >= NO_OFFSET
      ? undefined
      : new Date(ms - 1000 * offset).toISOString().slice(0, -5) + fraction.replace(/\.?0*$/, '');
  }

  /** Returns its classes, and its start state. */
  private matcher({ text, column }: Literal): Stretch {
    try {
      const { classOfByte, moves } = this.compileMatcher(text);
      const rowOf = (state: number): number => classOfByte.length + 4 * ((moves[0].length + 1) * state + 1);
      const [classes] = this.bytes(classOfByte);
      for (const [state, row] of moves.entries())
        this.words([
          exitsOf(state, row, classOfByte),
          ...row.map((next) => (next === undefined ? HOLDS : rowOf(next))),
        ]);
      return [classes, rowOf(0)];
    } catch (error) {
      if (!(error instanceof GrammarError)) throw error;
      if (error.code === 'grammar-too-complex')
        throw mistakeIn(
          this.option,
          column,
          'The patterns need too large an automaton. Use * or + in place of a large {n,m}.',
        );
      const [{ message, hint = '', column: inPattern = 0 }] = error.problems;
      throw mistakeIn(this.option, column + inPattern, `${message} ${hint}`.trimEnd());
    }
  }
}
