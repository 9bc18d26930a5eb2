// Expands the file's macros in an action. One that only names a constant stays, since that name is the token's type.

import { Mistake } from '../findings.js';
import { withoutLambdaJumps } from './c-lambdas.js';
import type { CProgram, Routine } from './c-program.js';
import { type CToken, isName, joinTokens, pairBrackets, STEPS_PER_TOKEN, splitAt } from './c-tokens.js';
import { STATE_CALLS, UNSUPPORTED } from './flex-calls.js';
import { quote } from './quote.js';

const KEYWORDS = new Set(['return', 'break', 'continue', 'goto', 'if', 'else', 'for', 'while', 'do', 'yyterminate']);
const JUMPS = new Set(['return', 'goto', 'yyterminate']);
const ARITHMETIC = /^(?:[\d']|(?:[-+*/|<>()~]|::)$)/;

/** flex's own macros keep their meaning, whatever the file makes of them. */
const isBuiltIn = (name: string): boolean =>
  /^yy(?:terminate|leng|extra)$/.test(name) || STATE_CALLS.has(name) || UNSUPPORTED.has(name);

/** Whether the tokens are made of numbers, characters, operators and names that are not variables. */
export function isConstant(tokens: CToken[], program: CProgram, active: readonly string[] = []): boolean {
  program.budget.check('nesting', active.length);
  program.budget.spend(STEPS_PER_TOKEN * tokens.length);
  const isFixed = ({ text }: CToken, index: number): boolean => {
    if (!isName(text)) return ARITHMETIC.test(text);
    if (tokens[index + 1]?.text === '::') return true;
    if (KEYWORDS.has(text) || isBuiltIn(text) || program.variables.has(text) || active.includes(text)) return false;
    if (tokens[index + 1]?.text === '(') return false;
    const macros = program.macros.get(text) ?? [];
    return macros.every(
      ({ body }) => (body.length === 1 && body[0].text === text) || isConstant(body, program, [...active, text]),
    );
  };
  return tokens.length > 0 && tokens[0].text !== '*' && tokens.every(isFixed);
}

/** The code with its macros expanded, and with no jumps but its own. */
export function expand(code: CToken[], program: CProgram): CToken[] {
  return withoutLambdaJumps(expandMacros(code, program));
}

/** The tokens that come out of a macro take the line of its use. */
function expandMacros(tokens: CToken[], program: CProgram, active: readonly string[] = []): CToken[] {
  const { budget } = program;
  budget.check('nesting', active.length);
  budget.spend(STEPS_PER_TOKEN * (1 + tokens.length));
  const partners = pairBrackets(tokens);
  const expanded: CToken[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const use = tokens[index];
    const macro = active.includes(use.text) ? undefined : chooseMacro(use, program, active);
    const close = tokens[index + 1]?.text === '(' ? partners.get(index + 1) : undefined;
    if (!macro || (macro.parameters && close === undefined)) {
      expanded.push(use);
      continue;
    }
    let args: CToken[] = [];
    let body = macro.body;
    if (close !== undefined) [args, index] = [tokens.slice(index + 2, close), close];
    if (macro.parameters) body = substitute(macro, args, program, active);
    // The macro may stand for the name of another one, which then takes these arguments.
    else if (close !== undefined) body = [...body, { ...use, text: '(' }, ...args, tokens[close]];
    const placed = body.map((token) => ({ ...token, line: use.line }));
    for (const token of expandMacros(placed, program, [...active, use.text])) expanded.push(token);
  }
  return expanded;
}

function chooseMacro({ text, line }: CToken, program: CProgram, active: readonly string[]): Routine | undefined {
  const macros = isBuiltIn(text) ? undefined : program.macros.get(text);
  if (!macros) return undefined;
  for (const { body } of macros) program.budget.spend(STEPS_PER_TOKEN * (1 + body.length));
  const namesConstant = ({ parameters, body }: Routine): boolean =>
    !parameters && !body.some((token) => active.includes(token.text)) && isConstant(body, program);
  if (macros.every(namesConstant)) return undefined;
  if (new Set(macros.map(({ parameters, body }) => `${parameters} ${joinTokens(body)}`)).size === 1) return macros[0];
  const jumps = ({ body }: Routine): boolean =>
    expandMacros(body, program, [...active, text]).some((token) => JUMPS.has(token.text));
  if (!program.steering.has(text) && !macros.some(jumps)) return undefined;
  const message = `The macro ${quote(text)} steers the scanner, and lines ${macros[0].line} and ${macros[1].line} both define it.`;
  program.findings.report(new Mistake({ line }, 'lex-conditional-action', message, 'Keep one definition.'));
  return macros[0];
}

function substitute(
  { parameters = [], body }: Routine,
  list: CToken[],
  program: CProgram,
  active: readonly string[],
): CToken[] {
  const args = splitAt(',', list);
  const values = new Map<string, CToken[]>();
  parameters.forEach((name, index) => {
    if (!name.endsWith('...')) values.set(name, args[index] ?? []);
    else if (index === parameters.length - 1) {
      const rest = args.slice(index).flatMap((arg) => [{ text: ',', line: 0 }, ...arg]);
      values.set(name.slice(0, -3), rest.slice(1));
    }
  });
  const result: CToken[] = [];
  body.forEach((token, index) => {
    const before = body[index - 1]?.text;
    if (token.text === '#' || token.text === '##') return;
    let value = before === '#' ? [{ ...token, text: '""' }] : (values.get(token.text) ?? [token]);
    const left = before === '##' && value.length > 0 && result.at(-1)?.text !== ',' ? result.pop() : undefined;
    if (left) value = [{ ...left, text: left.text + value[0].text }, ...value.slice(1)];
    else if (values.has(token.text) && body[index + 1]?.text !== '##')
      value = expandMacros(value, program, [...active, '']);
    for (const part of value) {
      program.budget.spend(STEPS_PER_TOKEN + part.text.length);
      result.push(part);
    }
  });
  return result;
}
