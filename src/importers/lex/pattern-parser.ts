// flex pastes a definition into the pattern as text, usually between parentheses. Where it adds them, the definition
// is read once and shared; where it does not, the text is read in place, with all that this does to precedence.
import { didYouMean } from '../../common/suggest.js';
import { type Findings, Mistake } from '../findings.js';
import { rangeOf, readByte, readClass } from './byte-class.js';
import {
  ALL_BYTES,
  type ByteSet,
  type ByteTree,
  byteRange,
  choice,
  oneOf,
  reference,
  repeat,
  sequence,
} from './byte-tree.js';
import type { Declarations, Definition } from './declarations.js';
import { quote } from './quote.js';
import { Source } from './source.js';

export interface LexPattern {
  atLineStart: boolean;
  head: ByteTree;
  /** The `s` of `r/s`, or the line feed of `r$`. */
  tail?: ByteTree;
}

interface Flags {
  caseless: boolean;
  dotAll: boolean;
  extended: boolean;
}

const LINE_FEED = byteRange(0x0a);
const REFERENCE = /\{([A-Za-z_][\w-]*)\}/y;
const STEPS_PER_TERM = 200;

const isSpace = (byte: string): boolean => byte === ' ' || byte === '\t' || byte === '\n';

/** Recursive descent; the limit on nesting bounds the recursion. */
export class PatternParser {
  private source: Source;
  /** The definitions being read, innermost last, each with the text to go back to. */
  private expanding: { name: string; outer: Source; pasted: boolean }[] = [];
  private readonly shared = new Map<string, ByteTree>();
  private readonly leaves = new Map<ByteSet, ByteTree>();
  private openGroups = 0;
  private inTail = false;

  constructor(
    private readonly file: Source,
    private readonly declarations: Declarations,
    private readonly findings: Findings,
  ) {
    this.source = file;
  }

  /** Reads a rule's pattern, up to the space before its action. */
  read(): LexPattern {
    this.source = this.file;
    this.expanding = [];
    this.openGroups = 0;
    this.inTail = false;
    const flags = { caseless: this.declarations.options.caseless, dotAll: false, extended: false };
    this.advance(flags);
    const atLineStart = this.source.accept('^');
    const pattern: LexPattern = { atLineStart, head: this.readChoice(flags) };
    this.inTail = this.source.accept('/');
    if (this.inTail) pattern.tail = this.readChoice(flags);
    else if (this.source.accept('$')) pattern.tail = this.leaf(LINE_FEED);
    this.advance(flags);
    if (this.source !== this.file || !isSpace(this.source.next)) throw this.unexpected();
    return pattern;
  }

  /** Moves to the next thing that means something: past comments, and into or out of pasted definitions. */
  private advance(flags: Flags): void {
    for (;;) {
      const { source } = this;
      const innermost = this.expanding.at(-1);
      if (source.atEnd && innermost?.pasted) {
        this.source = innermost.outer;
        this.expanding.pop();
      } else if (!this.isPosix && source.accept('(?#')) source.until(')', '(?#');
      else if (flags.extended && source.accept('/*')) source.until('*/', 'comment');
      else if (!(flags.extended && source.match(/[ \t\n]+/y)) && !this.paste(flags)) return;
    }
  }

  private get isPosix(): boolean {
    return this.declarations.options.lexCompat || this.declarations.options.posixCompat;
  }

  /** Whether white space comes this many bytes ahead, perhaps after the end of a pasted definition. */
  private spaceFollows(distance: number): boolean {
    let next = this.source.text.charAt(this.source.index + distance);
    for (let i = this.expanding.length - 1; next === '' && this.expanding[i]?.pasted; i--) {
      next = this.expanding[i].outer.next;
    }
    return isSpace(next);
  }

  private paste(flags: Flags): boolean {
    const { source } = this;
    const start = source.index;
    const name = source.next === '{' ? source.match(REFERENCE)?.[1] : undefined;
    if (name === undefined) return false;
    const definition = this.lookUp(name, start);
    const endsTail = this.inTail && !flags.extended && this.spaceFollows(0);
    const isAnchored = definition.text.startsWith('^') || definition.text.endsWith('$');
    if (!this.declarations.options.lexCompat && !isAnchored && !endsTail) {
      source.index = start;
      return false;
    }
    this.enter(name, definition, true);
    return true;
  }

  private lookUp(name: string, at: number): Definition {
    const { definitions } = this.declarations;
    const definition = definitions.get(name);
    this.source.budget.spend(STEPS_PER_TERM + this.expanding.length);
    if (!definition) {
      const hint = didYouMean(name, definitions.keys()) ?? 'Define it before the first %%.';
      throw this.source.mistake('undefined-definition', `There is no definition "${quote(name)}".`, hint, at);
    }
    if (this.expanding.some((entry) => entry.name === name)) {
      const hint = 'Use * or + to repeat, and states to nest.';
      throw this.source.mistake('definition-cycle', `The definition "${quote(name)}" refers to itself.`, hint, at);
    }
    return definition;
  }

  private enter(name: string, { text, place }: Definition, pasted: boolean): void {
    const { budget } = this.source;
    budget.spend(text.length);
    budget.check('nesting', this.openGroups + this.expanding.push({ name, outer: this.source, pasted }));
    this.source = new Source(text, budget, place);
  }

  private readChoice(flags: Flags): ByteTree {
    const options = [this.readSequence(flags)];
    while (this.source.accept('|')) options.push(this.readSequence(flags));
    return this.bounded(choice(options));
  }

  private readSequence(flags: Flags): ByteTree {
    let items: ByteTree[] = [];
    for (this.advance(flags); !this.atSequenceEnd(); this.advance(flags)) {
      this.source.budget.spend(STEPS_PER_TERM);
      const isCount = this.source.next === '{';
      const counts = items.length > 0 ? this.readCounts() : undefined;
      if (!counts) items.push(this.readAtom(flags));
      else if (isCount && this.isPosix) items = [this.bounded(repeat(sequence(items), ...counts))];
      else items[items.length - 1] = this.bounded(repeat(items[items.length - 1], ...counts));
    }
    if (items.length > 0) return sequence(items);
    const hint = 'flex has no empty alternative or group: write "" or use ?. Write \\| and \\/ for the characters.';
    throw this.source.mistake('lex-syntax', 'A pattern is missing here.', hint);
  }

  private atSequenceEnd(): boolean {
    const { next } = this.source;
    return next === '' || '|)/ \t\n'.includes(next) || (next === '$' && this.spaceFollows(1));
  }

  private readCounts(): [min: number, max: number] | undefined {
    const { source } = this;
    const start = source.index;
    const found = source.match(/[*+?]|\{(\d+)(,(\d*))?\}/y);
    if (!found) return undefined;
    const [text, least, comma, most] = found;
    if (least === undefined) return [text === '+' ? 1 : 0, text === '?' ? 1 : Infinity];
    const min = Number(least);
    const highest = most ? Number(most) : min;
    source.budget.check('nfaStates', Math.max(min, highest));
    if (min <= highest && highest > 0) return [min, comma && !most ? Infinity : highest];
    const hint = 'Put the smaller number first, and write * for {0,}.';
    throw source.mistake('invalid-quantifier', `flex refuses the count ${quote(text)}.`, hint, start);
  }

  private readAtom(flags: Flags): ByteTree {
    const { source } = this;
    const start = source.index;
    if (source.accept('(')) return this.readGroup(flags);
    if (source.accept('"')) return this.readString(flags);
    if (source.accept('.')) return this.leaf(flags.dotAll ? ALL_BYTES : ALL_BYTES ^ LINE_FEED);
    if (source.next === '[') return this.leaf(readClass(source, flags.caseless, this.findings));
    const name = source.match(REFERENCE)?.[1];
    if (name) return this.readDefinition(name, start, flags);
    const isAnchor = source.next === '^' && start === 0;
    if (isAnchor || '*+?{}'.includes(source.next) || source.sees('<<EOF>>')) throw this.unexpected();
    return this.readCharacter(flags);
  }

  private readCharacter({ caseless }: Flags): ByteTree {
    const byte = readByte(this.source, this.findings);
    return this.leaf(rangeOf(byte, byte, caseless));
  }

  private readString(flags: Flags): ByteTree {
    const { source } = this;
    const start = source.index - 1;
    const items: ByteTree[] = [];
    while (!source.accept('"')) {
      if (source.atEnd || source.next === '\n') {
        throw source.mistake('lex-syntax', 'This " is never closed.', 'Add ", or write \\" for the quote.', start);
      }
      source.budget.spend(STEPS_PER_TERM);
      items.push(this.readCharacter(flags));
    }
    return sequence(items);
  }

  private readGroup(outer: Flags): ByteTree {
    const { source } = this;
    const start = source.index - 1;
    const modifiers = this.isPosix ? undefined : source.match(/\?([isx]*(?:-[isx]*)?):/iy)?.[1];
    const [on, off = ''] = (modifiers ?? '').toLowerCase().split('-');
    const flag = (letter: string, before: boolean): boolean => !off.includes(letter) && (before || on.includes(letter));
    source.budget.check('nesting', ++this.openGroups + this.expanding.length);
    const body = this.readChoice({
      caseless: flag('i', outer.caseless),
      dotAll: flag('s', outer.dotAll),
      extended: flag('x', outer.extended),
    });
    this.openGroups--;
    if (this.source.accept(')')) return body;
    if (this.source.next === '/' || this.source.next === '$') throw this.unexpected();
    const hint = 'Add ). A space ends the pattern unless it is quoted.';
    throw source.mistake('unclosed-group', 'This ( is never closed.', hint, start);
  }

  private readDefinition(name: string, at: number, flags: Flags): ByteTree {
    const key = `${name} ${flags.caseless} ${flags.dotAll} ${flags.extended}`;
    const known = this.shared.get(key);
    if (known) return known;
    const outer = this.source;
    this.enter(name, this.lookUp(name, at), false);
    const inner = this.source;
    const tree = this.bounded(reference(name, this.readChoice(flags)));
    if (this.source !== inner || !inner.atEnd) throw this.unexpected();
    this.expanding.pop();
    this.source = outer;
    this.shared.set(key, tree);
    return tree;
  }

  private leaf(set: ByteSet): ByteTree {
    const tree = this.leaves.get(set) ?? oneOf(set);
    this.leaves.set(set, tree);
    return tree;
  }

  private bounded(tree: ByteTree): ByteTree {
    this.source.budget.check('nesting', tree.depth);
    return tree;
  }

  private unexpected(): Mistake {
    const { next, place } = this.source;
    if (isSpace(next)) {
      const hint =
        'Quote the space. A comment after a definition is part of its pattern: move it to a line of its own.';
      return new Mistake(place, 'lex-syntax', 'A definition cannot hold a bare space.', hint);
    }
    const scope = '/$^'.includes(next) ? 'A rule has one ^, and one / or $, outside all groups and definitions. ' : '';
    const hint = `${scope}Write \\${next} for the character itself.`;
    return new Mistake(place, 'lex-syntax', `The pattern cannot have ${next || 'its end'} here.`, hint);
  }
}
