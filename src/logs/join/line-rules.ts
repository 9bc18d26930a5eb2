// What a line's first token means for joining. grammars/multiline/auto.yaml explains the verdicts.
import type { CompiledGrammar } from '../../compiler/compile.js';
import { prebuiltGrammar } from '../../io/builtins.js';
import type { EngineJob } from '../block-kernel.js';
import { grammarsWith } from '../formats/lists.js';
import { TRACES_TABLES } from './traces-tables.js';

export const MAIN_MODE = 0;

const VERDICTS = ['START', 'JOIN', 'ATTACH', 'MAYBE', 'REPORTED'] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface LineRule {
  verdict: Verdict;
  /** The mode for the source's next line, if that changes. */
  next?: number;
}

export interface LineRules {
  grammar: CompiledGrammar;
  byKind: (LineRule | undefined)[];
  /** For a line that no rule of `main` matches. */
  otherwise: LineRule;
  /** The mode that matches the lines that report an error. */
  reportMode: number;
  /** Every line starts a record, so none has to wait. */
  joinsNothing: boolean;
}

export const START: LineRule = { verdict: 'START' };
const JOIN: LineRule = { verdict: 'JOIN' };

export function lineRulesFor({ grammar: given, options: { startsWith, multiline } }: EngineJob): LineRules {
  // Of a list, the last that has such a type.
  const grammar = grammarsWith(given, startsWith).at(-1);
  if (grammar) {
    const byKind = grammar.kinds.map(({ type }) => (startsWith.includes(grammar.types[type]) ? START : JOIN));
    return { grammar, byKind, otherwise: JOIN, reportMode: MAIN_MODE, joinsNothing: false };
  }
  const traces = prebuiltGrammar(TRACES_TABLES);
  const byKind = traces.kinds.map(({ type, change }): LineRule | undefined => {
    const verdict = VERDICTS.find((name) => name === traces.types[type]);
    return verdict && { verdict, next: change?.next };
  });
  return {
    grammar: traces,
    byKind: multiline ? byKind : [],
    otherwise: START,
    reportMode: traces.modeNames.indexOf('report'),
    joinsNothing: !multiline,
  };
}
