// Escapes and bracket expressions, by flex's rules.
import { didYouMean } from '../../common/suggest.js';
import type { Findings } from '../findings.js';
import { ALL_BYTES, type ByteSet, byteRange } from './byte-tree.js';
import { quote } from './quote.js';
import type { Source } from './source.js';

const CASE_BIT = 0x20;
const ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 }));
const REPLACEMENT_CHARACTER = '\xef\xbf\xbd';

function spans(pairs: string): ByteSet {
  let set = 0n;
  for (let i = 0; i < pairs.length; i += 2) set |= byteRange(pairs.charCodeAt(i), pairs.charCodeAt(i + 1));
  return set;
}

const LETTERS = spans('AZaz');
const POSIX_CLASSES = new Map(
  Object.entries({
    alnum: spans('09AZaz'),
    alpha: LETTERS,
    blank: spans('\t\t  '),
    cntrl: spans('\0\x1f\x7f\x7f'),
    digit: spans('09'),
    graph: spans('!~'),
    lower: spans('az'),
    print: spans(' ~'),
    punct: spans('!/:@[`{~'),
    space: spans('\t\r  '),
    upper: spans('AZ'),
    xdigit: spans('09AFaf'),
  }),
);

/** Under `caseless`, flex adds the other case only if both ends are letters, and then by flipping the ends. */
export function rangeOf(first: number, last: number, caseless: boolean): ByteSet {
  const flips = caseless && LETTERS & byteRange(first) && LETTERS & byteRange(last);
  return byteRange(first, last) | (flips ? byteRange(first ^ CASE_BIT, last ^ CASE_BIT) : 0n);
}

/** Reads one byte, escaped or not. */
export function readByte(source: Source, findings: Findings): number {
  if (source.sees(REPLACEMENT_CHARACTER)) {
    const hint = 'Save the file as UTF-8. For U+FFFD itself, write \\xef\\xbf\\xbd.';
    throw source.mistake('lex-encoding', 'The pattern holds U+FFFD, which stands for bytes that are not UTF-8.', hint);
  }
  if (source.next !== '\\') return source.text.charCodeAt(source.index++);
  const found = source.match(/\\(?:([0-7]{1,3})|x([\dA-Fa-f]{1,2})|(?!x|X[\dA-Fa-f])([^\n]))/y);
  if (!found) {
    source.index++;
    const hint = 'Write \\\\ for a backslash, or \\x41 for a byte.';
    throw source.mistake('invalid-escape', 'This backslash starts no escape.', hint, source.index - 1);
  }
  const [, octal, hex, letter] = found;
  if (octal) return Number.parseInt(octal, 8) & 0xff;
  if (hex) return Number.parseInt(hex, 16);
  if ('dDsSwWpu'.includes(letter)) {
    findings.warn(source.line, 'lex-surprise', `As in flex, \\${letter} is just the letter ${letter}.`);
  }
  return ESCAPES.get(letter) ?? letter.charCodeAt(0);
}

/** Reads `[…]`, with any `{-}[…]` and `{+}[…]` after it. */
export function readClass(source: Source, caseless: boolean, findings: Findings): ByteSet {
  let left = readBrackets(source, caseless, findings);
  const meaning = ({ members, negated }: Brackets): ByteSet => (negated ? ALL_BYTES ^ members : members);
  for (let found = source.match(/\{([-+])\}(?=\[)/y); found; found = source.match(/\{([-+])\}(?=\[)/y)) {
    const right = readBrackets(source, caseless, findings);
    if (found[1] === '+' && (left.negated || right.negated)) {
      findings.warn(source.line, 'lex-surprise', 'As in flex 2.6, {+} ignores the ^ of a negated class.');
    }
    const members = found[1] === '+' ? left.members | right.members : meaning(left) & ~meaning(right);
    left = { members, negated: false };
  }
  return meaning(left);
}

interface Brackets {
  members: ByteSet;
  negated: boolean;
}

function readBrackets(source: Source, caseless: boolean, findings: Findings): Brackets {
  const start = source.index++;
  const negated = source.accept('^');
  let members = 0n;
  do {
    if (source.atEnd || source.next === '\n') {
      throw source.mistake('unclosed-class', 'This [ is never closed.', 'Add ], or write \\[ for the bracket.', start);
    }
    source.budget.spend(100);
    members |= readPosixClass(source, caseless, findings) ?? readRange(source, caseless, findings);
    if (source.match(/-(?=[^\]\n])/y)) {
      const message = 'This hyphen follows a range or a class, which flex refuses.';
      throw source.mistake('invalid-range', message, 'Write \\- for a hyphen, or put it last.', source.index - 1);
    }
  } while (!source.accept(']'));
  return { members, negated };
}

function readRange(source: Source, caseless: boolean, findings: Findings): ByteSet {
  const start = source.index;
  const first = readByte(source, findings);
  if (!source.match(/-(?=[^\]\n])/y)) return rangeOf(first, first, caseless);
  const last = source.match(/\[:\^?[a-z]+:\]/iy) ? -1 : readByte(source, findings);
  if (first <= last) return rangeOf(first, last, caseless);
  const message = `The range ${quote(source.text.slice(start, source.index))} does not run from a byte to a higher one.`;
  throw source.mistake('invalid-range', message, 'Put the lower character first, or write \\- for a hyphen.', start);
}

function readPosixClass(source: Source, caseless: boolean, findings: Findings): ByteSet | undefined {
  const start = source.index;
  const found = source.match(/\[:(\^?)([a-z]+):\]/iy);
  if (!found) return undefined;
  const [text, negated] = found;
  const name = found[2].toLowerCase();
  const set = POSIX_CLASSES.get(name);
  if (set === undefined) {
    const hint = didYouMean(name, POSIX_CLASSES.keys()) ?? `The classes are ${[...POSIX_CLASSES.keys()].join(', ')}.`;
    throw source.mistake('unknown-posix-class', `${quote(text)} is not a POSIX class.`, hint, start);
  }
  if (!caseless || (name !== 'lower' && name !== 'upper')) return negated ? ALL_BYTES ^ set : set;
  if (!negated) return LETTERS;
  findings.warn(source.line, 'lex-surprise', `As in flex, ${text} matches nothing when case is ignored.`);
  return 0n;
}
