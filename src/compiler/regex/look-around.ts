import { type Assertion, anyOf, negation, neighbourIn } from './assertions.js';
import { boundsUpTo, type CodePointSet, union } from './code-point-set.js';
import type { Cursor } from './cursor.js';
import type { Flags } from './flags.js';
import { condition, EMPTY, farLook, type Tree } from './tree.js';

const STEPS_PER_LOOK_AROUND = 1000;
const LAST_ASCII_BOUND = 0x80;
const LAST_CODE_POINT = 0x10ffff;

function treatsNonAsciiAlike(set: CodePointSet): boolean {
  return boundsUpTo(set, LAST_ASCII_BOUND) === boundsUpTo(set, LAST_CODE_POINT);
}

/** The sets and assertions that a body such as `[,;]|$` chooses from; nothing if it is more than that. */
export function alternativesOf(body: Tree): { sets: CodePointSet[]; assertions: Assertion[] } | undefined {
  const sets: CodePointSet[] = [];
  const assertions: Assertion[] = [];
  const pending = new Set([body]);
  for (const tree of pending) {
    if (tree.kind === 'set') sets.push(tree.set);
    else if (tree.kind === 'assertion') assertions.push(tree.assertion);
    else if (tree.kind === 'choice') for (const option of tree.options) pending.add(option);
    else return undefined;
  }
  return { sets, assertions };
}

/** For a look-around that has just been read from `start`, with the opener `=`, `!`, `<=` or `<!`. */
export function lookAround(cursor: Cursor, start: number, opener: string, flags: Flags, body: Tree): Tree {
  cursor.budget.spend(STEPS_PER_LOOK_AROUND);
  const label = cursor.textFrom(start);
  const side = opener.startsWith('<') ? 'before' : 'after';
  const isNegative = opener.endsWith('!');
  const alternatives = alternativesOf(body);
  const set = union(alternatives?.sets ?? []);
  if (alternatives && treatsNonAsciiAlike(set)) {
    const assertion = anyOf([neighbourIn(set, side, label), ...alternatives.assertions], label);
    return condition(isNegative ? negation(assertion, label) : assertion);
  }
  const refuse = (message: string, hint: string): void =>
    cursor.report(start, side === 'before' ? 'unsupported-look-behind' : 'unsupported-look-ahead', message, hint);
  if (side === 'after' && body.groups.length === 0)
    return farLook({ body, isNegative, key: JSON.stringify([label.slice('(?='.length), flags]), refuse });

  if (side === 'after')
    refuse('A look-ahead cannot hold a named group.', 'Write (?:…): the group would lie outside the token.');
  else if (!alternatives)
    refuse('Look-behind of other than one character is not supported.', 'Use modes to remember what came before.');
  else {
    const message = 'Look-behind takes an ASCII set or its complement; this one tells non-ASCII characters apart.';
    refuse(message, '\\s and \\S do: write [[:space:]] or [^[:space:]]. Otherwise use "trailing" or modes.');
  }
  return EMPTY;
}
