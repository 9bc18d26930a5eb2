import { didYouMean } from '../../common/suggest.js';
import { type Findings, Mistake } from '../findings.js';
import type { CProgram } from './c-program.js';
import { asCall, type CToken, showTokens, withoutParentheses } from './c-tokens.js';
import { STATE_CALLS } from './flex-calls.js';

/** A `push` without a state saves the current one and stays in it. */
export interface ModeChange {
  action: 'next' | 'push' | 'pop';
  /** Or, after a mistake, the variable that holds it. */
  state?: string;
}

const MOST_ALIASES = 8;

/** Reads a statement that is just one call of BEGIN or the state stack. */
export function readModeChange(statement: CToken[], program: CProgram): ModeChange | undefined {
  const { states } = program;
  let tokens = withoutParentheses(statement);
  if (tokens[0]?.text === 'this' && tokens[1]?.text === '->') tokens = tokens.slice(2);
  const name = tokens[0]?.text;
  if (!STATE_CALLS.has(name)) return undefined;
  const args = name === 'BEGIN' ? [tokens.slice(1)] : asCall(tokens)?.args;
  if (!args) return undefined;
  if (name === 'yy_pop_state') return { action: 'pop' };
  const action = name === 'yy_push_state' ? 'push' : 'next';

  program.budget.spend(MOST_ALIASES * states.length);
  let target = withoutParentheses(args[0] ?? []);
  for (let aliases = 0; target.length === 1 && aliases < MOST_ALIASES; aliases++) {
    const { text } = target[0];
    if (text === 'YY_START' || text === 'YYSTATE') return { action };
    const state = /^\d+$/.test(text) ? states[Number(text)] : states.find((known) => known === text);
    if (state !== undefined) return { action, state };
    const macros = program.macros.get(text);
    if (macros?.length !== 1) break;
    target = withoutParentheses(macros[0].body);
  }
  const shown = showTokens(target);
  const advice = 'Name a state of %s or %x. To go back to an earlier one, push and pop.';
  const hint = (program.variables.has(shown) ? undefined : didYouMean(shown, states)) ?? advice;
  const message = `${name} is given "${shown}", which is not a declared state.`;
  program.findings.report(new Mistake(tokens[0], 'lex-computed-state', message, hint));
  return { action, state: target.at(-1)?.text ?? '' };
}

/** The one change that does what these two do in turn. */
export function combine(
  first: ModeChange | undefined,
  second: ModeChange,
  line: number,
  findings: Findings,
): ModeChange | undefined {
  if (second.action === 'next' && second.state === undefined) return first;
  if (!first) return second;
  if (second.action === 'next' && first.action !== 'pop') return { ...second, action: first.action };
  if (second.action === 'pop' && first.action !== 'pop') return first.action === 'push' ? undefined : second;
  if (second.action === 'push' && second.state && first.action === 'pop') return { ...second, action: 'next' };
  const message = 'The action changes the state twice, in a way that no single push, pop or BEGIN does.';
  findings.report(new Mistake({ line }, 'lex-unsupported', message, 'Make one change for each rule.'));
  return second;
}
