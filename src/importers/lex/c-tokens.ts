// Just enough of C's lexical syntax to see what an action does.
import type { Budget } from '../../common/limits.js';
import { skipQuoted } from './action-text.js';
import { quote } from './quote.js';
import { type Code, Source } from './source.js';

export interface CToken {
  /** A whole preprocessor line is one token, such as `#define`. */
  text: string;
  line: number;
  /** The rest of a preprocessor line. */
  operands?: CToken[];
  /** Whether white space comes before it, which tells `#define F(x)` from `#define F (x)`. */
  spaced?: boolean;
}

export const STEPS_PER_TOKEN = 200;

const WORD_OR_OPERATOR = /[\w$]+|::|->|\+\+|--|##|&&|\|\||[-+*/%&|^<>=!]=|./sy;
const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }));

export const isName = (text = ''): boolean => /^[A-Za-z_$]/.test(text);

export const showTokens = (tokens: CToken[]): string => quote(joinTokens(tokens.slice(0, 60)));

export function joinTokens(tokens: CToken[]): string {
  return tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');
}

/** Leaves out comments, and what `#if 0` turns off. */
export function tokenizeC({ text, line }: Code, budget: Budget): CToken[] {
  const source = new Source(text, budget, { line, column: 1 });
  const tokens: CToken[] = [];
  let target = tokens;
  let opensLine = true;
  let spaced = false;
  while (!source.atEnd) {
    const start = source.index;
    if (source.accept('\n')) [target, opensLine] = [tokens, true];
    else if (!skipSpace(source)) {
      budget.spend(STEPS_PER_TOKEN);
      const token: CToken = { text: '', line: source.line, spaced };
      const directive = opensLine ? source.match(/#[ \t]*(\w*)/y) : null;
      const mark = directive ? undefined : source.match(WORD_OR_OPERATOR)?.[0];
      if (mark === '"' || mark === "'") skipQuoted(source, mark);
      token.text = directive ? `#${directive[1]}` : text.slice(start, source.index);
      target.push(token);
      if (directive) target = token.operands = [];
      opensLine = spaced = false;
      continue;
    }
    spaced = true;
  }
  return withoutDeadCode(tokens);
}

function skipSpace(source: Source): boolean {
  if (source.accept('/*')) {
    const end = source.text.indexOf('*/', source.index);
    source.index = end < 0 ? source.text.length : end + 2;
    return true;
  }
  return source.match(/[ \t\r\f\v]+|\\\n|\/\/[^\n]*/y) !== null;
}

function withoutDeadCode(tokens: CToken[]): CToken[] {
  const live: CToken[] = [];
  /** For each open #if, whether it is an `#if 0` whose #else is being kept. */
  const open: boolean[] = [];
  let deadDepth = 0;
  for (const token of tokens) {
    const opens = token.text.startsWith('#if');
    if (deadDepth > 0) {
      if (opens) deadDepth++;
      else if (token.text === '#endif') deadDepth--;
      else if (deadDepth === 1 && token.text.startsWith('#el')) {
        deadDepth = 0;
        open.push(token.text === '#else');
        if (token.text !== '#else') live.push({ ...token, text: '#if' });
      }
    } else if (token.text === '#if' && token.operands?.length === 1 && token.operands[0].text === '0') deadDepth = 1;
    else if (token.text !== '#endif' || !open.pop()) {
      if (opens) open.push(false);
      live.push(token);
    }
  }
  return live;
}

/** For each opening bracket that is closed, the index of its partner. */
export function pairBrackets(tokens: CToken[]): Map<number, number> {
  const partners = new Map<number, number>();
  const open: number[] = [];
  tokens.forEach(({ text }, index) => {
    const innermost = open.at(-1);
    if (CLOSERS.has(text)) open.push(index);
    else if (innermost !== undefined && CLOSERS.get(tokens[innermost].text) === text) {
      partners.set(innermost, index);
      open.pop();
    }
  });
  return partners;
}

/** Cuts at each separator that is outside all brackets. */
export function splitAt(separator: string, tokens: CToken[]): CToken[][] {
  const parts: CToken[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (CLOSERS.has(token.text)) depth++;
    else if (token.text === ')' || token.text === ']' || token.text === '}') depth--;
    if (depth === 0 && token.text === separator) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts;
}

export function withoutParentheses(tokens: CToken[]): CToken[] {
  const partners = pairBrackets(tokens);
  let layers = 0;
  while (tokens[layers]?.text === '(' && partners.get(layers) === tokens.length - 1 - layers) layers++;
  return tokens.slice(layers, tokens.length - layers);
}

/** The tokens as a call `callee(arguments)`, if that is all they are. */
export function asCall(tokens: CToken[]): { callee: CToken[]; args: CToken[][] } | undefined {
  const open = tokens.findIndex(({ text }) => text === '(');
  if (open < 1 || pairBrackets(tokens).get(open) !== tokens.length - 1) return undefined;
  const inner = tokens.slice(open + 1, -1);
  return { callee: tokens.slice(0, open), args: inner.length > 0 ? splitAt(',', inner) : [] };
}
