// What the file's own C defines: the macros, functions and variables that its actions may use.
import type { Budget } from '../../common/limits.js';
import type { Findings } from '../findings.js';
import { lambdasIn } from './c-lambdas.js';
import { type CToken, isName, pairBrackets, splitAt } from './c-tokens.js';
import { steersScanner } from './flex-calls.js';

/** A macro or a function. */
export interface Routine {
  name: string;
  line: number;
  /** Missing for a macro without parentheses. */
  parameters?: string[];
  body: CToken[];
}

const FLEX_VARIABLES = ['yytext', 'yyleng', 'yylval', 'yylineno', 'yyextra', 'yy_act', 'YY_START', 'YYSTATE'];
const INTEGER_TYPES = new Set(['int', 'char', 'short', 'long', 'unsigned', 'auto', 'bool']);
const NOT_FUNCTIONS = new Set(['if', 'for', 'while', 'switch', 'catch', '__attribute__', 'noexcept', 'throw']);
const BEFORE_BODY = new Set([')', ';', 'const', 'noexcept', 'override']);
const ASSIGNMENT = /^(?:[-+*/%&|^]?=|\+\+|--)$/;

/** Whether the token at this index is changed there, or has its address taken. */
export function isAssigned(tokens: CToken[], index: number): boolean {
  const before = tokens[index - 1]?.text;
  if (before === '.' || before === '->') return false;
  const isAddress = before === '&' && ['(', ','].includes(tokens[index - 2]?.text);
  return isAddress || before === '++' || before === '--' || ASSIGNMENT.test(tokens[index + 1]?.text ?? '');
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

export class CProgram {
  /** A name has several where #if chooses among them, or where C++ overloads it. */
  readonly macros = new Map<string, Routine[]>();
  readonly functions = new Map<string, Routine[]>();
  readonly variables = new Set(FLEX_VARIABLES);
  /** For each routine that steers the scanner, itself or through others: the call that does it. */
  readonly steering: Map<string, CToken>;

  /** `statements` are the actions and whatever else runs inside yylex. */
  constructor(
    topLevel: CToken[],
    statements: CToken[][],
    /** The start conditions in flex's numbering. */
    readonly states: string[],
    readonly findings: Findings,
    readonly budget: Budget,
  ) {
    for (const tokens of [topLevel, ...statements]) {
      for (const { text, operands } of tokens) if (text === '#define' && operands?.length) this.addMacro(operands);
    }
    this.addFunctions(topLevel.filter(({ operands }) => !operands));
    for (const tokens of [topLevel, ...statements]) this.addNamedLambdas(tokens);
    this.addVariables(topLevel, false);
    for (const tokens of statements) this.addVariables(tokens, true);
    for (const { body, parameters } of this.routines) this.addVariables(body, true, new Set(parameters));
    this.steering = this.routinesWith(steersScanner);
  }

  private get routines(): Routine[] {
    return [...this.macros.values(), ...this.functions.values()].flat();
  }

  private addMacro([{ text: name, line }, ...rest]: CToken[]): void {
    const close = rest[0]?.text === '(' && !rest[0].spaced ? rest.findIndex(({ text }) => text === ')') : -1;
    const parameters = close < 0 ? undefined : splitAt(',', rest.slice(1, close)).map(macroParameter);
    append(this.macros, name, { name, line, parameters, body: rest.slice(close + 1) });
  }

  private addFunctions(tokens: CToken[]): void {
    const partners = pairBrackets(tokens);
    let header: { at: number; close: number } | undefined;
    for (let index = 1; index < tokens.length; index++) {
      const close = partners.get(index);
      const before = tokens[index - 1].text;
      if (close === undefined) continue;
      if (tokens[index].text === '(') {
        if (isName(before) && !NOT_FUNCTIONS.has(before)) header = { at: index - 1, close };
        else if (before === ']') header = undefined;
        index = close;
      } else if (tokens[index].text === '{' && header && BEFORE_BODY.has(before)) {
        this.addFunction(tokens[header.at], tokens.slice(header.at + 2, header.close), tokens.slice(index + 1, close));
        [header, index] = [undefined, close];
      }
    }
  }

  private addNamedLambdas(tokens: CToken[]): void {
    for (const { start, open, close, parameters } of lambdasIn(tokens)) {
      if (tokens[start - 1]?.text === '=' && isName(tokens[start - 2]?.text))
        this.addFunction(tokens[start - 2], parameters, tokens.slice(open + 1, close));
    }
  }

  private addFunction({ text: name, line }: CToken, list: CToken[], body: CToken[]): void {
    const parameters = splitAt(',', list).map(
      (parameter) => splitAt('=', parameter)[0].findLast(({ text }) => isName(text))?.text ?? '',
    );
    append(this.functions, name, { name, line, parameters, body });
  }

  /** At the top level `X = 1` may be a member of an enum, so there only a declaration counts. */
  private addVariables(tokens: CToken[], byAssignment: boolean, parameters = new Set<string>()): void {
    tokens.forEach(({ text }, index) => {
      if (!isName(text) || parameters.has(text)) return;
      const isConstant = !byAssignment && tokens.slice(Math.max(0, index - 4), index).some(isConstKeyword);
      const isDeclared = INTEGER_TYPES.has(tokens[index - 1]?.text) && tokens[index + 1]?.text !== '(' && !isConstant;
      if (isDeclared || (byAssignment && isAssigned(tokens, index))) this.variables.add(text);
    });
  }

  /** For each routine that has such a call, itself or through others: that call. */
  routinesWith(isCall: (tokens: CToken[], index: number) => boolean): Map<string, CToken> {
    const found = new Map<string, CToken>();
    const users = new Map<string, string[]>();
    for (const { name, body } of this.routines) {
      body.forEach((token, index) => {
        if (isCall(body, index)) found.set(name, found.get(name) ?? token);
        else if (this.isUse(body, index)) append(users, token.text, name);
      });
    }
    // A Map's iterator also visits what is added on the way.
    for (const [name, call] of found) {
      for (const user of users.get(name) ?? []) if (!found.has(user)) found.set(user, call);
    }
    return found;
  }

  /** Whether the token at this index uses one of the file's macros or calls one of its functions. */
  isUse(tokens: CToken[], index: number): boolean {
    const { text } = tokens[index];
    return this.macros.has(text) || (this.functions.has(text) && tokens[index + 1]?.text === '(');
  }
}

const isConstKeyword = ({ text }: CToken): boolean => text === 'const' || text === 'constexpr';

/** A variadic parameter ends in `...`. */
function macroParameter(tokens: CToken[]): string {
  const text = tokens.map((token) => token.text).join('');
  return text === '...' ? '__VA_ARGS__...' : text;
}
