// Chooses for each kind how its groups are found.
import type { Budget } from '../../common/limits.js';
import { buildGroupAutomaton, type GroupAutomaton } from '../automata/group-automaton.js';
import { secretGroupOf } from '../grammar/grammar.js';
import type { Kinds } from '../grammar/kinds.js';
import type { ResolvedGrammar } from '../grammar/resolve.js';
import { GROK_PATH } from '../grok/search.js';
import { buildProgram, type Program } from '../lazy-groups/program.js';
import { findGroupPlaces, type GroupPlaces, isRepeatedGroup } from '../regex/group-places.js';

/** At least one is there. The automaton serves the tokens that the fixed places do not. */
export interface GroupFinders {
  fixed?: GroupPlaces;
  automaton?: GroupAutomaton;
  /** In place of the automaton. grok may have several, which are tried in order. */
  programs?: Program[];
  /** The number of the group to mask, or -1 for the whole match. */
  secret: number;
}

export function groupFindersOf(
  { grammar, kinds, kindOf }: Kinds & { grammar: ResolvedGrammar },
  mayBePlaced: boolean,
  isLazy: boolean,
  budget: Budget,
): Map<number, GroupFinders> {
  if (grammar.grok) {
    const { searches } = grammar.grok;
    const groups = searches.flatMap((tree) => tree.groups);
    const programs = searches.map((tree) => buildProgram(tree, groups, GROK_PATH, true, budget));
    return new Map([[0, { programs, secret: -1 }]]);
  }
  const groupsOfKind = new Map<number, GroupFinders>();
  for (const [{ pattern, path }, kind] of kindOf) {
    if (kinds[kind].groups.length === 0) continue;
    const fixed = mayBePlaced ? findGroupPlaces(pattern) : undefined;
    // Masking only the last round of a repeat would leave the others.
    const name = secretGroupOf(pattern.groups);
    const secret = name === undefined || isRepeatedGroup(pattern, name) ? -1 : pattern.groups.indexOf(name);
    const finders: GroupFinders = { fixed, secret };
    groupsOfKind.set(kind, finders);
    if (fixed?.shortestToken === 0) continue;
    if (isLazy) finders.programs = [buildProgram(pattern, pattern.groups, path, false, budget)];
    else finders.automaton = buildGroupAutomaton(pattern, path, budget);
  }
  return groupsOfKind;
}
