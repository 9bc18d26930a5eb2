// Reads one .g4 file. Of a parser rule it keeps only the literals.
import type { Budget } from '../../common/limits.js';
import { ANY, complement, union } from '../../compiler/regex/code-point-set.js';
import type { Token } from '../../runtime/tokens.js';
import type { Findings, Mistake } from '../findings.js';
import { codePointOf, rangeOf, readSet, type SetNode, textOfLiteral } from './characters.js';
import {
  type AntlrFile,
  choiceOf,
  DEFAULT_MODE,
  type LexerRule,
  type Literal,
  mistakeAt,
  type Node,
  type Spot,
  sequenceOf,
} from './syntax.js';
import { antlrTokens } from './tokens.js';

const STEPS_PER_TOKEN = 100;
const ELEMENT_ENDS = ['|', ')', ';', '->', ''];

/** An imported file takes `ignoresCase` from the one that imports it. */
export interface Importer {
  name: string;
  place: Spot;
  ignoresCase: boolean;
}

export function parseFile(text: string, findings: Findings, budget: Budget, importer?: Importer): AntlrFile {
  const tokens = antlrTokens(text.replace(/^\ufeff/, ''), budget.limits);
  budget.spend(STEPS_PER_TOKEN * tokens.length);
  return new Parser(tokens, findings, budget, importer).readFile();
}

class Parser {
  private index = 0;
  private depth = 0;
  private ignoresCase = false;
  private code: LexerRule['code'] = [];

  constructor(
    private readonly tokens: Token[],
    private readonly findings: Findings,
    private readonly budget: Budget,
    private readonly importer?: Importer,
  ) {
    const { line = 1, column = 1 } = tokens.at(-1) ?? {};
    tokens.push({ type: 'END', text: '', offset: 0, length: 0, line, column });
  }

  private get next(): Token {
    return this.tokens[this.index];
  }

  private get place(): Spot {
    const { line, column } = this.next;
    return this.importer
      ? { ...this.importer.place, within: `In ${this.importer.name}.g4, line ${line}: ` }
      : { line, column };
  }

  private accept(text: string): boolean {
    const isThere = this.next.text === text;
    if (isThere) this.index++;
    return isThere;
  }

  private acceptType(type: string): string | undefined {
    return this.next.type === type ? this.tokens[this.index++].text : undefined;
  }

  private unexpected(wanted: string): Mistake {
    const found = this.next.type === 'END' ? 'the end of the file' : `"${[...this.next.text].slice(0, 20).join('')}"`;
    const hint = 'Check the quotes, brackets and semicolons before it. Only grammars for ANTLR 4 are read.';
    return mistakeAt(this.place, 'invalid-antlr', `There should be ${wanted} here, but there is ${found}.`, hint);
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`);
  }

  private expectType(type: string, wanted: string): string {
    const text = this.acceptType(type);
    if (text === undefined) throw this.unexpected(wanted);
    return text;
  }

  /** The tokens up to a sign, which is passed. */
  private upTo(sign: string): string[] {
    const texts: string[] = [];
    while (!this.accept(sign)) {
      if (this.next.type === 'END' || this.next.type === '@error') throw this.unexpected(`"${sign}"`);
      texts.push(this.tokens[this.index++].text);
    }
    return texts;
  }

  readFile(): AntlrFile {
    const { place } = this;
    const kind = this.accept('lexer') ? 'lexer' : this.accept('parser') ? 'parser' : 'combined';
    this.expect('grammar');
    const name = this.expectType('NAME', 'a name');
    this.expect(';');
    const lists = { imports: [], channels: [], types: [], modes: [DEFAULT_MODE], rules: [], hooks: [] };
    const file: AntlrFile = {
      kind,
      name,
      place,
      ignoresCase: this.importer?.ignoresCase ?? false,
      literals: new Map(),
      ...lists,
    };
    let mode = DEFAULT_MODE;
    while (this.next.type !== 'END') {
      if (this.accept('mode')) {
        mode = this.expectType('NAME', "a mode's name");
        this.expect(';');
        if (!file.modes.includes(mode)) file.modes.push(mode);
      } else if (this.next.text === 'fragment' || /^\p{Lu}/u.test(this.next.text)) this.readLexerRule(file, mode);
      else if (!this.readSetting(file)) this.readParserRule(file);
    }
    return file;
  }

  private readSetting(file: AntlrFile): boolean {
    const { place, next } = this;
    if (this.accept('import')) {
      // Of `Label = Name` only the name counts.
      const names = this.upTo(';').join('').split(',');
      this.budget.check('rules', file.imports.length + names.length);
      for (const name of names) file.imports.push({ name: name.slice(name.indexOf('=') + 1), place });
    } else if (this.acceptType('NAMED_CODE')) {
      const name = next.text.replace(/\s/g, '');
      const isEmpty = this.expectType('CODE', '"{"').endsWith('}');
      const isForLexer = name === '@lexer::members' || (name === '@members' && file.kind === 'lexer');
      if (isForLexer && !isEmpty) file.hooks.push({ name, place });
    } else if (this.acceptType('BLOCK')) {
      const words = this.upTo('}');
      this.budget.check('literals', words.length);
      const list = next.text.startsWith('channels') ? file.channels : file.types;
      if (!next.text.startsWith('options')) for (const name of words.filter((word) => word !== ',')) list.push(name);
      else if (!this.importer) {
        const options = optionsIn(words, place);
        file.ignoresCase = ignoresCaseBy(options, file);
        file.hasVocabulary = options.has('tokenVocab');
        if (file.kind === 'lexer' && options.has('superClass')) file.hooks.push({ name: 'superClass', place });
      }
    } else return false;
    return true;
  }

  private readParserRule(file: AntlrFile): void {
    if (file.kind === 'lexer') throw this.unexpected('a lexer rule, whose name starts with a capital letter,');
    const literals: Literal[] = [];
    file.literals.set(this.expectType('NAME', 'a rule'), literals);
    this.ignoresCase = file.ignoresCase;
    for (let depth = 0, colons = 0; !this.accept(';'); ) {
      const { place, next } = this;
      depth += Number(next.text === '(') - Number(next.text === ')');
      if (depth === 0 && next.text === ':') colons++;
      if (this.acceptType('BLOCK')) this.upTo('}');
      else if (this.accept('<')) this.upTo('>');
      else if (next.type === 'END' || next.type === '@error' || colons > 1) throw this.unexpected('";"');
      else if (this.acceptType('LITERAL')) {
        const text = textOfLiteral(next.text, place);
        literals.push({ source: next.text, text, body: this.nodeOfText(text, place), place });
      } else this.index++;
    }
    while (this.accept('catch') || this.accept('finally')) {
      this.acceptType('ARGUMENTS');
      this.expectType('CODE', '"{"');
    }
  }

  private readLexerRule(file: AntlrFile, mode: string): void {
    const isFragment = this.accept('fragment');
    const { place } = this;
    const name = this.expectType('NAME', "a rule's name");
    const options = this.acceptType('BLOCK') ? this.upTo('}') : undefined;
    this.ignoresCase = ignoresCaseBy(optionsIn(options ?? [], place), file);
    this.expect(':');
    const first = this.index;
    this.code = [];
    const body = this.readChoice();
    const written = this.tokens.slice(first, this.index);
    const commands = this.readCommands(written);
    this.expect(';');
    const shape = written.map(({ type, text }) => (type === 'SIGN' ? text : type)).join(' ');
    // ANTLR knows such a rule by a few fixed forms.
    const isPlain = commands.length < 2 || (commands.length === 2 && commands.some(({ argument }) => !argument));
    const isLiteral = shape === 'LITERAL' ? isPlain : /^LITERAL CODE( \?)?$/.test(shape) && commands.length === 0;
    const literal = isLiteral && !isFragment && !options ? written[0].text : undefined;
    file.rules.push({ name, place, mode, isFragment, body, commands, code: this.code, literal });
  }

  private readCommands(written: Token[]): LexerRule['commands'] {
    const commands: LexerRule['commands'] = [];
    const arrow = this.place;
    for (let sign = '->'; this.accept(sign); sign = ',') {
      const { place } = this;
      const name = this.expectType('NAME', 'a command');
      commands.push({ name, place, argument: this.accept('(') ? this.upTo(')').join('') : undefined });
    }
    let depth = 0;
    const hasAlternatives = written.some(({ text }) => {
      depth += Number(text === '(') - Number(text === ')');
      return depth === 0 && text === '|';
    });
    if (commands.length > 0 && (hasAlternatives || this.next.text === '|'))
      throw mistakeAt(
        arrow,
        'invalid-antlr',
        'Commands can end only a rule with one alternative.',
        'Put the alternatives in brackets.',
      );
    return commands;
  }

  private readChoice(): Node {
    this.budget.check('nesting', ++this.depth);
    const options: Node[] = [];
    do {
      const items: Node[] = [];
      while (!ELEMENT_ENDS.includes(this.next.text)) items.push(...this.readElement());
      options.push(sequenceOf(items));
    } while (this.accept('|'));
    this.depth--;
    return choiceOf(options);
  }

  private readElement(): Node[] {
    const { place } = this;
    const code = this.acceptType('CODE');
    if (code) {
      const isPredicate = this.accept('?');
      if (isPredicate || !code.endsWith('}')) this.code.push({ isPredicate, place });
      this.skipOptions();
      return [];
    }
    const body = this.readAtom();
    this.skipOptions();
    const sign = (['?', '*', '+'] as const).find((candidate) => this.accept(candidate));
    return [sign ? { kind: 'repeat', body, sign, lazy: this.accept('?') } : body];
  }

  private skipOptions(): void {
    if (this.accept('<')) this.upTo('>');
  }

  private readAtom(): Node {
    const { place, next } = this;
    if (this.accept('.')) return { kind: 'set', set: ANY };
    if (this.accept('EOF')) return { kind: 'eof' };
    if (this.acceptType('NAME')) return { kind: 'reference', name: next.text, place };
    if (this.accept('(')) {
      // ANTLR ignores the options of a block.
      if (this.acceptType('BLOCK')) this.upTo(':');
      const body = this.readChoice();
      this.expect(')');
      return body;
    }
    if (this.accept('~')) return this.readNegation();
    if (next.type !== 'LITERAL' || this.tokens[this.index + 1].text === '..') return this.readSetItem();
    this.index++;
    return this.nodeOfText(textOfLiteral(next.text, place), place);
  }

  private readNegation(): Node {
    const hasBrackets = this.accept('(');
    const items = [this.readSetItem()];
    while (hasBrackets && this.accept('|')) items.push(this.readSetItem());
    if (hasBrackets) this.expect(')');
    const properties = items.map((item) => item.properties ?? '').join('');
    return { kind: 'set', set: complement(union(items.map(({ set }) => set))), properties };
  }

  private readSetItem(): SetNode {
    const { place } = this;
    const set = this.acceptType('SET');
    // The other rules can still be read.
    if (set) return this.findings.attempt(() => readSet(set, this.ignoresCase, place)) ?? { kind: 'set', set: [] };
    const first = this.readCharacter();
    const last = this.accept('..') ? this.readCharacter() : first;
    return { kind: 'set', set: rangeOf(first, last, this.ignoresCase, place) };
  }

  private readCharacter(): number {
    const characters = this.next.type === 'LITERAL' ? [...textOfLiteral(this.next.text, this.place)] : [];
    if (characters.length !== 1) throw this.unexpected('a set or a literal of one character');
    this.index++;
    return codePointOf(characters[0]);
  }

  private nodeOfText(text: string, place: Spot): Node {
    const codePoints = Array.from(text, codePointOf);
    return sequenceOf(
      codePoints.map((point) => ({ kind: 'set', set: rangeOf(point, point, this.ignoresCase, place) })),
    );
  }
}

/** Of `name = value;` for each. */
function optionsIn(words: string[], place: Spot): Map<string, string> {
  const options = new Map<string, string>();
  for (let at = 0; at < words.length; at = words.indexOf(';', at) + 1) {
    if (words[at + 1] !== '=' || !words.includes(';', at + 3))
      throw mistakeAt(place, 'invalid-antlr', `The option ${words[at]} is not complete.`, 'Write "name = value;".');
    options.set(words[at], words[at + 2].replaceAll("'", ''));
  }
  return options;
}

function ignoresCaseBy(options: Map<string, string>, { ignoresCase }: AntlrFile): boolean {
  return options.has('caseInsensitive') ? options.get('caseInsensitive') === 'true' : ignoresCase;
}
