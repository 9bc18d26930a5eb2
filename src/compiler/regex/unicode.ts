import unicodeJson from '#unicode';
import { boundsUpTo, type CodePointSet, contains, range, ranges, union } from './code-point-set.js';
import { unpacked } from './packed-numbers.js';

/** The shape of #unicode, which scripts/unicode-data.ts writes. */
export interface UnicodeData {
  /** By property, each value with its aliases, such as "Greek Grek". */
  names: Record<string, string[]>;
  /** In the same order. Numbers are given by their differences, which compress well: 65, 26, 6 is 65, 91, 97. */
  sets: Record<string, string[]>;
  folding: { from: number[]; to: number[] };
}

let loaded: UnicodeData | undefined;

function data(): UnicodeData {
  loaded ??= JSON.parse(unicodeJson) as UnicodeData;
  return loaded;
}

const setsByProperty = new Map<string, Map<string, string>>();

/** Packed, by each value and alias. */
function setsOf(property: string): Map<string, string> {
  let byName = setsByProperty.get(property);
  if (byName) return byName;
  const { names, sets } = data();
  byName = new Map();
  for (const [index, spellings] of names[property].entries())
    for (const name of spellings.split(' ')) byName.set(name, sets[property][index]);
  setsByProperty.set(property, byName);
  return byName;
}

function sums(differences: number[]): number[] {
  let sum = 0;
  return differences.map((difference) => (sum += difference));
}

const PROPERTY_ALIASES = new Map([
  ['gc', 'General_Category'],
  ['sc', 'Script'],
  ['scx', 'Script_Extensions'],
]);
const VALUED_PROPERTIES = [...PROPERTY_ALIASES.values()];
const BARE_PROPERTIES = ['General_Category', 'Binary_Property'];

/** The set of `\p{name}`, where the name is `Letter`, `Alphabetic`, `Script=Greek` or an alias. */
export function propertySet(name: string): CodePointSet | undefined {
  const equals = name.indexOf('=');
  const value = name.slice(equals + 1);
  const given = name.slice(0, equals);
  const candidates =
    equals < 0
      ? BARE_PROPERTIES
      : VALUED_PROPERTIES.filter((known) => known === (PROPERTY_ALIASES.get(given) ?? given));
  const set = candidates.map((property) => setsOf(property).get(value)).find((found) => found !== undefined);
  return set === undefined ? undefined : sums(unpacked(set));
}

export function propertyNames(): string[] {
  const namesOf = (property: string): string[] => [...setsOf(property).keys()];
  return [...BARE_PROPERTIES.flatMap(namesOf), ...namesOf('Script').map((script) => `Script=${script}`)];
}

interface CaseOrbits {
  /** Every code point that has another case, in order. */
  members: number[];
  orbitOf: Map<number, number[]>;
}

let orbits: CaseOrbits | undefined;

function caseOrbits(): CaseOrbits {
  if (orbits) return orbits;
  const orbitOf = new Map<number, number[]>();
  const targets = sums(data().folding.to);
  for (const [index, from] of sums(data().folding.from).entries()) {
    const to = targets[index];
    const orbit = orbitOf.get(to) ?? [to];
    orbit.push(from);
    orbitOf.set(to, orbit).set(from, orbit);
  }
  orbits = { members: [...orbitOf.keys()].sort((a, b) => a - b), orbitOf };
  return orbits;
}

/** Adds every code point that has the same simple case folding as one in the set. */
export function foldCase(set: CodePointSet): CodePointSet {
  const { members, orbitOf } = caseOrbits();
  const parts = [set];
  for (const [start, end] of ranges(set)) {
    for (let i = boundsUpTo(members, start - 1); members[i] < end; i++) {
      for (const other of orbitOf.get(members[i]) ?? []) if (!contains(set, other)) parts.push(range(other));
    }
  }
  return union(parts);
}
