import type { Warning } from '../common/errors.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { DEFAULT_CHANNEL } from '../compiler/grammar/grammar.js';
import { hasExtras, warningOfKind } from '../compiler/grammar/kinds.js';

/** What each scan, or each token, needs of a grammar's kinds. They are objects of many shapes, which are slow to read. */
export interface KindFacts {
  /** By kind: its type's name, and whether it may have a value, groups or a channel. */
  types: string[];
  hasExtras: boolean[];
  someHaveExtras: boolean;
  channels: string[];
  /** The kinds that give a warning. */
  watched: { kind: number; warning: Warning; isFault: boolean }[];
  someSkippedWarn: boolean;
}

const known = new WeakMap<object, KindFacts>();

export function kindFactsOf(grammar: CompiledGrammar): KindFacts {
  return known.get(grammar.kinds) ?? learn(grammar);
}

function learn({ kinds, types }: CompiledGrammar): KindFacts {
  const facts = {
    types: kinds.map(({ type }) => types[type]),
    hasExtras: kinds.map(hasExtras),
    someHaveExtras: kinds.some(hasExtras),
    channels: [...new Set([DEFAULT_CHANNEL, ...kinds.flatMap(({ channel }) => channel ?? [])])],
    watched: kinds.flatMap((details, kind) => {
      const warning = (details.warn ?? details.fault) && warningOfKind(details, types, false);
      return warning ? { kind, warning, isFault: details.fault !== undefined } : [];
    }),
    someSkippedWarn: kinds.some(({ skip, warn }) => skip && warn !== undefined),
  };
  known.set(kinds, facts);
  return facts;
}
