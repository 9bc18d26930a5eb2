// Reads a lex file as flex 2.6 does, and goes on after every mistake.
import type { Budget } from '../../common/limits.js';
import { Findings, Mistake } from '../findings.js';
import { type Action, ActionReader } from './actions.js';
import { CProgram } from './c-program.js';
import { type CToken, tokenizeC } from './c-tokens.js';
import { type Declarations, readDeclarations } from './declarations.js';
import { TEXT_NAMES, withoutPrefix } from './flex-calls.js';
import { type LexRule, readRuleSection } from './rule-section.js';
import { type Code, Source } from './source.js';

export interface ReadRule extends Omit<LexRule, 'action'> {
  /** Missing where the last rule has `|`. */
  action?: Action;
  /** The rule before it has the action `|`. */
  followsBar: boolean;
}

export interface LexFile {
  declarations: Declarations;
  program: CProgram;
  /** Without those for `<<EOF>>`. */
  rules: ReadRule[];
  /** INITIAL, unless there is a mistake. */
  startState: string;
}

export function readLex(text: string, budget: Budget): LexFile {
  budget.blame = () => '';
  const findings = new Findings();
  const source = Source.ofFile(text, budget);
  const declarations = readDeclarations(source, findings);
  const section = readRuleSection(source, declarations, findings);
  if (section.rules.every(({ isEndOfFile }) => isEndOfFile)) {
    const hint = 'Write them after the first %%. The first one must not be indented.';
    findings.report(new Mistake({ line: source.line }, 'no-rules', 'The file has no rules.', hint));
  }
  warnOfLoneCr(source, findings);

  const { prefix } = declarations.options;
  const readCode = (code: Code): CToken[] => withPlainNames(tokenizeC(code, budget), prefix);
  const readBlock = (code: Code): CToken[] => {
    const tokens = readCode(code);
    if (tokens.length > 0) findings.warn(tokens[0].line, 'lex-code-ignored', 'The C code that starts here is not run.');
    return tokens;
  };
  const topLevel = [...declarations.code, ...section.code].flatMap(readBlock);
  const prologue = readBlock(section.prologue);
  const actions = section.rules.map(({ action }) => (action ? readCode(action) : []));
  const program = new CProgram(topLevel, [prologue, ...actions], [...declarations.states.keys()], findings, budget);
  const reader = new ActionReader(program, prefix);
  const startState = reader.checkSurroundings(prologue);

  const rules: ReadRule[] = [];
  let action: Action | undefined;
  // Backwards, so that a rule with `|` finds the action of the next one.
  for (const [index, rule] of [...section.rules.entries()].reverse()) {
    const followsBar = index > 0 && !section.rules[index - 1].action;
    if (rule.action && (followsBar || !rule.isEndOfFile)) action = reader.readAction(actions[index], rule.line);
    if (!rule.isEndOfFile) rules.push({ ...rule, action, followsBar });
    else findings.warn(rule.line, 'lex-eof-rule', 'The <<EOF>> rule is left out: the end of the text is no token.');
  }
  return { declarations, program, rules: rules.reverse(), startState };
}

/** It may be meant as a line end, and then hides the next rule in an action. */
function warnOfLoneCr({ text }: Source, findings: Findings): void {
  const at = text.search(/\r[^\r\n]/);
  if (at >= 0)
    findings.warn(
      text.slice(0, at).split('\n').length,
      'lex-surprise',
      'As in flex, a lone CR does not end this line.',
    );
}

function withPlainNames(tokens: CToken[], prefix: string | undefined): CToken[] {
  for (const token of tokens) {
    const name = withoutPrefix(token.text, prefix);
    if (TEXT_NAMES.has(name)) token.text = name;
    if (token.operands) withPlainNames(token.operands, prefix);
  }
  return tokens;
}
