// Decides what each piece of C means for the grammar: an outcome, a warning or a mistake.

import { type Finding, Mistake } from '../findings.js';
import { ActionFlow, type Outcome } from './action-flow.js';
import type { CProgram } from './c-program.js';
import { asCall, type CToken } from './c-tokens.js';
import { movesInput, STATE_CALLS, steersScanner, UNSUPPORTED, withoutPrefix } from './flex-calls.js';
import { stopTest } from './guards.js';
import { quote } from './quote.js';
import { END_TYPE } from './returned-type.js';

export interface Action {
  /** Just one, unless there is a mistake. None if the code could not be followed. */
  outcomes: Outcome[];
  flow: ActionFlow;
  /** The calls of macros from a header that may return a token or change the state. */
  unknownMacros: CToken[][];
  findings: Finding[];
}

/** Macros from a header cannot be read, but these names give away what they do. */
export const SOUNDS_LIKE_STATE_CHANGE = /^(?=[A-Z_\d]+$).*?(?:BEGIN|(?:PUSH|POP|SET)_?STATE)/;
const SOUNDS_LIKE_RETURN = /^(?=[A-Z_\d]+$).*?(?:RET|TOK|KEYWORD|YIELD|EMIT)/;

export class ActionReader {
  private readonly stops: (statement: CToken[]) => boolean;
  private readonly usersOfPrefixedCalls: Map<string, CToken>;

  constructor(
    private readonly program: CProgram,
    private readonly prefix: string | undefined,
  ) {
    this.stops = stopTest(program);
    this.usersOfPrefixedCalls = program.routinesWith(this.isPrefixedCall);
  }

  /** What a rule's action does, with the code that flex puts round it. */
  readAction(tokens: CToken[], line: number): Action {
    const { findings } = this.program;
    const before = findings.all.length;
    const { flow, outcomes } = this.follow([
      ...this.hook('YY_USER_ACTION', line),
      ...tokens,
      ...this.hook('YY_BREAK', line),
    ]);
    const { type, change } = outcomes.find((outcome) => outcome.type) ?? outcomes[0] ?? {};
    if (change?.action === 'push' && change.state === undefined) {
      const message = 'The action pushes the current state and stays in it.';
      findings.report(new Mistake({ line }, 'lex-computed-state', message, 'Name the state to push.'));
    }
    const unknownMacros = this.findUnknownMacros(flow, type);
    for (const { assumed } of flow.returns) {
      if (!assumed) continue;
      findings.warn(
        line,
        'lex-assumed-type',
        `${quote(assumed)}(…) has no single definition here, and is taken to give ${type}.`,
      );
    }
    if (type === END_TYPE && outcomes.length === 1) {
      findings.warn(line, 'lex-ends-scan', `flex stops here. The grammar gives a token ${END_TYPE} and goes on.`);
    } else if (flow.hasEffects && this.hasOwnEffects(tokens)) {
      const result = type === undefined ? 'It returns nothing, so the text is skipped.' : `The type is ${type}.`;
      findings.warn(line, 'lex-code-ignored', `The C in this action is not run. ${result}`);
    }
    return { outcomes, flow, unknownMacros, findings: findings.all.slice(before) };
  }

  /** Code that runs outside the actions must leave the scanner alone. Gives the state that it starts the scan in. */
  checkSurroundings(prologue: CToken[]): string {
    const { program } = this;
    const { findings, states } = program;
    let [start] = states;
    const init = this.hook('YY_USER_INIT', program.macros.get('YY_USER_INIT')?.[0].line ?? 1);
    for (const [tokens, what] of [
      [prologue, 'The code before the first rule'],
      [init, 'YY_USER_INIT'],
    ] as const) {
      const own = tokens.filter(({ text }) => text !== '#include');
      const { outcomes } = this.follow(own);
      const { type, change } = outcomes.length === 1 ? outcomes[0] : {};
      if (change?.state && states.includes(change.state)) start = change.state;
      const restatesStart = tokens === init && change?.action === 'next' && change.state === states[0];
      if (type === undefined && (!change || restatesStart)) continue;
      const message = `${what} returns a token or changes the state.`;
      findings.report(new Mistake({ line: tokens[0].line }, 'lex-unsupported', message, 'Do that in a rule.'));
    }
    const laterStates = new Set(states.slice(1));
    for (const { name, body } of [...program.functions.values()].flat()) {
      const call = body.find(({ text }) => STATE_CALLS.has(text));
      if (!call) continue;
      const state = body.find(({ text }) => laterStates.has(text));
      if (name === 'main' && state) {
        start = state.text;
        const hint = 'A grammar starts in INITIAL: give the rules of the first state to it.';
        findings.report(
          new Mistake({ line: call.line }, 'lex-unsupported', 'main() sets the state of the scan.', hint),
        );
      }
      const message = `${quote(name)}() changes the state. It is not run: the scan starts in INITIAL, and only rules leave it.`;
      findings.warn(call.line, 'lex-state-set-outside', message);
    }
    for (const { line } of program.macros.get('YY_INPUT') ?? []) {
      findings.warn(line, 'lex-code-ignored', 'YY_INPUT is not run: the text is scanned as it is sent.');
    }
    for (const { line, body } of program.macros.get('YY_BREAK') ?? []) {
      if (body.some(({ text }) => text === 'break' || text === 'continue')) continue;
      const message = 'YY_BREAK has no break, so one action can run on into the next.';
      findings.report(new Mistake({ line }, 'lex-unsupported', message, 'Remove this definition.'));
    }
    return start;
  }

  private hook(name: string, line: number): CToken[] {
    return this.program.macros.has(name) ? [';', name, ';'].map((text) => ({ text, line })) : [];
  }

  /** The effects of YY_USER_ACTION are named once, where it is defined, and not again for every rule. */
  private hasOwnEffects(tokens: CToken[]): boolean {
    if (!this.program.macros.has('YY_USER_ACTION')) return true;
    return this.program.findings.quietly(() => this.follow(tokens))?.flow.hasEffects ?? true;
  }

  private follow(code: CToken[]): Pick<Action, 'flow' | 'outcomes'> {
    const { program } = this;
    const { findings } = program;
    const flow = new ActionFlow(code, program);
    this.reportSteering(flow.tokens);
    let outcomes = findings.attempt(() => flow.follow());
    if (outcomes && outcomes.length > 1) {
      // Only now, since `. fatal("…");` alone is a rule that skips.
      outcomes = findings.quietly(() => new ActionFlow(code, program, this.stops).follow()) ?? outcomes;
      const isOneType = outcomes.every(({ type }) => type === outcomes?.[0].type);
      if (outcomes.length > 1) findings.report(flow.conditional(isOneType ? 'changes the state' : 'returns a token'));
      else
        findings.warn(
          flow.forkLine,
          'lex-ends-scan',
          'flex may stop here. The grammar makes no such check, and goes on.',
        );
    }
    return { flow, outcomes: outcomes?.length === 0 ? [{ type: END_TYPE }] : (outcomes ?? []) };
  }

  private readonly isPrefixedCall = (tokens: CToken[], index: number): boolean => {
    const name = withoutPrefix(tokens[index].text, this.prefix);
    return name !== tokens[index].text && movesInput(name) && tokens[index + 1]?.text === '(';
  };

  /** Names every call that cannot be carried over. */
  private reportSteering(tokens: CToken[]): void {
    const { program } = this;
    tokens.forEach((token, index) => {
      const { text, line } = token;
      const callAmong = (isCall: typeof steersScanner, users: Map<string, CToken>): CToken | undefined => {
        if (isCall(tokens, index)) return token;
        return program.isUse(tokens, index) ? users.get(text) : undefined;
      };
      const refused = callAmong(steersScanner, program.steering);
      const call = refused ?? callAmong(this.isPrefixedCall, this.usersOfPrefixedCalls);
      if (!call || STATE_CALLS.has(text)) return;
      const message =
        call === token
          ? `${quote(text)} cannot be carried over: it changes what is scanned next.`
          : `${quote(text)}() uses ${quote(call.text)} (line ${call.line}), which cannot be carried over from a function.`;
      const hint = UNSUPPORTED.get(call.text) ?? 'Change the state in the action itself.';
      // A file with a prefixed call has always been imported, and must keep its grammar.
      if (refused) program.findings.report(new Mistake({ line }, 'lex-unsupported', message, hint));
      else program.findings.warn(line, 'lex-unsupported', message);
    });
  }

  private findUnknownMacros({ statements }: ActionFlow, type: string | undefined): CToken[][] {
    const { macros, functions, findings } = this.program;
    return statements.flatMap(({ tokens }) => {
      const [{ text, line }] = tokens;
      if ((tokens.length > 1 && asCall(tokens)?.callee.length !== 1) || macros.has(text) || functions.has(text))
        return [];
      if (!SOUNDS_LIKE_STATE_CHANGE.test(text) && (type !== undefined || !SOUNDS_LIKE_RETURN.test(text))) return [];
      const message = `${quote(text)} is not defined in this file, and may return a token or change the state.`;
      findings.report(new Mistake({ line }, 'lex-unknown-macro', message, 'Copy its #define into the file.'));
      return [tokens];
    });
  }
}
