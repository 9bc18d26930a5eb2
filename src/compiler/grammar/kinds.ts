import type { Warning } from '../../common/errors.js';
import type { Closer } from './closer.js';
import {
  type Check,
  type Conversion,
  changesMode,
  channelOf,
  ERROR_TYPE,
  type JsonValue,
  pushesOf,
} from './grammar.js';
import { isLazy } from './lazy-rule.js';
import { isOneStep, type ModeChange } from './mode-stack.js';
import type { ResolvedGrammar, ResolvedRule } from './resolve.js';

/**
 * Everything that happens once a rule has matched. Rules that agree in all of it share a kind, and the minimal DFA
 * keeps only kinds apart.
 */
export interface Kind {
  /** An index into the grammar's types. */
  type: number;
  skip: boolean;
  more?: true;
  /** Even its empty match ends a token that `more` has begun. */
  endsPieces?: true;
  channel?: string;
  variable: boolean;
  change?: ModeChange;
  closer?: Closer;
  /** For an `@error` that has another cause than unmatched text. */
  fault?: Fault;
  value?: JsonValue;
  convert?: Conversion;
  check?: Check;
  warn?: string;
  groups: readonly string[];
  /** Set where the token is worked out further from this one rule's patterns: for its groups, or for what must follow it. */
  rulePath?: string;
  hasTrailing: boolean;
  /** For a rule that ends in look-aheads: whether each must match. */
  looks?: boolean[];
  lazy: boolean;
}

export const FAULTS = {
  'unclosed-token': 'A token is not closed: the text that its rule names in "until" never comes.',
  'inconsistent-dedent': 'A line is indented less than the one before, but not as far as any level that is open.',
};
export type Fault = keyof typeof FAULTS;

/** The kinds of the tokens that `indentation` makes. */
export interface IndentationKinds {
  indent: number;
  dedent: number;
  blank: number;
  /** For a last line that has no end of its own. */
  lastNewline: number;
  inconsistent: number;
}

export interface Kinds {
  /** In order of first appearance, then `@error`. */
  types: string[];
  /** Kind i has type i for each type, so most grammars need no mapping; further kinds of a type come after. */
  kinds: Kind[];
  kindOf: Map<ResolvedRule, number>;
  indentation?: IndentationKinds;
}

/** Whether the exact scanner must take each of its tokens. */
export function needsExact({ closer, more, looks, change }: Kind): boolean {
  return Boolean(closer ?? more ?? looks) || (change !== undefined && !isOneStep(change));
}

export function plainKind(type: number, skip = false): Kind {
  return { type, skip, variable: false, groups: [], hasTrailing: false, lazy: false };
}

/** Whether its tokens may have members that not every token has. */
export function hasExtras({ value, convert, groups, channel }: Kind): boolean {
  return value !== undefined || convert !== undefined || groups.length > 0 || channel !== undefined;
}

export function assignKinds({ rules, modes, grok, source }: ResolvedGrammar): Kinds {
  const { indentation } = source;
  const madeTypes = [indentation?.indent, indentation?.dedent, indentation?.blank].flatMap((type) => type ?? []);
  const types = [...new Set([...rules.map(({ source }) => source.type), ...madeTypes]), ERROR_TYPE];
  const typeIndex = new Map(types.map((type, index) => [type, index]));
  const modeIndex = new Map(modes.map(({ name }, index) => [name, index]));
  const kinds = new Array<Kind>(types.length);
  const errorType = types.length - 1;

  const indexByKey = new Map<string, number>();
  const numberOf = (kind: Kind): number => {
    const key = JSON.stringify(kind);
    const index = indexByKey.get(key) ?? (kinds[kind.type] ? kinds.length : kind.type);
    kinds[index] = kind;
    indexByKey.set(key, index);
    return index;
  };
  const plain = (type: string, skip = false): number => numberOf(plainKind(typeIndex.get(type) ?? errorType, skip));
  const faulty = (fault: Fault): number => numberOf({ ...plainKind(errorType), fault });

  plain(ERROR_TYPE);
  const kindOf = new Map(
    rules.map((rule) => [rule, numberOf(describe(rule, typeIndex.get(rule.source.type) ?? errorType, modeIndex))]),
  );
  if (grok) kinds[0] = { ...kinds[0], groups: grok.names, rulePath: rules[0].path };
  if (rules.some(({ closer }) => closer)) faulty('unclosed-token');
  if (!indentation) return { types, kinds, kindOf };

  const { indent, dedent, newline, blank } = indentation;
  const skipsNewlines = rules.every(({ source }) => source.type !== newline || source.skip);
  const made: IndentationKinds = {
    indent: plain(indent),
    dedent: plain(dedent),
    blank: plain(blank ?? newline, blank === undefined),
    lastNewline: plain(newline, skipsNewlines),
    inconsistent: faulty('inconsistent-dedent'),
  };
  return { types, kinds, kindOf, indentation: made };
}

function describe(rule: ResolvedRule, type: number, modeIndex: Map<string, number>): Kind {
  const { skip = false, more, variable = false, pop, next, value, convert, check, warn } = rule.source;
  const indexOf = (name: string): number => modeIndex.get(name) ?? 0;
  const change = changesMode(rule.source)
    ? {
        pops: Number(pop ?? 0),
        next: next === undefined ? undefined : indexOf(next),
        pushes: pushesOf(rule.source).map(indexOf),
      }
    : undefined;
  const { looks } = rule;
  const groups = more ? [] : rule.pattern.groups;
  const hasTrailing = rule.trailing !== undefined;
  const rulePath = hasTrailing || looks || groups.length > 0 ? rule.path : undefined;
  return {
    type,
    skip,
    more: more || undefined,
    endsPieces: (!more && rule.source.semantics !== undefined && rule.pattern.nullable) || undefined,
    channel: channelOf(rule.source),
    variable,
    change,
    closer: rule.closer,
    value,
    convert,
    check,
    warn,
    groups,
    rulePath,
    hasTrailing,
    looks: looks?.map(({ matches }) => matches),
    lazy: (hasTrailing || looks !== undefined) && isLazy(rule),
  };
}

/** What a log record is told if it has a token of this kind. */
export function warningOfKind({ type, warn, fault }: Kind, types: string[], isGrok: boolean): Warning | undefined {
  if (fault) return { code: fault, message: FAULTS[fault], path: '' };
  if (warn !== undefined) return { code: 'rule-warning', message: warn, path: '' };
  const message = isGrok
    ? 'No grok expression matches the text. "explain" and the playground show how far each gets.'
    : 'No rule of the grammar matches a part of the text. It may be in another format.';
  return types[type] === ERROR_TYPE ? { code: 'unmatched-text', message, path: '' } : undefined;
}
