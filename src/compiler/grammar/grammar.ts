export type JsonValue = null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

export const CONVERSIONS = ['integer', 'number', 'unquote', 'unquote-doubled', 'symbol'] as const;
export type Conversion = (typeof CONVERSIONS)[number];

export const CHECKS = ['luhn', 'iban'] as const;
export type Check = (typeof CHECKS)[number];

/** The group that is masked, in place of its rule's whole match. */
export const SECRET_GROUP = 'secret';
/** The same, but the mask ends where the value that starts there does. */
export const SECRET_VALUE_GROUP = 'secretValue';

export function secretGroupOf(groups: readonly string[]): string | undefined {
  return [SECRET_GROUP, SECRET_VALUE_GROUP].find((name) => groups.includes(name));
}

export const SEMANTICS = ['antlr'] as const;

export interface Rule {
  type: string;
  pattern?: string;
  literal?: string | readonly string[];
  skip?: boolean;
  more?: boolean;
  channel?: string;
  ignoreCase?: boolean;
  except?: string;
  trailing?: string;
  until?: string;
  semantics?: (typeof SEMANTICS)[number];
  push?: string | readonly string[];
  pop?: boolean | number;
  next?: string;
  value?: JsonValue;
  convert?: Conversion;
  variable?: boolean;
  check?: Check;
  warn?: string;
}

export const FIELD_TYPES = ['string', 'integer', 'number', 'boolean', 'time', 'duration', 'level'] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export const TIME_FORMATS = [
  'day-first',
  'month-first',
  'year-first',
  'seconds',
  'milliseconds',
  'microseconds',
  'nanoseconds',
] as const;
export type TimeFormat = (typeof TIME_FORMATS)[number];

export const ESCAPE_STYLES = ['backslash', 'quoted', 'punctuation'] as const;
export type EscapeStyle = (typeof ESCAPE_STYLES)[number];

/** How a named group, or the value of a key, goes into a record's `data`. */
export interface Field {
  type?: FieldType;
  format?: TimeFormat;
  list?: boolean;
  escapes?: EscapeStyle;
  /** This group is a key: its text names the value of that group. */
  names?: string;
  /** The record's event is that of this field's text. */
  event?: boolean;
  /** Its name in `data`. It takes what the field of that name declares. */
  as?: string;
  /** For a time that names no zone, in place of the option. */
  timezone?: string;
  /** For a member that a JSON record lacks, or a group that is empty. */
  default?: string;
  /** It is a part of the template, though its token is variable. */
  constant?: boolean;
  /** It runs on to the end of the record, through any further lines. */
  rest?: boolean;
  /** In a list, its text is tried with the other grammars. */
  wraps?: boolean;
  /** Its words name the columns of the records that follow. */
  header?: boolean;
}

export const FIELD_SWITCHES = ['list', 'event', 'constant', 'rest', 'wraps', 'header'] as const;

/** What a grammar must make of a text: these tokens as type and text, or at least these members of `data`. */
export interface GrammarTest {
  text: string;
  tokens?: readonly (readonly [type: string, text: string])[];
  data?: Readonly<Record<string, JsonValue>>;
}

export interface Include {
  include: string;
  /** For the included rules that change no mode. */
  next?: string;
}

export const DFA_BUILDS = ['minimal', 'lazy'] as const;

/** Expressions to search each line for, and every pattern that they use. */
export interface Grok {
  match: readonly string[];
  patterns?: Readonly<Record<string, string>>;
}

/** All but `tabWidth` are types. */
export interface Indentation {
  indent: string;
  dedent: string;
  /** Its tokens end a line. */
  newline: string;
  /** In place of `newline`, at the end of a line that has no code. Without it, that token is skipped. */
  blank?: string;
  /** Their tokens are no code. */
  comments?: readonly string[];
  tabWidth?: number;
}

export const DEFAULT_TAB_WIDTH = 8;

/** A grammar as its author writes it; docs/grammar.md is the reference. */
export interface Grammar {
  name?: string;
  description?: string;
  /** The name of a built-in. */
  extends?: string;
  /** Inherited types to leave out. */
  without?: readonly string[];
  ignoreCase?: boolean;
  definitions?: Readonly<Record<string, string>>;
  rules: readonly (Rule | Include)[];
  modes?: Readonly<Record<string, readonly (Rule | Include)[]>>;
  fields?: Readonly<Record<string, FieldType | Field>>;
  indentation?: Indentation;
  dfa?: (typeof DFA_BUILDS)[number];
  /** In place of rules. */
  grok?: Grok;
  /** In place of rules: the condition that a JSON record of this format meets. `fields` then names its members. */
  when?: string;
  tests?: readonly GrammarTest[];
}

/** Those of a format with `when`, for a line that is no such record. */
export const OBJECT_RULES: readonly Rule[] = [
  { type: 'TEXT', pattern: '.+', warn: 'The record is not the JSON of this format.' },
  { type: 'NEWLINE', pattern: '\\r\\n|\\n|\\r' },
];

/** What tells a .g4 file from a grammar of ours. */
export const ANTLR_HEADER = /^(?:(?:lexer|parser)\s+)?grammar\s+[\p{L}\w]+\s*;/mu;

export const MAIN_MODE = 'main';
/** It stands for the tokens that have no channel. */
export const DEFAULT_CHANNEL = 'default';
export const ERROR_TYPE = '@error';

/** Extends a JSON pointer (RFC 6901). */
export function pointer(parent: string, key: string | number): string {
  return `${parent}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

export function literalsOf({ literal }: Rule): readonly string[] {
  return typeof literal === 'string' ? [literal] : (literal ?? []);
}

export function pushesOf({ push }: Pick<Rule, 'push'>): readonly string[] {
  return typeof push === 'string' ? [push] : (push ?? []);
}

export function channelOf({ channel }: Rule): string | undefined {
  return channel === DEFAULT_CHANNEL ? undefined : channel;
}

export function changesMode({ push, pop, next }: Pick<Rule, 'push' | 'pop' | 'next'>): boolean {
  return Boolean(pop) || push !== undefined || next !== undefined;
}

/** With the short form `status: integer` spelled out. */
export function fieldsOf({ fields = {} }: Grammar): Map<string, Field> {
  return new Map(
    Object.entries(fields).map(([name, field]) => [name, typeof field === 'string' ? { type: field } : field]),
  );
}
