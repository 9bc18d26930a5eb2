import { LINE_FINISH, LINE_START, negation, WORD_BORDER } from './assertions.js';
import { type Folding, readClass, setOf } from './character-class.js';
import { ANY, complement, LINE_END } from './code-point-set.js';
import type { Cursor } from './cursor.js';
import { readCharacters } from './escapes.js';
import { lookAround } from './look-around.js';
import { characterSet, choice, condition, EMPTY, namedGroup, repeat, sequence, type Tree } from './tree.js';

export interface Flags {
  ignoreCase: boolean;
  dotAll: boolean;
  inLookAround: boolean;
}

/** A tree, and how many groups and definitions deep it goes. */
export interface ParsedPattern {
  tree: Tree;
  nesting: number;
}

/** Gives the pattern of `{name}` under the flags at its place of use, or says what is wrong with the reference. */
export type DefinitionLookup = (
  name: string,
  flags: Flags,
  depth: number,
) => ParsedPattern | { code: string; message: string; hint: string };

export const DEFINITION_NAME = /[A-Za-z_][\w-]*/;

const DEFINITION_REFERENCE = new RegExp(`\\{(${DEFINITION_NAME.source})\\}`, 'y');
const QUANTIFIER = /[*+?]|\{(\d+)(,(\d*))?\}/y;
// Other dialects read {,3} and {2, 3} as counts, so taking them as text would be a guess.
const MISSPELT_QUANTIFIER = /\{(?= *,? *\d) *(?:\d+ *)?(?:, *(?:\d+ *)?)?\}/y;
const GROUP_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const ANCHORS = new Map([
  ['^', LINE_START],
  ['$', LINE_FINISH],
  ['\\b', WORD_BORDER],
  ['\\B', negation(WORD_BORDER, '\\B')],
]);
const NOT_LINE_END = complement(LINE_END);
const STEPS_PER_TERM = 100;

/** Reads a whole pattern. `depth` is the nesting around it, where it is a definition. */
export function parsePattern(cursor: Cursor, flags: Flags, lookUp: DefinitionLookup, depth = 0): ParsedPattern {
  return new Parser(cursor, lookUp, depth).readPattern(flags);
}

function withModifiers(flags: Flags, added: string, removed = ''): Flags {
  return {
    ...flags,
    ignoreCase: added.includes('i') || (flags.ignoreCase && !removed.includes('i')),
    dotAll: added.includes('s') || (flags.dotAll && !removed.includes('s')),
  };
}

function foldingOf({ ignoreCase, inLookAround }: Flags): Folding {
  if (!ignoreCase) return 'none';
  return inLookAround ? 'ascii' : 'unicode';
}

/** Recursive descent; the limit on nesting bounds the recursion. */
class Parser {
  private openGroups = 0;
  private nesting = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly lookUp: DefinitionLookup,
    private readonly outerDepth: number,
  ) {}

  readPattern(outerFlags: Flags): ParsedPattern {
    this.reach(0);
    let flags = outerFlags;
    const leading = /\(\?([is]+)\)/y;
    for (let found = this.cursor.match(leading); found; found = this.cursor.match(leading)) {
      flags = withModifiers(flags, found[1]);
    }
    return { tree: this.readChoice(flags), nesting: this.nesting };
  }

  private reach(nesting: number): void {
    this.nesting = Math.max(this.nesting, nesting);
    this.cursor.budget.check('nesting', this.outerDepth + nesting);
  }

  private readChoice(flags: Flags): Tree {
    const options = [this.readSequence(flags)];
    while (this.cursor.accept('|')) options.push(this.readSequence(flags));
    return choice(options);
  }

  private readSequence(flags: Flags): Tree {
    const { cursor } = this;
    const items: Tree[] = [];
    let groups: Set<string> | undefined;
    while (!cursor.atEnd && !cursor.sees('|') && !(this.openGroups > 0 && cursor.sees(')'))) {
      const start = cursor.index;
      const item = this.readTerm(flags);
      cursor.budget.spend(STEPS_PER_TERM * (1 + item.groups.length));
      for (const name of item.groups) {
        groups ??= new Set();
        if (groups.has(name)) this.reportRepeatedGroup(start, name);
        groups.add(name);
      }
      items.push(item);
    }
    return sequence(items);
  }

  private readTerm(flags: Flags): Tree {
    const { cursor } = this;
    const anchor = ANCHORS.get(cursor.match(/[$^]|\\[bB]/y)?.[0] ?? '');
    if (anchor) return condition(anchor);
    const start = cursor.index;
    const opener = cursor.match(/\(\?(<?[=!])/y)?.[1];
    if (opener) return lookAround(cursor, start, opener, this.readGroupBody(start, { ...flags, inLookAround: true }));
    return this.readQuantifier(this.readAtom(flags));
  }

  private readQuantifier(body: Tree): Tree {
    const { cursor } = this;
    const start = cursor.index;
    const found = cursor.match(QUANTIFIER);
    if (!found) return body;
    const [text, least, comma, most] = found;
    let min = text === '+' ? 1 : 0;
    let max = text === '?' ? 1 : Infinity;
    if (least !== undefined) {
      min = Number(least);
      if (!comma) max = min;
      else if (most) max = Number(most);
    }
    if (min > max)
      cursor.report(start, 'invalid-quantifier', `${text} counts backwards.`, 'Put the smaller number first.');
    const lazy = cursor.accept('?');
    if (!lazy && cursor.accept('+')) {
      const hint = 'Drop the last +: a rule takes its longest match without backtracking.';
      cursor.report(start, 'unsupported-possessive', `The possessive quantifier ${text}+ is not supported.`, hint);
    }
    return repeat(body, min, max, lazy);
  }

  private readAtom(flags: Flags): Tree {
    const { cursor } = this;
    const start = cursor.index;
    if (cursor.accept('(')) return this.readGroup(start, flags);
    if (cursor.accept('.')) return characterSet(flags.dotAll ? ANY : NOT_LINE_END);
    if (cursor.sees('[')) return characterSet(readClass(cursor, foldingOf(flags)));
    const name = cursor.match(DEFINITION_REFERENCE)?.[1];
    if (name) return this.expandDefinition(start, name, flags);

    if (cursor.accept(')')) {
      cursor.report(start, 'unmatched-parenthesis', 'This ) closes nothing.', 'Write \\) for the character itself.');
    } else if (cursor.match(QUANTIFIER)) {
      const text = cursor.textFrom(start);
      const hint = `Write \\${text} for the text itself, or put what it repeats in a group.`;
      cursor.report(start, 'nothing-to-repeat', `${text} has nothing to repeat.`, hint);
    } else if (cursor.match(MISSPELT_QUANTIFIER)) {
      const hint = 'Write {n}, {n,} or {n,m} without spaces, or \\{ for the brace itself.';
      cursor.report(start, 'invalid-quantifier', `${cursor.textFrom(start)} is not a quantifier.`, hint);
    } else {
      return characterSet(setOf(cursor, readCharacters(cursor), foldingOf(flags)));
    }
    return EMPTY;
  }

  private expandDefinition(start: number, name: string, flags: Flags): Tree {
    const found = this.lookUp(name, flags, this.outerDepth + this.openGroups + 1);
    if ('tree' in found) {
      this.reach(this.openGroups + 1 + found.nesting);
      return found.tree;
    }
    this.cursor.report(start, found.code, found.message, found.hint);
    return characterSet([]);
  }

  private readGroup(start: number, flags: Flags): Tree {
    const { cursor } = this;
    if (!cursor.accept('?')) return this.readGroupBody(start, flags);
    const modifiers = cursor.match(/([is]*)(?:-([is]+))?:/y);
    if (modifiers) return this.readGroupBody(start, withModifiers(flags, modifiers[1], modifiers[2]));
    const name = cursor.match(/P?<([^<>()]*)>/y)?.[1];
    if (name !== undefined) return this.readNamedGroup(start, name, flags);

    if (cursor.accept('>')) {
      const hint = 'Use (?:…): a rule takes its longest match without backtracking. "except" removes unwanted texts.';
      cursor.report(start, 'unsupported-atomic-group', 'Atomic groups are not supported.', hint);
    } else if (cursor.accept('P=')) {
      cursor.report(start, 'unsupported-back-reference', 'Back-references are not supported.', 'Use modes.');
    } else if (cursor.match(/[a-zA-Z-]+(?::|(?=\)))/y)) {
      const hint = 'The flags are i and s: as (?i) at the very start of a pattern, or as (?i:…) anywhere.';
      cursor.report(start, 'invalid-flags', `${cursor.textFrom(start)} sets flags that cannot be set here.`, hint);
    } else {
      cursor.report(start, 'invalid-group', 'This (? opens no known kind of group.', 'Use (?:…) or (?<name>…).');
    }
    return this.readGroupBody(start, flags);
  }

  private readNamedGroup(start: number, name: string, flags: Flags): Tree {
    if (!GROUP_NAME.test(name)) {
      const hint = 'Use letters, digits and _, and do not start with a digit.';
      this.cursor.report(start, 'invalid-group-name', `"${name}" cannot name a group.`, hint);
    }
    const body = this.readGroupBody(start, flags);
    if (body.groups.includes(name)) this.reportRepeatedGroup(start, name);
    return namedGroup(name, body);
  }

  private readGroupBody(start: number, flags: Flags): Tree {
    this.reach(++this.openGroups);
    const body = this.readChoice(flags);
    this.openGroups--;
    if (!this.cursor.accept(')')) {
      this.cursor.report(start, 'unclosed-group', 'This ( is never closed.', 'Add ), or write \\( for the character.');
    }
    return body;
  }

  private reportRepeatedGroup(start: number, name: string): void {
    const hint = 'Rename one. Groups may share a name only in different alternatives.';
    this.cursor.report(start, 'duplicate-group', `Two groups named "${name}" can both take part in a match.`, hint);
  }
}
