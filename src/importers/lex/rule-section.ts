// The second section of a lex file: rules, and the scopes that give them their states.
import { didYouMean } from '../../common/suggest.js';
import { type Finding, type Findings, Mistake } from '../findings.js';
import { readActionText } from './action-text.js';
import { tokenizeC } from './c-tokens.js';
import { type Declarations, NAME } from './declarations.js';
import { type LexPattern, PatternParser } from './pattern-parser.js';
import { quote } from './quote.js';
import type { Code, Source } from './source.js';

export interface LexRule {
  line: number;
  states: string[];
  /** Missing for `<<EOF>>`, and after a mistake. */
  pattern?: LexPattern;
  /** The pattern as it is written. */
  text: string;
  isEndOfFile: boolean;
  /** About the pattern. */
  findings: Finding[];
  /** Missing for `|`. */
  action?: Code;
}

export interface RuleSection {
  /** What stands before the first rule, and runs at each call of yylex. */
  prologue: Code;
  rules: LexRule[];
  /** Code between the rules and after the second %%. */
  code: Code[];
}

const STEPS_PER_ITEM = 400;

export function readRuleSection(source: Source, declarations: Declarations, findings: Findings): RuleSection {
  return new RuleReader(source, declarations, findings).read();
}

class RuleReader {
  private readonly rules: LexRule[] = [];
  private readonly code: Code[] = [];
  private readonly scopes: { line: number; states: string[] }[] = [];
  /** A `<…>` that waits for its rule or scope, which may be on a later line. */
  private prefix: string[] | undefined;
  private readonly patterns: PatternParser;
  private readonly inclusiveStates: string[];

  constructor(
    private readonly source: Source,
    private readonly declarations: Declarations,
    private readonly findings: Findings,
  ) {
    this.patterns = new PatternParser(source, declarations, findings);
    this.inclusiveStates = [...declarations.states].flatMap(([name, { exclusive }]) => (exclusive ? [] : name));
  }

  read(): RuleSection {
    const { source, findings, rules, code } = this;
    const prologue = this.readPrologue();
    while (!source.atEnd && !(source.atLineStart && source.sees('%%'))) {
      if (source.match(/\n+/y)) continue;
      source.budget.spend(STEPS_PER_ITEM);
      findings.attempt(() => this.readItem());
    }
    const refuse = (line: number, message: string, hint: string): void =>
      findings.report(new Mistake({ line }, 'lex-syntax', message, hint));
    const last = rules.at(-1);
    if (last && !last.action) refuse(last.line, 'The last rule has | for its action.', 'Give it an action.');
    if (this.prefix) refuse(source.line, 'No rule follows the last <…>.', 'Add a rule, or remove it.');
    for (const { line } of this.scopes) refuse(line, 'This scope is never closed.', 'Add } on a line of its own.');
    source.restOfLine();
    code.push({ line: source.line, text: source.text.slice(source.index) });
    return { prologue, rules, code };
  }

  private readPrologue(): Code {
    const { source } = this;
    const { line } = source;
    let text = '';
    for (let depth = 0; !source.atEnd; text += `${source.restOfLine()}\n`) {
      source.budget.spend(STEPS_PER_ITEM);
      if (source.accept('%{')) depth++;
      else if (source.accept('%}')) depth--;
      else if (depth <= 0 && !' \t\n'.includes(source.next)) break;
    }
    return { line, text };
  }

  private readItem(): void {
    const { source } = this;
    const opensLine = source.atLineStart;
    const start = source.index;
    source.skipBlanks();
    const isIndented = source.index > start;
    if (source.sees('%{') && (opensLine || isIndented)) this.code.push(readActionText(source));
    else if (source.next === '\n' || (isIndented && (!opensLine || source.sees('/*')))) this.readRemark();
    else if (opensLine && source.next === '<' && !source.sees('<<EOF>>')) this.readPrefix();
    else if (source.match(/\{(?![A-Za-z_][\w-]*\}|\d|[-+]\})/y)) {
      source.budget.check('nesting', this.scopes.push({ line: source.line, states: this.takeStates() }));
    } else if (source.accept('}')) {
      if (this.scopes.pop() && !this.prefix) return;
      throw source.mistake('lex-syntax', 'This } closes no scope.', 'Write "}" for the character.', source.index - 1);
    } else this.readRule();
  }

  /** What follows a space where no pattern came before. flex copies it to a place where it never runs. */
  private readRemark(): void {
    const [first] = tokenizeC(readActionText(this.source), this.source.budget);
    if (!first) return;
    const hint = "Put no space between <STATE> and its pattern or {, and start an action on its pattern's line.";
    throw new Mistake({ line: first.line }, 'lex-syntax', 'flex reads this as C that belongs to no rule.', hint);
  }

  private readPrefix(): void {
    const { source } = this;
    const { states } = this.declarations;
    if (source.accept('<*>')) {
      this.prefix = [...states.keys()];
      source.budget.spend(states.size);
      return;
    }
    const names: string[] = [];
    source.index++;
    do {
      source.budget.spend(STEPS_PER_ITEM);
      source.match(/[ \t\n]+/y);
      const start = source.index;
      const name = source.match(NAME)?.[0];
      source.match(/[ \t\n]+/y);
      if (!name || (source.next !== ',' && source.next !== '>')) {
        const hint = 'Write <A>, <A,B> or <*>, or "<" for the character.';
        this.findings.report(source.mistake('lex-syntax', 'This is not a list of states.', hint, start));
        readActionText(source);
        return;
      }
      names.push(name);
      if (!states.has(name)) {
        const hint = didYouMean(name, states.keys()) ?? 'Declare it with %s or %x.';
        this.findings.report(source.mistake('undefined-mode', `There is no state ${quote(name)}.`, hint, start));
        source.budget.check('rules', states.set(name, { exclusive: true }).size);
      }
    } while (source.text[source.index++] === ',');
    this.prefix = names;
  }

  /** A prefix inside a scope adds to the scope's states. */
  private takeStates(): string[] {
    const states = [...new Set([...(this.scopes.at(-1)?.states ?? []), ...(this.prefix ?? [])])];
    this.prefix = undefined;
    this.source.budget.spend(32 * states.length);
    return states;
  }

  private readRule(): void {
    const { source } = this;
    const { line, index: start } = source;
    const before = this.findings.all.length;
    const named = this.takeStates();
    const isEndOfFile = source.match(/<<EOF>>(?=[ \t\n])/iy) !== null;
    const pattern = isEndOfFile ? undefined : this.findings.attempt(() => this.readPattern());
    // Gets past what is left of a faulty pattern.
    source.match(/[^ \t\n]*/y);
    const text = source.text.slice(start, source.index);
    const findings = this.findings.all.slice(before);
    const action = source.match(/[ \t]+\|[^\n]*\n/y) ? undefined : readActionText(source);
    const states = named.length > 0 ? named : this.inclusiveStates;
    source.budget.check('rules', this.rules.push({ line, states, pattern, text, isEndOfFile, findings, action }));
  }

  private readPattern(): LexPattern {
    const { source } = this;
    if (!source.sees('/*') && !source.sees('//')) return this.patterns.read();
    throw source.mistake('lex-syntax', 'flex reads this comment as a pattern.', 'Indent it, and write it as /* … */.');
  }
}
