// Writes characters and sets in the syntax of a pattern, as briefly as it can.
import {
  type CodePointSet,
  complement,
  contains,
  DIGIT,
  difference,
  ranges,
  SPACE,
  SURROGATES,
  union,
  WORD,
} from './code-point-set.js';
import { propertySet } from './unicode.js';

/** Sets by their spelling, such as `\d` or `\P{L}`. */
export type NamedSets = ReadonlyMap<string, CodePointSet>;

const CONTROL_NAMES = new Map(Object.entries({ '\t': '\\t', '\n': '\\n', '\f': '\\f', '\r': '\\r' }));
const SPECIAL = '\\^$.|?*+()[]{}';
const SPECIAL_IN_CLASS = '\\^-[]';
const MOST_PROPERTIES = 16;

export function spellCharacter(codePoint: number, special = SPECIAL): string {
  const character = String.fromCodePoint(codePoint);
  if (special.includes(character)) return `\\${character}`;
  // Of the rest of Unicode, only the letters that are sure to be legible and to run from left to right.
  if (/[ -~À-ÖØ-öø-ÿΑ-ΡΣ-ώЀ-џ]/.test(character)) return character;
  const hex = codePoint.toString(16);
  if (codePoint < 0x80) return CONTROL_NAMES.get(character) ?? `\\x${hex.padStart(2, '0')}`;
  return codePoint <= 0xffff ? `\\u${hex.padStart(4, '0')}` : `\\u{${hex}}`;
}

export function spellText(text: string): string {
  return Array.from(text, (character) => spellCharacter(character.codePointAt(0) ?? 0)).join('');
}

/** `\w`, `\d`, `\s`, the properties that this text names, and their complements. */
export function namedSetsIn(text: string): NamedSets {
  const named = new Map(Object.entries({ '\\w': WORD, '\\d': DIGIT, '\\s': SPACE }));
  const properties = new Set(Array.from(text.matchAll(/\\p(?:\{([\w=]+)\}|(\w))/gi), (found) => found[1] ?? found[2]));
  for (const name of [...properties].slice(0, MOST_PROPERTIES)) {
    const set = propertySet(name);
    if (set) named.set(`\\p{${name}}`, set);
  }
  for (const [name, set] of [...named]) named.set(`\\${name[1].toUpperCase()}${name.slice(2)}`, complement(set));
  return named;
}

export function spellSet(given: CodePointSet, named: NamedSets): string {
  const set = difference(given, SURROGATES);
  if (set.length === 2 && set[1] === set[0] + 1) return spellCharacter(set[0]);
  const [inside, outside] = [set, difference(complement(set), SURROGATES)].map((side) => membersOf(side, named));
  if (inside.length === 1 && named.has(inside[0])) return outside.length === 0 ? '[^]' : inside[0];
  const [plain, negated] = [`[${inside.join('')}]`, `[^${outside.join('')}]`];
  if (negated === '[^\\n\\r]') return '.';
  // A double negative, such as [^\D5], has to be much shorter to be worth it.
  return negated.length * (contains(set, 0x10ffff) ? 1 : 3) < plain.length ? negated : plain;
}

/** Takes named sets for as long as one shortens the rest. */
function membersOf(set: CodePointSet, named: NamedSets): string[] {
  const allowed = union([set, SURROGATES]);
  const fitting = [...named].filter(([, candidate]) => isWithin(candidate, allowed));
  let best = { names: [] as string[], rest: set, members: rangesOf(set) };
  for (let previous: typeof best | undefined; previous !== best; ) {
    previous = best;
    for (const [name, candidate] of fitting) {
      const [names, rest] = [[...previous.names, name], difference(previous.rest, candidate)];
      const members = [...names, ...rangesOf(rest)];
      if (members.join('').length < best.members.join('').length) best = { names, rest, members };
    }
  }
  const others = best.members.filter((member) => member !== '\\-');
  return others.length < best.members.length ? [...others, '-'] : others;
}

function isWithin(inner: CodePointSet, outer: CodePointSet): boolean {
  return contains(outer, inner[0]) && difference(inner, outer).length === 0;
}

function rangesOf(set: CodePointSet): string[] {
  const bridged = contains(set, SURROGATES[0] - 1) && contains(set, SURROGATES[1]) ? union([set, SURROGATES]) : set;
  const member = (codePoint: number): string => spellCharacter(codePoint, SPECIAL_IN_CLASS);
  return [...ranges(bridged)].map(([start, end]) =>
    end - start === 1 ? member(start) : `${member(start)}${end - start > 2 ? '-' : ''}${member(end - 1)}`,
  );
}
