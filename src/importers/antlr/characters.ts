// ANTLR's literals and sets. It reads code points, so half a surrogate pair matches nothing.
import { type CodePointSet, complement, range, union } from '../../compiler/regex/code-point-set.js';
import { propertyNames, propertySet } from '../../compiler/regex/unicode.js';
import { mistakeAt, type Node, type Spot } from './syntax.js';

export type SetNode = Extract<Node, { kind: 'set' }>;

const ESCAPED = new Map(Object.entries({ n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', '\\': '\\' }));
const ITEM = /\\u\{[\da-f]+\}|\\u[\da-f]{4}|\\p\{[^}\\]*\}|\\?./gisu;
const ESCAPES_HINT =
  "ANTLR has \\n, \\r, \\t, \\b, \\f, \\\\, \\uXXXX and \\u{…}; and \\' in a literal, or \\], \\- and \\p{…} in a set.";

function characterOf(item: string, alsoEscaped: string, place: Spot): string {
  if (!item.startsWith('\\')) return item;
  const hex = /^\\u\{?([\da-fA-F]+)/.exec(item)?.[1];
  if (hex && Number.parseInt(hex, 16) <= 0x10ffff) return String.fromCodePoint(Number.parseInt(hex, 16));
  const character = item.length === 2 && alsoEscaped.includes(item[1]) ? item[1] : ESCAPED.get(item.slice(1));
  if (character !== undefined) return character;
  throw mistakeAt(place, 'invalid-escape', `${item} is no escape.`, ESCAPES_HINT);
}

export const codePointOf = (character: string): number => character.codePointAt(0) ?? 0;

/** The two escapes of a surrogate pair make one character here. */
export function textOfLiteral(source: string, place: Spot): string {
  if (source === "''") throw mistakeAt(place, 'invalid-antlr', 'A literal cannot be empty.', 'Leave it out.');
  return source.slice(1, -1).replace(ITEM, (item) => characterOf(item, "'", place));
}

/** Java's mappings of one character to one. */
function casesOf(codePoint: number): [lower: number, upper: number] {
  const character = String.fromCodePoint(codePoint);
  const [lower, upper] = [[...character.toLowerCase()], [...character.toUpperCase()]];
  // ᾀ and ᾳ have a capital of one character too, which lies just after them.
  const capital = [8, 9]
    .map((step) => codePoint + step)
    .find((other) => upper.length > 1 && String.fromCodePoint(other).toLowerCase() === character);
  return [codePointOf(lower[0]), capital ?? (upper.length === 1 ? codePointOf(upper[0]) : codePoint)];
}

/** Where case is ignored, ANTLR looks only at a range's two ends: [a-z] gains A-Z, and [A-z] gains nothing. */
export function rangeOf(first: number, last: number, ignoresCase: boolean, place: Spot): CodePointSet {
  if (first > last) throw mistakeAt(place, 'invalid-range', 'This range runs backwards.', 'Put the lower end first.');
  if (!ignoresCase) return range(first, last);
  const [[lowerFirst, upperFirst], [lowerLast, upperLast]] = [casesOf(first), casesOf(last)];
  const isMixed = (lowerFirst === first) !== (lowerLast === last);
  if (isMixed || lowerLast - lowerFirst !== upperLast - upperFirst) return range(first, last);
  return union([range(lowerFirst, lowerLast), range(upperFirst, upperLast)]);
}

let properties: Map<string, string> | undefined;

/** Our spelling of one. ANTLR's has any case, and may leave out `Script=`. */
function propertyOf(given: string, place: Spot): string {
  const plain = (name: string): string => name.toLowerCase().replaceAll('-', '_');
  properties ??= new Map(propertyNames().map((name) => [plain(name), name]));
  const name = plain(given)
    .replace(/^(general_category|gc)=/, '')
    .replace(/^sc=/, 'script=');
  const found = properties.get(name) ?? properties.get(`script=${name}`);
  if (found) return found;
  const hint = 'General categories, scripts and binary properties are known. Write any other as its ranges.';
  throw mistakeAt(place, 'unknown-property', `The Unicode property \\p{${given}} is not known here.`, hint);
}

export function readSet(source: string, ignoresCase: boolean, place: Spot): SetNode {
  const items = source.slice(1, -1).match(ITEM) ?? [];
  if (items.length === 0) throw mistakeAt(place, 'invalid-antlr', 'A set cannot be empty.', 'Write \\] for a bracket.');
  const sets: CodePointSet[] = [];
  let spelled = '';
  for (let index = 0; index < items.length; index++) {
    const [, letter, given] = /^\\([pP])\{(.*)\}$/s.exec(items[index]) ?? [];
    if (letter) {
      const name = propertyOf(given, place);
      const set = propertySet(name) ?? [];
      sets.push(letter === 'p' ? set : complement(set));
      spelled += `\\p{${name}}`;
      continue;
    }
    const first = items[index];
    if (items[index + 1] === '-' && index + 2 < items.length) index += 2;
    const [from, to] = [first, items[index]].map((item) => codePointOf(characterOf(item, ']-', place)));
    sets.push(rangeOf(from, to, ignoresCase, place));
  }
  return { kind: 'set', set: union(sets), properties: spelled };
}
