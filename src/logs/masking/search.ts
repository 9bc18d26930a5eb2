// What the kernel is told of a search grammar: which of its modes to search for, and what a match of each kind means.
import type { CompiledGrammar } from '../../compiler/compile.js';
import { SECRET_GROUP, SECRET_VALUE_GROUP } from '../../compiler/grammar/grammar.js';
import type { Kind } from '../../compiler/grammar/kinds.js';
import * as protocol from '../../runtime/record-protocol.js';
import { BRIEF_MODE, searchModeName } from './search-grammar.js';

/** A type in a search grammar. */
export interface Entry {
  mode: number;
  label: number;
  /** With a group `secret` it may know one by its name: see record-protocol.ts. */
  pairs: number;
}

export interface Search {
  grammar: CompiledGrammar;
  /** For each kind, the label and the flags of its masks. */
  wanted: number[];
  /** For each mode of the grammar that the search was made from. Those of `main` are searched for everywhere. */
  entries: Entry[][];
}

export function wantedKinds(grammar: CompiledGrammar, types: string[], labels: string[], flags: number): number[] {
  const labelOf = grammar.types.map((type) => (types.includes(type) ? labels.indexOf(type) : -1));
  return grammar.kinds.map(({ type, more }) =>
    labelOf[type] < 0 || more ? 0 : (labelOf[type] << protocol.LABEL_SHIFT) | protocol.IS_WANTED | flags,
  );
}

export function searchOf(
  grammar: CompiledGrammar,
  types: string[],
  labels: string[],
  flags: number,
  pairs = protocol.NAMED_PAIRS,
): Search {
  const { kinds, modeNames } = grammar;
  const wanted = wantedKinds(grammar, types, labels, flags).map(
    (word, kind) => word | cutSecretFlags(kinds[kind], modeNames),
  );
  // `redact` takes whole matches, and a rule with `secretValue` leaves the rest of its match to the search.
  const names = flags & protocol.BY_REDACT ? [SECRET_VALUE_GROUP] : [SECRET_GROUP, SECRET_VALUE_GROUP];
  const withSecret = new Set(
    kinds.filter(({ groups }) => names.some((name) => groups.includes(name))).map(({ type }) => grammar.types[type]),
  );
  const modeOfName = new Map(modeNames.map((name, mode) => [name, mode]));
  const entriesOf = (sourceMode: number | typeof BRIEF_MODE): Entry[] =>
    types.flatMap((type) => {
      const mode = modeOfName.get(searchModeName(sourceMode, type));
      const hasPairs = withSecret.has(type) && sourceMode === 0;
      return mode === undefined
        ? []
        : [{ mode, label: labels.indexOf(type), pairs: hasPairs ? pairs : protocol.NO_PAIRS }];
    });
  const entries = [[...entriesOf(0), ...entriesOf(BRIEF_MODE)]];
  for (const mode of new Set(modeNames.map((name) => Number.parseInt(name, 10))))
    if (mode > 0) entries[mode] = entriesOf(mode);
  return { grammar, wanted, entries: Array.from(entries, (list = []) => list) };
}

/** The lines of a brief cut secret are few, so they are searched for everywhere, and count only where one is open. */
function cutSecretFlags({ change, rulePath }: Kind, modeNames: string[]): number {
  if (change?.next === undefined) return 0;
  if (change.next === 0) return protocol.CLOSES_CUT_SECRET;
  if (!modeNames[change.next].startsWith(BRIEF_MODE)) return protocol.OPENS_CUT_SECRET;
  const isInside = rulePath?.startsWith(`/modes/${BRIEF_MODE}`);
  return protocol.OPENS_CUT_SECRET | protocol.IS_BRIEF | (isInside ? protocol.ONLY_IN_CUT_SECRET : 0);
}
