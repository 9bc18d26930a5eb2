// Reads a condition, such as `status >= 500 and not path ~ '^/health'`. docs/conditions.md describes the language.
import { MaxmunchError } from '../../common/errors.js';

export const COMPARISONS = ['==', '!=', '<', '<=', '>', '>=', '~', '!~'] as const;

/** A column counts code points from 1. */
export interface Path {
  /** It opens with a dot. */
  isMemberOnly: boolean;
  /** Neighbouring names without quotes are one step, with their dots. */
  steps: ({ name: string; isQuoted: boolean } | { index: number })[];
  column: number;
}

export interface Literal {
  /** true and false are texts. */
  kind: 'text' | 'number' | 'null';
  text: string;
  column: number;
}

export interface Test {
  /** `in` is `==` with several literals. */
  operator: (typeof COMPARISONS)[number] | 'exists';
  path: Path;
  literals: Literal[];
}

export type Condition =
  Test | { operator: 'not'; operand: Condition } | { operator: 'and' | 'or'; operands: Condition[] };

const MOST_CHARACTERS = 0x10000;
const MOST_TESTS = 256;
const MOST_NESTING = 64;
const NAME_PART = String.raw`[\p{L}\p{N}_@$/-]`;
const NAME = new RegExp(`${NAME_PART}+`, 'uy');
const NUMBER = new RegExp(String.raw`[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?(?!${NAME_PART}|[.:])`, 'iuy');
const KEYWORDS = ['and', 'or', 'not', 'in'];
const SLIPS: Record<string, string> = {
  '=': '==',
  '===': '==',
  '!==': '!=',
  '<>': '!=',
  '=~': '~',
  '~=': '~',
  '=>': '>=',
  '=<': '<=',
  '&&': 'and',
  '||': 'or',
  '!': 'not',
};
const ESCAPES: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  b: '\b',
  f: '\f',
  '/': '/',
  '\\': '\\',
  '"': '"',
  "'": "'",
};

/** `option` names it in an error. */
export function mistakeIn(option: string, column: number, message: string): MaxmunchError {
  return new MaxmunchError('invalid-request', `"${option}" has a mistake at column ${column}. ${message}`, { column });
}

export function parseCondition(text: string, option: string): Condition {
  return new Parser(text, option).whole();
}

class Parser {
  private at = 0;
  private tests = 0;
  /** The column of an earlier place, so that counting takes linear time. */
  private counted = { at: 0, column: 1 };

  constructor(
    private readonly text: string,
    private readonly option: string,
  ) {}

  whole(): Condition {
    if (this.text.length > MOST_CHARACTERS) this.fail(`A condition may have ${MOST_CHARACTERS} characters.`);
    const condition = this.joined('or', 0);
    if (this.skipSpace() < this.text.length) this.expected('"and", "or" or the end');
    return condition;
  }

  private joined(operator: 'and' | 'or', depth: number): Condition {
    const operands: Condition[] = [];
    do operands.push(operator === 'or' ? this.joined('and', depth) : this.operand(depth));
    while (this.word(operator));
    return operands.length === 1 ? operands[0] : { operator, operands };
  }

  private operand(depth: number): Condition {
    if (depth > MOST_NESTING) this.fail(`A condition may be nested ${MOST_NESTING} levels deep.`);
    if (this.word('not')) return { operator: 'not', operand: this.operand(depth + 1) };
    if (this.sign('(')) return this.closed(this.joined('or', depth + 1), '"and", "or" or ")"');
    if (++this.tests > MOST_TESTS) this.fail(`A condition may have ${MOST_TESTS} comparisons. Use "in" for a list.`);
    if (this.take(/exists\s*\(/iy)) return this.closed({ operator: 'exists', path: this.path(), literals: [] }, '")"');

    const path = this.path();
    const isNegated = this.word('not');
    if (this.word('in')) return { operator: isNegated ? '!=' : '==', path, literals: this.list() };
    this.skipSpace();
    const given = isNegated ? undefined : this.peek(/[=!<>~]+/y);
    const operator = COMPARISONS.find((known) => known === given);
    if (!operator) this.expected(isNegated ? '"in"' : `a comparison (${COMPARISONS.join(' ')}) or "in"`);
    this.at += operator.length;
    return { operator, path, literals: [this.literal(operator.endsWith('~'))] };
  }

  private closed(inner: Condition, wanted: string): Condition {
    return this.sign(')') ? inner : this.expected(wanted);
  }

  private path(): Path {
    this.skipSpace();
    const path: Path = { column: this.column, isMemberOnly: this.take(/\./y) !== undefined, steps: [] };
    const first = this.peek(NAME) ?? '';
    if (!path.isMemberOnly && (!first || KEYWORDS.includes(first.toLowerCase()) || this.peek(NUMBER)))
      this.expected('a field, such as status, .level or ."log.level"');
    do {
      const last = path.steps.at(-1);
      if (this.peek(/["']/y)) path.steps.push({ name: this.string(false), isQuoted: true });
      else {
        const name = this.take(NAME) ?? this.expected('a name');
        if (last && 'name' in last && !last.isQuoted) last.name += `.${name}`;
        else path.steps.push({ name, isQuoted: false });
      }
      while (this.take(/\[/y)) {
        path.steps.push({ index: Number(this.take(/\d{1,9}(?!\d)/y) ?? this.expected('an index, from 0')) });
        if (!this.take(/]/y)) this.expected('"]"');
      }
    } while (this.take(/\./y));
    return path;
  }

  private list(): Literal[] {
    const literals: Literal[] = [];
    if (!this.sign('[')) this.expected('a list in square brackets');
    while (!this.sign(']')) {
      literals.push(this.literal(false));
      if (!this.sign(',') && !this.peek(/]/y)) this.expected('"," or "]"');
    }
    return literals;
  }

  private literal(isPattern: boolean): Literal {
    this.skipSpace();
    const { column } = this;
    if (this.peek(/["']/y)) return { kind: 'text', text: this.string(isPattern), column };
    if (isPattern) this.expected('a pattern in quotes');
    const number = this.take(NUMBER);
    if (number) return { kind: 'number', text: number, column };
    const text = ['true', 'false', 'null'].find((word) => this.word(word));
    return text
      ? { kind: text === 'null' ? 'null' : 'text', text, column }
      : this.expected('a number, a text in quotes, true, false or null');
  }

  /** Single quotes have no escapes. In a pattern, double quotes leave those that JSON lacks, and \b, to the pattern. */
  private string(isPattern: boolean): string {
    const quoted = this.peek(/'[^']*'|"([^"\\]|\\[\s\S])*"/y) ?? this.fail('This text has no closing quote.');
    const start = this.at + 1;
    const inside = quoted.slice(1, -1);
    const undo = (spelled: string, offset: number): string => {
      if (isPattern) return spelled === '\\\\' || spelled === '\\"' ? spelled[1] : spelled;
      if (spelled.length > 2) return String.fromCharCode(Number.parseInt(spelled.slice(2), 16));
      if (spelled[1] in ESCAPES) return ESCAPES[spelled[1]];
      this.at = start + offset;
      return this.fail(`There is no escape ${spelled}. Double the backslash, or use single quotes.`);
    };
    const text =
      quoted[0] === '"'
        ? inside.replace(/\\(u[\dA-Fa-f]{4}|[\s\S])/g, (spelled, _, offset) => undo(spelled, offset))
        : inside;
    this.at += quoted.length;
    return text;
  }

  private word(word: string): boolean {
    this.skipSpace();
    return this.peek(NAME)?.toLowerCase() === word && this.take(NAME) !== undefined;
  }

  private sign(sign: string): boolean {
    const isThere = this.text[this.skipSpace()] === sign;
    if (isThere) this.at++;
    return isThere;
  }

  private skipSpace(): number {
    this.take(/\s+/y);
    return this.at;
  }

  private peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  private take(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    this.at += found?.length ?? 0;
    return found;
  }

  private get column(): number {
    this.counted = { at: this.at, column: this.counted.column + [...this.text.slice(this.counted.at, this.at)].length };
    return this.counted.column;
  }

  private expected(wanted: string): never {
    const found = this.peek(/[=!<>~&|]+/y) ?? this.peek(NAME) ?? this.peek(/[\s\S]/uy);
    const hint = found && Object.hasOwn(SLIPS, found) ? ` Write ${SLIPS[found]} for that.` : '';
    return this.fail(
      `Expected ${wanted}, but found ${found === undefined ? 'the end' : JSON.stringify(found)}.${hint}`,
    );
  }

  private fail(message: string): never {
    throw mistakeIn(this.option, this.column, message);
  }
}

/** One name of a value, as a condition has them. */
export function parsePath(text: string, option: string): Path {
  try {
    const condition = parseCondition(`exists(${text})`, option);
    if ('path' in condition) return condition.path;
  } catch (error) {
    if (!(error instanceof MaxmunchError)) throw error;
  }
  throw new MaxmunchError(
    'invalid-request',
    `"${option}" has "${text}", which is no name of a field, such as status or .user.id.`,
  );
}
