// The grammar of a lex file: the import's rules where it has them, and a marked guess for each of the others.
import type { Budget } from '../../common/limits.js';
import { fromByteString } from '../../common/utf8.js';
import type { Rule } from '../../compiler/grammar/grammar.js';
import type { Finding } from '../findings.js';
import type { Outcome } from '../lex/action-flow.js';
import { warnIfNoTokens } from '../lex/import.js';
import { type Item, type Modes, modeNamesOf, SKIP_TYPE } from '../lex/modes.js';
import type { LexPattern } from '../lex/pattern-parser.js';
import { type LexFile, type ReadRule, readLex } from '../lex/read.js';
import { RuleConverter } from '../lex/rule-converter.js';
import type { Draft, Note, Path, Remark } from './draft.js';
import { ActionGuesser, type Guess } from './guess-action.js';
import { alwaysRejects, uses, withTextGivenBack, withTextReadByHand, withWideClasses } from './guess-pattern.js';
import { plainClass } from './plain-class.js';
import { arrangeWithSharing } from './shared-modes.js';

const NEVER = '[]';
const MOST_OTHERS_LISTED = 6;

const isDoubt = ({ code, hint }: Finding): boolean => hint !== undefined || code === 'lex-unsupported';
/** True of so many rules that it is said once, at the top. */
const isCommon = ({ code }: Finding): boolean => code === 'lex-bytes';
const isSideEffect = ({ code }: Finding): boolean => code === 'lex-code-ignored';

export function draftLex(text: string, budget: Budget): Draft & { warnings: string[] } {
  const file = readLex(text, budget);
  const { declarations, program, startState } = file;
  const modeNames = modeNamesOf(program.states, startState);
  const drafter = new RuleDrafter(
    file,
    new RuleConverter(declarations, modeNames, program.findings, budget, plainClass),
  );
  const drafts = file.rules.map((rule) => ({ states: rule.states, ...drafter.draft(rule) }));
  const modes = arrangeWithSharing(drafts, modeNames, budget);

  const ofRules = new Set(drafts.flatMap(({ findings }) => findings));
  const notes = program.findings.all
    .filter((finding) => !ofRules.has(finding))
    .sort((a, b) => a.line - b.line)
    .map((finding): Note => ({ paths: [], line: finding.line, remarks: [finding], isDoubt: isDoubt(finding) }));
  const tell = (message: string): number => notes.push({ paths: [], remarks: [{ message }], isDoubt: false });
  if (startState !== program.states[0]) tell(`The scan is taken to start in ${startState}, so its rules are "rules".`);
  const warnings = warnIfNoTokens(modes).map(({ message }) => message);
  warnings.forEach(tell);
  const paths = pathsIn(modes);
  for (const { rules, note } of drafts) {
    // `return yytext[0]` makes many rules of one.
    const marked = note.isDoubt ? rules : rules.slice(0, 1);
    notes.push({ ...note, paths: marked.flatMap((rule) => paths.get(rule) ?? []) });
  }

  const order = new Map([...declarations.definitions.keys()].map((name, index) => [name, index]));
  const placeOf = (name: string): number => order.get(name) ?? order.size;
  const definitions = [...drafter.converter.printer.definitions].sort(([a], [b]) => placeOf(a) - placeOf(b));
  return {
    grammar: { ...(definitions.length > 0 && { definitions: Object.fromEntries(definitions) }), ...modes },
    notes,
    warnings,
  };
}

function pathsIn({ rules, modes = {} }: Modes): Map<Item, Path[]> {
  const paths = new Map<Item, Path[]>();
  const add = (list: readonly Item[], ...keys: string[]): void => {
    for (const [index, item] of list.entries()) {
      const known = paths.get(item) ?? [];
      known.push([...keys, index]);
      paths.set(item, known);
    }
  };
  add(rules, 'rules');
  for (const [mode, list] of Object.entries(modes)) add(list, 'modes', mode);
  return paths;
}

class RuleDrafter {
  private readonly guesser: ActionGuesser;

  constructor(
    private readonly file: LexFile,
    readonly converter: RuleConverter,
  ) {
    this.guesser = new ActionGuesser(file);
  }

  /** Rules must come in the order of the file. */
  draft(rule: ReadRule): { rules: Rule[]; note: Note; findings: Finding[] } {
    const { findings } = this.file.program;
    const { line, action } = rule;
    const guess = (action && findings.quietly(() => this.guesser.guess(rule, action))) ?? { outcome: {}, others: [] };
    const before = findings.all.length;
    const guesses = this.describe(guess);
    const rules = this.convert(rule, guess.outcome, guesses);
    const own = [...rule.findings, ...(action?.findings ?? []), ...findings.all.slice(before)].filter(
      (finding) => !isCommon(finding),
    );
    const said = own.filter((finding) => !isSideEffect(finding));
    const remarks: Remark[] = [...new Map(said.map((finding) => [finding.message, finding])).values()];
    for (const message of guesses) remarks.push({ message });
    const label = own.some(isSideEffect) ? `C on line ${line}` : undefined;
    return {
      rules,
      findings: own,
      note: { paths: [], line, remarks, isDoubt: own.some(isDoubt) || guesses.length > 0, label },
    };
  }

  private convert(rule: ReadRule, outcome: Outcome, guesses: string[]): Rule[] {
    const { findings } = this.file.program;
    const { action } = rule;
    const convert = (pattern: LexPattern): Rule[] => this.converter.convert({ ...rule, pattern, outcome });
    if (rule.pattern && !(action && alwaysRejects(action))) {
      const shortened = action && withTextGivenBack(rule.pattern, action);
      const has = (...names: string[]): boolean => action !== undefined && uses(action, this.file.program, ...names);
      if (shortened) guesses.push('Here, what yyless gives back is trailing context.');
      else if (has('yyless', 'unput', 'yyunput')) guesses.push('Here, the rule consumes all that it matches.');
      const pattern = shortened ?? rule.pattern;
      const exact = findings.attempt(() => convert(pattern));
      const whole = exact?.length === 1 && has('input', 'yyinput') ? withTextReadByHand(exact[0]) : undefined;
      if (whole) guesses.push('Here, the pattern takes the whole comment or string.');
      if (exact) return whole ? [whole] : exact;
      const wide = findings.quietly(() => convert(withWideClasses(pattern)));
      if (wide) {
        guesses.push(`Here, the class takes any non-ASCII character. The pattern was: ${fromByteString(rule.text)}`);
        return wide;
      }
    }
    guesses.push(`${NEVER} matches nothing, and stands for: ${fromByteString(rule.text)}`);
    const { type } = outcome;
    return [
      { type: type ?? SKIP_TYPE, pattern: NEVER, ...(!type && { skip: true }), ...this.converter.modeKeys(outcome) },
    ];
  }

  private describe({ others, savesIn }: Guess): string[] {
    const shown = others.map((outcome) => {
      const keys = Object.entries(this.converter.modeKeys(outcome)).map(([key, value]) => ` with ${key}: ${value}`);
      return (outcome.type ?? 'skip') + keys.join('');
    });
    const listed =
      shown.slice(0, MOST_OTHERS_LISTED).join('; ') + (shown.length > MOST_OTHERS_LISTED ? '; and more' : '');
    return [
      ...(savesIn ? [`Saving the state in ${savesIn} is written as a push, so each way back must pop.`] : []),
      ...(listed ? [`It can also be: ${listed}.`] : []),
    ];
  }
}
