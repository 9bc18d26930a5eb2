// Turns each lex rule, with the outcome of its action, into rules of the grammar.
import type { Budget } from '../../common/limits.js';
import type { Rule } from '../../compiler/grammar/grammar.js';
import { ASCII, complement, range } from '../../compiler/regex/code-point-set.js';
import { type Findings, Mistake } from '../findings.js';
import type { Outcome } from './action-flow.js';
import { ASCII_BYTES, type ByteSet, type ByteTree, bytesOf, HIGH_BYTES, withoutReferences } from './byte-tree.js';
import type { Declarations } from './declarations.js';
import { SKIP_TYPE } from './modes.js';
import type { LexPattern } from './pattern-parser.js';
import { asFactor, PatternPrinter, type Printed, printSet } from './pattern-printer.js';
import { asLiteral } from './plain-text.js';
import { characterType, FIRST_CHARACTER } from './returned-type.js';

export interface SettledRule {
  line: number;
  states: string[];
  pattern: LexPattern;
  outcome: Outcome;
  /** The rule before it has the action `|`. */
  followsBar: boolean;
}

/** flex's ^ knows only LF. */
const LINE_START = '(?<![^\\n])';

export class RuleConverter {
  readonly printer: PatternPrinter;
  /** For each state, the bytes that an earlier rule always takes when they stand alone. */
  private readonly taken = new Map<string, ByteSet>();

  constructor(
    private readonly declarations: Declarations,
    private readonly modeNames: ReadonlyMap<string, string>,
    private readonly findings: Findings,
    private readonly budget: Budget,
    printClass = printSet,
  ) {
    this.printer = new PatternPrinter(declarations.definitions, budget, printClass);
  }

  /** Rules must come in the order of the file. */
  convert(rule: SettledRule): Rule[] {
    const { line, states, pattern, outcome } = rule;
    const head = this.print(pattern.head, line);
    const rest = {
      ...(pattern.tail && { trailing: this.print(pattern.tail, line).text }),
      ...(outcome.type === undefined && { skip: true }),
      ...this.modeKeys(outcome),
    };
    this.checkTrailingContext(rule);
    this.checkBytes(rule);
    const anchored = pattern.atLineStart ? LINE_START + asFactor(head) : undefined;
    const literal = anchored ? undefined : asLiteral(pattern.head);
    // `ignoreCase` would reach into the trailing context too.
    const match =
      literal && !(literal.ignoreCase && pattern.tail) ? literal : { pattern: anchored ?? (head.text || '()') };
    const rules =
      outcome.type === FIRST_CHARACTER
        ? this.splitByFirstCharacter(rule, head, match)
        : [{ type: outcome.type ?? SKIP_TYPE, ...match }];
    this.budget.spend(100 * states.length);
    if (!pattern.atLineStart && !pattern.tail) {
      for (const state of states) this.taken.set(state, (this.taken.get(state) ?? 0n) | pattern.head.singles);
    }
    return rules.map((keys) => ({ ...keys, ...rest }));
  }

  private print(tree: ByteTree, line: number): Printed {
    const printed = this.printer.print(tree);
    if (printed) return printed;
    const message = 'The pattern can match a part of a UTF-8 character, and a token holds whole characters.';
    const hint = 'Write (ä|ö) for [äö] and (ä)* for ä*. [\\x80-\\xff] stands for any non-ASCII character.';
    throw new Mistake({ line }, 'lex-partial-character', message, hint);
  }

  modeKeys({ change }: Outcome): Pick<Rule, 'push' | 'pop' | 'next'> {
    if (!change) return {};
    return change.action === 'pop' ? { pop: true } : { [change.action]: this.modeNames.get(change.state ?? '') };
  }

  /** `return yytext[0]` is one type for each character that the token can start with. */
  private splitByFirstCharacter({ pattern, states }: SettledRule, head: Printed, match: Omit<Rule, 'type'>): Rule[] {
    const { first, later } = pattern.head;
    const isOneByte = later === 0n && !pattern.atLineStart;
    const alwaysTaken = states.reduce((set, state) => set & (this.taken.get(state) ?? 0n), ASCII_BYTES);
    const bytes = bytesOf(first & ASCII_BYTES & ~(isOneByte && !pattern.tail ? alwaysTaken : 0n));
    this.budget.spend((bytes.length + 1) * (head.text.length + 1000));
    if (bytesOf(first).length === 1 && bytes.length === 1) return [{ type: characterType(bytes[0]), ...match }];
    const guarded = (set: string): string => `${pattern.atLineStart ? LINE_START : ''}(?=${set})${asFactor(head)}`;
    const rules: Rule[] = bytes.map((byte) => ({
      type: characterType(byte),
      ...(isOneByte ? { literal: String.fromCharCode(byte) } : { pattern: guarded(printSet(range(byte))) }),
    }));
    const nonAscii = printSet(complement(ASCII));
    if (first & HIGH_BYTES) rules.push({ type: FIRST_CHARACTER, pattern: isOneByte ? nonAscii : guarded(nonAscii) });
    return rules;
  }

  private checkTrailingContext({ line, pattern: { head, tail }, outcome, followsBar }: SettledRule): void {
    if (!tail) return;
    if (head.nullable && outcome.change) {
      const message = 'The rule can change the state without consuming anything, and a token is never empty.';
      const hint = 'Move the change to the rule that consumes what follows.';
      this.findings.report(new Mistake({ line }, 'lex-unsupported', message, hint));
    } else if (head.nullable) {
      const message =
        'Where the text before the trailing context is empty, flex loops for ever. Here it does not match.';
      this.findings.warn(line, 'lex-trailing-context', message);
    }
    const isVariable = tail.varies || followsBar || this.declarations.options.lexCompat;
    if (isVariable && head.varies && head.later & tail.first) {
      const message =
        'The trailing context may also continue the token. flex can then end the token too late; ' +
        'here it ends where the context does follow.';
      this.findings.warn(line, 'lex-trailing-context', message);
    }
  }

  private checkBytes({ line, pattern: { head, tail }, outcome }: SettledRule): void {
    const bytes = head.first | head.later;
    if (bytes & ~ASCII_BYTES && !(bytes & HIGH_BYTES)) {
      this.findings.warn(line, 'lex-bytes', 'The pattern names bytes that UTF-8 never has. They match nothing here.');
    }
    // Skipping a character byte by byte comes to the same, and so does looking at its first byte.
    const onlySkips = outcome.type === undefined && !outcome.change && !tail && withoutReferences(head).kind === 'set';
    if (onlySkips || (!head.countsBytes && !tail?.countsBytesBeforeLoop)) return;
    const message = 'Where flex takes one byte of a non-ASCII character, this rule takes the whole character.';
    this.findings.warn(line, 'lex-bytes', message);
  }
}
