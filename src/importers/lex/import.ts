// Reads a lex file as flex 2.6 does. docs/lex.md says what is carried over, what is named and what is refused.
import type { Warning } from '../../common/errors.js';
import type { Budget } from '../../common/limits.js';
import type { Grammar } from '../../compiler/grammar/grammar.js';
import type { Outcome } from './action-flow.js';
import { ActionReader } from './actions.js';
import { CProgram } from './c-program.js';
import { type CToken, tokenizeC } from './c-tokens.js';
import { type Declarations, readDeclarations } from './declarations.js';
import { Findings, Mistake } from './findings.js';
import { arrangeModes, modeNamesOf } from './modes.js';
import { type ReadRule, RuleConverter } from './rule-converter.js';
import { type RuleSection, readRuleSection } from './rule-section.js';
import { type Code, Source } from './source.js';

/** Throws a GrammarError that names, by line, everything that is wrong or cannot be carried over. */
export function importLex(text: string, budget: Budget): { grammar: Grammar; warnings: Warning[] } {
  budget.blame = () => '';
  const findings = new Findings();
  const source = Source.ofFile(text, budget);
  const declarations = readDeclarations(source, findings);
  const section = readRuleSection(source, declarations, findings);
  if (section.rules.every(({ isEndOfFile }) => isEndOfFile)) {
    const hint = 'Write them after the first %%. The first one must not be indented.';
    findings.report(new Mistake({ line: source.line }, 'no-rules', 'The file has no rules.', hint));
  }

  const modeNames = modeNamesOf([...declarations.states.keys()]);
  const converter = new RuleConverter(declarations, modeNames, findings, budget);
  const groups = readActions(declarations, section, findings, budget).map((rule) => ({
    states: rule.states,
    rules: findings.attempt(() => converter.convert(rule)) ?? [],
  }));
  const warnings = findings.finish();
  const { definitions } = converter.printer;
  const grammar = {
    ...(definitions.size > 0 && { definitions: Object.fromEntries(definitions) }),
    ...arrangeModes(groups, modeNames, budget),
  };
  return { grammar, warnings };
}

function readActions(declarations: Declarations, section: RuleSection, findings: Findings, budget: Budget): ReadRule[] {
  const readBlock = (code: Code): CToken[] => {
    const tokens = tokenizeC(code, budget);
    if (tokens.length > 0) findings.warn(tokens[0].line, 'lex-code-ignored', 'The C code that starts here is not run.');
    return tokens;
  };
  const topLevel = [...declarations.code, ...section.code].flatMap(readBlock);
  const prologue = readBlock(section.prologue);
  const actions = section.rules.map(({ action }) => (action ? tokenizeC(action, budget) : []));
  const program = new CProgram(topLevel, [prologue, ...actions], budget);
  const reader = new ActionReader(program, [...declarations.states.keys()], findings);
  reader.checkSurroundings(prologue);

  const read: ReadRule[] = [];
  let outcome: Outcome | undefined;
  // Backwards, so that a rule with `|` finds the outcome of the next one.
  for (const [index, { line, states, pattern, isEndOfFile, action }] of [...section.rules.entries()].reverse()) {
    const followsBar = index > 0 && !section.rules[index - 1].action;
    if (isEndOfFile)
      findings.warn(line, 'lex-eof-rule', 'The <<EOF>> rule is left out: the end of the text is no token.');
    if (action && (followsBar || !isEndOfFile)) outcome = reader.readAction(actions[index], line);
    if (pattern) read.push({ line, states, pattern, outcome: outcome ?? {}, followsBar });
  }
  return read.reverse();
}
