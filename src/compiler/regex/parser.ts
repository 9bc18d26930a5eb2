import { type Assertion, LINE_FINISH, LINE_START, negation, TEXT_END, TEXT_START, WORD_BORDER } from './assertions.js';
import { readClass, setOf } from './character-class.js';
import { ANY, complement, LINE_END } from './code-point-set.js';
import type { Cursor } from './cursor.js';
import { readCharacters } from './escapes.js';
import { DEFAULT_FLAGS, type Flags, foldingOf, MODIFIERS, withModifiers } from './flags.js';
import { lookAround } from './look-around.js';
import { borderHint, refuseForeignGroup } from './refusals.js';
import { characterSet, choice, condition, EMPTY, namedGroup, repeat, sequence, type Tree } from './tree.js';

/** A tree, and how many groups and definitions deep it goes. */
export interface ParsedPattern {
  tree: Tree;
  nesting: number;
}

/** The smallest part of a pattern that has a meaning: `(?:\d+|[ab])` has the pieces `(?:`, `\d`, `+`, `|`, `[ab]` and `)`. */
export interface Piece {
  kind:
    | 'character'
    | 'set'
    | 'class'
    | 'definition'
    | 'anchor'
    | 'quantifier'
    | 'open'
    | 'or'
    | 'close'
    | 'flags'
    | 'comment'
    | 'mistake';
  text: string;
  start: number;
  end: number;
  /** How many groups are around it. */
  depth: number;
  flags: Flags;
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
const FLAGS_ALONE = new RegExp(`\\(\\?(?!\\))${MODIFIERS.source}\\)`, 'y');
const FLAGS_OF_GROUP = new RegExp(`\\?${MODIFIERS.source}:`, 'y');
const ANCHORS: Record<string, Assertion> = {
  '^': LINE_START,
  $: LINE_FINISH,
  '\\A': TEXT_START,
  '\\z': TEXT_END,
  '\\b': WORD_BORDER,
  '\\B': negation(WORD_BORDER, '\\B'),
};
const TEXT_ANCHORS: Record<string, Assertion> = { ...ANCHORS, '^': TEXT_START, $: TEXT_END };
const NOT_LINE_END = complement(LINE_END);
const STEPS_PER_TERM = 100;

/** Reads a whole pattern. `depth` is the nesting around it, where it is a definition. */
export function parsePattern(cursor: Cursor, flags: Flags, lookUp: DefinitionLookup, depth = 0): ParsedPattern {
  return new Parser(cursor, flags, lookUp, depth).readPattern();
}

/** The pieces of a pattern, mistakes or not. Definitions are not looked up. */
export function piecesOf(cursor: Cursor): Piece[] {
  const pieces: Piece[] = [];
  new Parser(cursor, DEFAULT_FLAGS, () => ({ tree: EMPTY, nesting: 0 }), 0, pieces).readPattern();
  return pieces;
}

/** Recursive descent; the limit on nesting bounds the recursion. */
class Parser {
  private openGroups = 0;
  private nesting = 0;

  constructor(
    private readonly cursor: Cursor,
    /** `(?i)` changes them up to the end of its group, through any later alternatives. */
    private flags: Flags,
    private readonly lookUp: DefinitionLookup,
    private readonly outerDepth: number,
    private readonly pieces?: Piece[],
  ) {}

  readPattern(): ParsedPattern {
    this.reach(0);
    return { tree: this.readChoice(), nesting: this.nesting };
  }

  private note(kind: Piece['kind'], start: number): void {
    const { cursor, flags, openGroups } = this;
    this.pieces?.push({ kind, start, end: cursor.index, text: cursor.textFrom(start), depth: openGroups, flags });
  }

  private reach(nesting: number): void {
    this.nesting = Math.max(this.nesting, nesting);
    this.cursor.budget.check('nesting', this.outerDepth + nesting);
  }

  private readChoice(): Tree {
    const options = [this.readSequence()];
    while (this.cursor.accept('|')) {
      this.note('or', this.cursor.index - 1);
      options.push(this.readSequence());
    }
    return choice(options);
  }

  private readSequence(): Tree {
    const { cursor } = this;
    const items: Tree[] = [];
    let groups: Set<string> | undefined;
    while (this.reachesTerm()) {
      const start = cursor.index;
      const item = this.readTerm();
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

  /** Moves past comments and flags, and tells whether the sequence goes on. */
  private reachesTerm(): boolean {
    const { cursor } = this;
    for (;;) {
      this.skipComments();
      const found = cursor.match(FLAGS_ALONE);
      if (!found) return !cursor.atEnd && !cursor.sees('|') && !(this.openGroups > 0 && cursor.sees(')'));
      this.flags = withModifiers(this.flags, found[1], found[2]);
      this.note('flags', found.index);
    }
  }

  private skipComments(): void {
    const { cursor } = this;
    for (;;) {
      if (this.flags.extended) cursor.match(/[ \t-\r]+/y);
      const found = cursor.match(/\(\?#[^)]*\)?/y) ?? (this.flags.extended && cursor.match(/#[^\r\n]*/y));
      if (!found) return;
      if (found[0].startsWith('(') && !found[0].endsWith(')'))
        cursor.report(found.index, 'unclosed-group', 'This comment is never closed.', 'Add ).');
      this.note('comment', found.index);
    }
  }

  private readTerm(): Tree {
    const { cursor, flags } = this;
    const start = cursor.index;
    const anchor = cursor.match(/[$^]|\\[bBAz]/y)?.[0];
    if (anchor) {
      this.note('anchor', start);
      return condition((flags.multiline ? ANCHORS : TEXT_ANCHORS)[anchor]);
    }
    const opener = cursor.match(/\(\?(<?[=!])/y)?.[1];
    if (opener)
      return lookAround(cursor, start, opener, flags, this.readGroupBody(start, { ...flags, inLookAround: true }));
    if (cursor.accept('(')) return this.readQuantifier(this.readGroup(start));
    const [kind, atom] = this.readAtom();
    this.note(kind, start);
    return this.readQuantifier(atom);
  }

  private readQuantifier(body: Tree): Tree {
    const { cursor } = this;
    this.skipComments();
    const start = cursor.index;
    const found = cursor.match(QUANTIFIER);
    if (!found) return body;
    this.note('quantifier', start);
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
    this.skipComments();
    const lazy = cursor.accept('?');
    if (lazy) this.note('quantifier', cursor.index - 1);
    else if (cursor.accept('+')) {
      const hint = `Drop the last +: a rule takes its longest match without backtracking. To repeat a repeat, write (…${text})+.`;
      cursor.report(start, 'unsupported-possessive', `The possessive quantifier ${text}+ is not supported.`, hint);
    }
    return repeat(body, min, max, lazy);
  }

  private readAtom(): [Piece['kind'], Tree] {
    const { cursor, flags } = this;
    const start = cursor.index;
    if (cursor.accept('.')) return ['set', characterSet(flags.dotAll ? ANY : NOT_LINE_END)];
    if (cursor.sees('[')) return ['class', characterSet(readClass(cursor, foldingOf(flags)))];
    const name = cursor.match(DEFINITION_REFERENCE)?.[1];
    if (name) return ['definition', this.expandDefinition(start, name)];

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
      const characters = readCharacters(cursor);
      const tree = characterSet(setOf(cursor, characters, foldingOf(flags)));
      return [typeof characters === 'number' ? 'character' : 'set', tree];
    }
    return ['mistake', EMPTY];
  }

  private expandDefinition(start: number, name: string): Tree {
    // The flag x is about how this text is laid out, and a definition is another text.
    const found = this.lookUp(name, { ...this.flags, extended: false }, this.outerDepth + this.openGroups + 1);
    if ('tree' in found) {
      this.reach(this.openGroups + 1 + found.nesting);
      return found.tree;
    }
    const hint = this.cursor.text.endsWith('\\b', start) ? borderHint(name) : undefined;
    this.cursor.report(start, found.code, found.message, hint ?? found.hint);
    return characterSet([]);
  }

  private readGroup(start: number): Tree {
    const { cursor } = this;
    const modifiers = cursor.match(FLAGS_OF_GROUP);
    if (modifiers) return this.readGroupBody(start, withModifiers(this.flags, modifiers[1], modifiers[2]));
    const named = cursor.match(/\?(?:P?<([^<>()]*)>|'([^'()]*)')/y);
    if (named) return this.readNamedGroup(start, named[1] ?? named[2]);
    refuseForeignGroup(cursor, start);
    return this.readGroupBody(start);
  }

  private readNamedGroup(start: number, name: string): Tree {
    if (!GROUP_NAME.test(name)) {
      const hint = 'Use letters, digits and _, and do not start with a digit.';
      this.cursor.report(start, 'invalid-group-name', `"${name}" cannot name a group.`, hint);
    }
    const body = this.readGroupBody(start);
    if (body.groups.includes(name)) this.reportRepeatedGroup(start, name);
    return namedGroup(name, body);
  }

  private readGroupBody(start: number, flags = this.flags): Tree {
    const outerFlags = this.flags;
    this.flags = flags;
    this.note('open', start);
    this.reach(++this.openGroups);
    const body = this.readChoice();
    this.openGroups--;
    this.flags = outerFlags;
    if (this.cursor.accept(')')) this.note('close', this.cursor.index - 1);
    else {
      this.cursor.report(start, 'unclosed-group', 'This ( is never closed.', 'Add ), or write \\( for the character.');
    }
    return body;
  }

  private reportRepeatedGroup(start: number, name: string): void {
    const hint = 'Rename one. Groups may share a name only in different alternatives.';
    this.cursor.report(start, 'duplicate-group', `Two groups named "${name}" can both take part in a match.`, hint);
  }
}
