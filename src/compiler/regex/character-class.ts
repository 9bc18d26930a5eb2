import { didYouMean } from '../../common/suggest.js';
import { ASCII, type CodePointSet, complement, intersection, POSIX_CLASSES, range, union } from './code-point-set.js';
import type { Cursor } from './cursor.js';
import { type Characters, readCharacters, UNREADABLE } from './escapes.js';
import { foldCase } from './unicode.js';

/** Look-around sees one byte, so there ASCII letters fold only to ASCII letters (not k to the Kelvin sign). */
export type Folding = 'none' | 'unicode' | 'ascii';

const STEPS_TO_FOLD_A_SET = 8000;

function fold(cursor: Cursor, set: CodePointSet, folding: Folding): CodePointSet {
  if (folding === 'none') return set;
  cursor.budget.spend(set.length === 2 ? Math.min(STEPS_TO_FOLD_A_SET, set[1] - set[0]) : STEPS_TO_FOLD_A_SET);
  if (folding === 'unicode') return foldCase(set);
  return union([ASCII, complement(ASCII)].map((side) => intersection(foldCase(intersection(set, side)), side)));
}

export function setOf(cursor: Cursor, characters: Characters, folding: Folding): CodePointSet {
  if (typeof characters === 'number') return fold(cursor, range(characters), folding);
  return characters.caseless ? characters.set : fold(cursor, characters.set, folding);
}

/** Reads `[…]` from its opening bracket. Case is folded before the class is negated. */
export function readClass(cursor: Cursor, folding: Folding): CodePointSet {
  const start = cursor.index++;
  const negated = cursor.accept('^');
  const parts: CodePointSet[] = [];
  while (!cursor.accept(']')) {
    if (cursor.atEnd) {
      const hint = cursor.textFrom(start).includes('\\]')
        ? 'Add ]. Unlike in POSIX, \\] does not end a class: write \\\\ for a backslash in it.'
        : 'Add ], or write \\[ for the bracket itself.';
      cursor.report(start, 'unclosed-class', 'This [ is never closed.', hint);
      break;
    }
    parts.push(setOf(cursor, readItem(cursor, folding), folding));
  }
  const set = union(parts);
  return negated ? complement(set) : set;
}

function readItem(cursor: Cursor, folding: Folding): Characters {
  const start = cursor.index;
  const first = readMember(cursor, folding);
  if (!cursor.match(/-(?=[^\]])/y)) return first;
  const last = readMember(cursor, folding);
  if (typeof first === 'number' && typeof last === 'number') {
    if (first <= last) return { set: range(first, last), caseless: false };
    const hint = 'Put the lower character first, or write \\- for a hyphen.';
    cursor.report(start, 'invalid-range', `The range ${cursor.textFrom(start)} runs backwards.`, hint);
  } else if (first !== UNREADABLE && last !== UNREADABLE) {
    const message = `The range ${cursor.textFrom(start)} has a class at one end.`;
    cursor.report(start, 'invalid-range', message, 'Write \\- for a hyphen, or put it last.');
  }
  return UNREADABLE;
}

/** One character or named set in a class. */
export function readMember(cursor: Cursor, folding: Folding): Characters {
  const start = cursor.index;
  const posix = cursor.match(/\[:(\^?)([A-Za-z]+):\]/y);
  if (!posix) return readCharacters(cursor);
  const [, negated, name] = posix;
  const known = POSIX_CLASSES.get(name);
  if (!known) {
    const hint = didYouMean(name, POSIX_CLASSES.keys()) ?? `The classes are ${[...POSIX_CLASSES.keys()].join(', ')}.`;
    cursor.report(start, 'unknown-posix-class', `[:${name}:] is not a POSIX class.`, hint);
    return UNREADABLE;
  }
  const set = fold(cursor, known, folding === 'none' ? 'none' : 'ascii');
  return { set: negated ? complement(set) : set, caseless: true };
}
