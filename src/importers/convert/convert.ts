// `maxmunch convert`: where an import refuses, this guesses, and marks the guess.
import { GrammarError, MaxmunchError } from '../../common/errors.js';
import { Budget, type Limits } from '../../common/limits.js';
import { compileData } from '../../compiler/compile.js';
import { readGrammarText } from '../../compiler/grammar/read.js';
import type { Dialect, Origin } from '../dialects.js';
import { isGrok } from '../grok/import.js';
import { refuseBareExpression, refuseConfiguration } from '../grok/slips.js';
import { draftAntlr } from './antlr-draft.js';
import type { Draft, Note } from './draft.js';
import { draftGrok } from './grok-draft.js';
import { draftLex } from './lex-draft.js';
import { onOneLine, printDraft } from './print.js';

export interface Conversion {
  yaml: string;
  /** One for each mark in the YAML, by line. */
  doubts: { line?: number; message: string }[];
  /** What is as the import has it, but should not be missed. */
  warnings: string[];
}

/** Without `from`, the text decides. */
export function convert(text: string, name: string, limits: Limits, { from, imports = {} }: Origin = {}): Conversion {
  const dialect = from ?? (/^%%/m.test(text) ? 'flex' : 'grok');
  const drafters: Record<Dialect, () => Draft & { warnings?: string[] }> = {
    flex: () => draftLex(text, new Budget(limits)),
    antlr: () => draftAntlr(text, imports, new Budget(limits)),
    grok: () => draftGrok(readGrok(text, name, limits, from), text, limits),
  };
  const { warnings = [], ...draft } = drafters[dialect]();
  const title = [
    `Converted from ${name}.`,
    ...(dialect === 'flex' ? ['No C is run. "C on line …" marks an action that did more.'] : []),
  ];
  const finished = dialect === 'grok' ? draft : madeToCompile(draft, limits);
  const doubts = finished.notes
    .filter(({ isDoubt }) => isDoubt)
    .map(({ line, remarks }) => ({ line, message: onOneLine(remarks.map(({ message }) => message).join(' ')) }));
  return { yaml: printDraft(finished, title), doubts: doubts.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)), warnings };
}

function readGrok(text: string, name: string, limits: Limits, from?: Dialect): unknown {
  refuseConfiguration(text);
  refuseBareExpression(text);
  const data = readGrammarText(text, new Budget(limits));
  if (from === 'grok' || isGrok(data)) return data;
  const message = `${name} is neither a lex file, which has a line %%, nor a grok file, which has the key "match".`;
  throw new MaxmunchError('invalid-grammar', message);
}

/** A scanner whose DFA is too large to build whole gets a lazy one. */
function madeToCompile(draft: Draft, limits: Limits): Draft {
  const failureOf = (grammar: object): string | undefined => {
    try {
      compileData(grammar, {}, new Budget(limits));
      return undefined;
    } catch (error) {
      if (error instanceof GrammarError) return error.message;
      throw error;
    }
  };
  const withNote = (grammar: object, message: string, isDoubt: boolean): Draft => {
    const note: Note = { paths: [], remarks: [{ message }], isDoubt };
    return { grammar, notes: [...draft.notes, note] };
  };
  if (!failureOf(draft.grammar)) return draft;
  const lazy = { dfa: 'lazy', ...draft.grammar };
  const failure = failureOf(lazy);
  if (failure) return withNote(draft.grammar, `This does not compile yet. ${failure}`, true);
  return withNote(lazy, 'The whole DFA would be too large, so its states are built as the text calls for them.', false);
}
