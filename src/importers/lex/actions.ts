// Decides what each piece of C means for the grammar: an outcome, a warning or a mistake.
import { ActionFlow, type Outcome } from './action-flow.js';
import { expandMacros } from './c-macros.js';
import type { CProgram } from './c-program.js';
import type { CToken } from './c-tokens.js';
import { type Findings, Mistake, quote } from './findings.js';
import { STATE_CALLS, steersScanner, UNSUPPORTED } from './flex-calls.js';
import { END_TYPE } from './returned-type.js';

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
/** Macros from a header cannot be read, but these names give away what they do. */
const SOUNDS_LIKE_STATE_CHANGE = /^(?=[A-Z_\d]+$).*?(?:BEGIN|(?:PUSH|POP|SET)_?STATE)/;
const SOUNDS_LIKE_RETURN = /^(?=[A-Z_\d]+$).*?(?:RET|TOK|KEYWORD|YIELD|EMIT)/;

export class ActionReader {
  constructor(
    private readonly program: CProgram,
    private readonly states: string[],
    private readonly findings: Findings,
  ) {}

  /** What a rule's action does, with the code that flex puts round it. Gives nothing after a mistake. */
  readAction(tokens: CToken[], line: number): Outcome | undefined {
    const hook = (name: string): CToken[] => this.hook(name, line);
    const { findings } = this;
    const whole = findings.attempt(() => this.follow([...hook('YY_USER_ACTION'), ...tokens, ...hook('YY_BREAK')]));
    if (!whole) return undefined;
    const { flow, outcome } = whole;
    const { type, change } = outcome;
    if (change?.action === 'push' && change.state === undefined) {
      const message = 'The action pushes the current state and stays in it.';
      findings.report(new Mistake({ line }, 'lex-computed-state', message, 'Name the state to push.'));
    }
    this.checkForeignMacros(flow, outcome);
    for (const { assumed } of flow.returns) {
      if (!assumed) continue;
      findings.warn(
        line,
        'lex-assumed-type',
        `${quote(assumed)}(…) has no single definition here, and is taken to give ${type}.`,
      );
    }
    if (type === END_TYPE) {
      findings.warn(line, 'lex-ends-scan', `flex stops here. The grammar gives a token ${END_TYPE} and goes on.`);
    } else if (flow.hasEffects && this.hasOwnEffects(tokens)) {
      const result = type === undefined ? 'It returns nothing, so the text is skipped.' : `The type is ${type}.`;
      findings.warn(line, 'lex-code-ignored', `The C in this action is not run. ${result}`);
    }
    return outcome;
  }

  /** Code that runs outside the actions must leave the scanner alone. */
  checkSurroundings(prologue: CToken[]): void {
    const { program, findings } = this;
    const init = this.hook('YY_USER_INIT', program.macros.get('YY_USER_INIT')?.[0].line ?? 1);
    for (const [tokens, what] of [
      [prologue, 'The code before the first rule'],
      [init, 'YY_USER_INIT'],
    ] as const) {
      const own = tokens.filter(({ text }) => text !== '#include');
      const { type, change } = findings.attempt(() => this.follow(own))?.outcome ?? {};
      const restatesStart = tokens === init && change?.action === 'next' && change.state === this.states[0];
      if (type === undefined && (!change || restatesStart)) continue;
      const message = `${what} returns a token or changes the state.`;
      findings.report(new Mistake({ line: tokens[0].line }, 'lex-unsupported', message, 'Do that in a rule.'));
    }
    const laterStates = new Set(this.states.slice(1));
    for (const { name, body } of [...program.functions.values()].flat()) {
      const call = body.find(({ text }) => STATE_CALLS.has(text));
      if (!call) continue;
      if (name === 'main' && body.some(({ text }) => laterStates.has(text))) {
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
  }

  private hook(name: string, line: number): CToken[] {
    return this.program.macros.has(name) ? [';', name, ';'].map((text) => ({ text, line })) : [];
  }

  /** The effects of YY_USER_ACTION are named once, where it is defined, and not again for every rule. */
  private hasOwnEffects(tokens: CToken[]): boolean {
    if (!this.program.macros.has('YY_USER_ACTION')) return true;
    return this.findings.attempt(() => this.follow(tokens))?.flow.hasEffects ?? true;
  }

  private follow(code: CToken[]): { flow: ActionFlow; outcome: Outcome } | undefined {
    const plain = code.flatMap((token) => {
      if (!token.operands) return token;
      if (token.text === '#include') {
        throw new Mistake({ line: token.line }, 'lex-unsupported', 'The included code cannot be read.', 'Paste it in.');
      }
      const words = DIRECTIVES_AS_C.get(token.text)?.split(' ') ?? [];
      return words.map((text) => ({ text, line: token.line }));
    });
    const tokens = expandMacros(plain, this.program);
    if (this.reportSteering(tokens)) return undefined;
    const flow = new ActionFlow(tokens, this.states, this.program);
    return { flow, outcome: flow.follow() };
  }

  /** Names every call that cannot be carried over, and tells whether there was one. */
  private reportSteering(tokens: CToken[]): boolean {
    let found = false;
    tokens.forEach(({ text, line }, index) => {
      const direct = steersScanner(tokens, index);
      const call = !direct && this.program.isUse(tokens, index) ? this.program.steering.get(text) : undefined;
      if (!call && (!direct || STATE_CALLS.has(text))) return;
      const message = call
        ? `${quote(text)}() uses ${call.text} (line ${call.line}), which cannot be carried over from a function.`
        : `${text} cannot be carried over: it changes what is scanned next.`;
      const hint = UNSUPPORTED.get(call?.text ?? text) ?? 'Change the state in the action itself.';
      this.findings.report(new Mistake({ line }, 'lex-unsupported', message, hint));
      found = true;
    });
    return found;
  }

  private checkForeignMacros({ statementHeads }: ActionFlow, { type }: Outcome): void {
    for (const { text, line } of statementHeads) {
      if (this.program.macros.has(text) || this.program.functions.has(text)) continue;
      if (!SOUNDS_LIKE_STATE_CHANGE.test(text) && (type !== undefined || !SOUNDS_LIKE_RETURN.test(text))) continue;
      const message = `${quote(text)} is not defined in this file, and may return a token or change the state.`;
      this.findings.report(new Mistake({ line }, 'lex-unknown-macro', message, 'Copy its #define into the file.'));
    }
  }
}
