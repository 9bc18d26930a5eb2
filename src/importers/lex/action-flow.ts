// Follows every path through an action without evaluating a condition. The action can be carried over if all paths
// agree on what they return and on the state that they leave.

import { Mistake } from '../findings.js';
import { expand } from './c-macros.js';
import type { CProgram } from './c-program.js';
import { type CToken, isName, pairBrackets, STEPS_PER_TOKEN, showTokens } from './c-tokens.js';
import { STATE_CALLS } from './flex-calls.js';
import { combine, type ModeChange, readModeChange } from './mode-change.js';
import { END_TYPE, type Returned, returnedType } from './returned-type.js';

export interface Outcome {
  /** Missing where the scanner goes on without a token. */
  type?: string;
  /** After a mistake: what is returned, of which `type` is then just the text. */
  computed?: CToken[];
  change?: ModeChange;
}

interface Path extends Outcome {
  /** How the path has left the statements; missing while it still runs. */
  exit?: 'return' | 'break' | 'continue';
}

const MOST_PATHS = 32;
const JUMPS = new Set(['return', 'break', 'continue', 'goto', 'yyterminate']);
const CONDITIONS = new Set(['if', 'while', 'for', 'switch']);
const FATAL_CALLS = new Set(['exit', '_exit', 'abort', 'YY_FATAL_ERROR', 'throw']);
/** What a parser takes for the end of the text, or for an error that has been reported. */
const LAST_TYPES = new Set([END_TYPE, '-1', 'EOF', 'YYerror']);
/** The branches of the preprocessor are followed like those of C. */
const DIRECTIVES_AS_C = new Map(
  Object.entries({
    '#if': 'if ( ) {',
    '#ifdef': 'if ( ) {',
    '#ifndef': 'if ( ) {',
    '#elif': '} else if ( ) {',
    '#else': '} else {',
    '#endif': '}',
  }),
);

const keyOf = ({ type, change, exit }: Path): string => JSON.stringify([type, change, exit]);

export class ActionFlow {
  /** Whether some of the C is neither a return nor a change of state. */
  hasEffects = false;
  readonly returns: Returned[] = [];
  /** The other statements. One that is certain stands under no condition. */
  readonly statements: { tokens: CToken[]; isCertain: boolean }[] = [];
  readonly tokens: CToken[];
  private readonly partners: Map<number, number>;
  private readonly switches: { entering: Path[]; hasDefault: boolean }[] = [];
  private index = 0;
  private depth = 0;
  private openConditions = 0;
  private firstFork: CToken | undefined;

  /** With `stops`, a path does not count if it ends the scan or meets a statement that this picks out. */
  constructor(
    code: CToken[],
    private readonly program: CProgram,
    private readonly stops?: (statement: CToken[]) => boolean,
  ) {
    const plain = code.flatMap(({ text, line, operands }, index) => {
      if (!operands) return code[index];
      if (text === '#include')
        program.findings.report(
          new Mistake({ line }, 'lex-unsupported', 'The included code cannot be read.', 'Paste it in.'),
        );
      return (DIRECTIVES_AS_C.get(text)?.split(' ') ?? []).map((word) => ({ text: word, line }));
    });
    this.tokens = expand(plain, program);
    this.partners = pairBrackets(this.tokens);
  }

  /** The different outcomes, in the order of the code. There is none if every path ends the program. */
  follow(): Outcome[] {
    let paths: Path[] = [{}];
    while (this.index < this.tokens.length) paths = this.statement(paths);
    return this.merge(paths.map(({ exit, ...outcome }) => outcome));
  }

  /** Where the outcomes first part. */
  get forkLine(): number {
    return (this.firstFork ?? this.tokens[0]).line;
  }

  conditional(what: string): Mistake {
    const hint = 'Give each case a rule or a state of its own.';
    return new Mistake(
      { line: this.forkLine },
      'lex-conditional-action',
      `How the action ${what} depends on a condition.`,
      hint,
    );
  }

  private unreadable(token: CToken | undefined = this.tokens.at(-1)): Mistake {
    const message = `The action cannot be followed at "${showTokens(token ? [token] : [])}".`;
    const hint = 'Balance the brackets, and make each return and BEGIN a statement of its own.';
    return new Mistake({ line: token?.line ?? 1 }, 'lex-unsupported', message, hint);
  }

  private merge(paths: Path[], fork?: CToken): Path[] {
    this.program.budget.spend(STEPS_PER_TOKEN * paths.length);
    const merged = [...new Map(paths.map((path) => [keyOf(path), path])).values()];
    if (merged.some(({ type, change }) => keyOf({ type, change }) !== keyOf({ ...merged[0], exit: undefined }))) {
      this.firstFork ??= fork;
    }
    if (merged.length > MOST_PATHS) throw this.conditional('ends');
    return merged;
  }

  private accept(text: string): boolean {
    if (this.tokens[this.index]?.text !== text) return false;
    this.index++;
    return true;
  }

  private statement(paths: Path[]): Path[] {
    this.program.budget.check('nesting', ++this.depth);
    this.program.budget.spend(STEPS_PER_TOKEN * paths.length);
    const isConditional = CONDITIONS.has(this.tokens[this.index]?.text);
    if (isConditional) this.openConditions++;
    const after = this.dispatch(paths);
    if (isConditional) this.openConditions--;
    this.depth--;
    return after;
  }

  private dispatch(paths: Path[]): Path[] {
    const token = this.tokens[this.index];
    if (!token || token.text === '}' || token.text === 'else') throw this.unreadable(token);
    if (this.accept('{')) {
      let inside = paths;
      while (!this.accept('}')) inside = this.statement(inside);
      return inside;
    }
    if (this.accept('if')) {
      this.condition();
      const taken = this.statement(paths);
      return this.merge([...taken, ...(this.accept('else') ? this.statement(paths) : paths)], token);
    }
    if (this.accept('try')) {
      let after = this.statement(paths);
      while (this.accept('catch') && this.condition()) after = this.merge([...after, ...this.statement(paths)], token);
      return after;
    }
    if (['while', 'for', 'do', 'switch'].includes(token.text)) {
      // A break inside must not be confused with one that has already left an outer statement.
      const running = paths.filter(({ exit }) => !exit);
      const after = this.accept('switch') ? this.switchBody(running) : this.loop(running);
      return this.merge([...paths.filter(({ exit }) => exit), ...after], token);
    }
    const isLabel = token.text === 'case' || (isName(token.text) && this.tokens[this.index + 1]?.text === ':');
    return isLabel ? this.label(paths) : this.simpleStatement(paths);
  }

  private loop(paths: Path[]): Path[] {
    const testsFirst = this.tokens[this.index++].text !== 'do';
    if (testsFirst) this.condition();
    const once = this.statement(paths).map((path) => (path.exit === 'return' ? path : { ...path, exit: undefined }));
    if (testsFirst) return [...paths, ...once];
    if (!this.accept('while')) throw this.unreadable(this.tokens[this.index]);
    const hadEffects = this.hasEffects;
    const runsOnce = /^(?:0|false)$/.test(showTokens(this.condition()));
    this.accept(';');
    if (runsOnce) this.hasEffects = hadEffects;
    return runsOnce ? once : [...paths, ...once];
  }

  private switchBody(entering: Path[]): Path[] {
    this.condition();
    const cases = { entering, hasDefault: false };
    this.switches.push(cases);
    const after = this.statement([]).map((path) => (path.exit === 'break' ? { ...path, exit: undefined } : path));
    this.switches.pop();
    return cases.hasDefault ? after : [...entering, ...after];
  }

  private label(paths: Path[]): Path[] {
    const token = this.tokens[this.index];
    while (this.index < this.tokens.length && !this.accept(':')) this.index++;
    const cases = this.switches.at(-1);
    if (!cases || (token.text !== 'case' && token.text !== 'default')) return paths;
    cases.hasDefault ||= token.text === 'default';
    return this.merge([...paths, ...cases.entering], token);
  }

  private condition(): CToken[] {
    const close = this.partners.get(this.index);
    if (close === undefined) throw this.unreadable(this.tokens[this.index]);
    const tokens = this.tokens.slice(this.index + 1, close);
    this.index = close + 1;
    this.hasEffects = true;
    return this.inert(tokens);
  }

  /** Passes tokens that hide no jump and no change of state. */
  private inert(tokens: CToken[]): CToken[] {
    const hidden = tokens.find(({ text }) => JUMPS.has(text) || STATE_CALLS.has(text));
    if (hidden) this.program.findings.report(this.unreadable(hidden));
    return tokens;
  }

  private simpleStatement(paths: Path[]): Path[] {
    const start = this.index;
    while (this.index < this.tokens.length && ![';', '}'].includes(this.tokens[this.index].text)) {
      this.index = (this.partners.get(this.index) ?? this.index) + 1;
    }
    const tokens = this.tokens.slice(start, this.index);
    this.accept(';');
    if (tokens.length === 0) return paths;
    const step = this.stepOf(tokens);
    return paths.flatMap((path) => (path.exit ? path : step(path)));
  }

  private stepOf(tokens: CToken[]): (path: Path) => Path | [] {
    const [head, ...rest] = tokens;
    const { text, line } = head;
    if (text === 'break' || text === 'continue') return (path) => ({ ...path, exit: text });
    if (text === 'return' || text === 'yyterminate') {
      const returned = text === 'return' ? this.typeOf(this.inert(rest), line) : { type: END_TYPE };
      if (this.stops && LAST_TYPES.has(returned.type)) return () => [];
      return (path) => ({ ...path, ...returned, exit: 'return' });
    }
    const change = readModeChange(tokens, this.program);
    if (change) return (path) => ({ ...path, change: combine(path.change, change, line, this.program.findings) });
    this.inert(tokens);
    this.hasEffects = true;
    // A path that ends the program gives no more tokens, so it cannot disagree with the others.
    if (FATAL_CALLS.has(text) || this.stops?.(tokens)) return () => [];
    this.statements.push({ tokens, isCertain: this.openConditions === 0 });
    return (path) => path;
  }

  private typeOf(expression: CToken[], line: number): Outcome & { type: string } {
    const returned = returnedType(expression, this.program);
    if (!returned) {
      const type = `return ${showTokens(expression)}`;
      const hint = 'Return a constant. For a keyword look-up, write a rule for each keyword before this one.';
      this.program.findings.report(
        new Mistake({ line }, 'lex-computed-type', `"${type}" does not name one token type.`, hint),
      );
      return { type, computed: expression };
    }
    this.hasEffects ||= returned.hasEffects ?? false;
    this.returns.push(returned);
    return { type: returned.type };
  }
}
