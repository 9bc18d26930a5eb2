// What matters of a .g4 file to its lexer.
import type { CodePointSet } from '../../compiler/regex/code-point-set.js';
import { Mistake, type Place } from '../findings.js';

export type Node =
  // `properties` spells those that it was made of, such as \p{L}.
  | { kind: 'set'; set: CodePointSet; properties?: string }
  | { kind: 'reference'; name: string; place: Spot }
  | { kind: 'eof' }
  | { kind: 'sequence' | 'choice'; items: Node[] }
  | { kind: 'repeat'; body: Node; sign: '?' | '*' | '+'; lazy: boolean };

/** In an imported file, the place is that of the first `import` on the way there. */
export interface Spot extends Place {
  within?: string;
}

export interface Command {
  name: string;
  argument?: string;
  place: Spot;
}

export interface LexerRule {
  name: string;
  place: Spot;
  mode: string;
  isFragment: boolean;
  body: Node;
  commands: Command[];
  code: { isPredicate: boolean; place: Spot }[];
  /** As it is written, if the rule is nothing else. Parser rules then mean this rule by it. */
  literal?: string;
}

export interface Literal {
  source: string;
  text: string;
  body: Node;
  place: Spot;
}

export interface AntlrFile {
  kind: 'lexer' | 'parser' | 'combined';
  name: string;
  place: Spot;
  ignoresCase: boolean;
  imports: { name: string; place: Spot }[];
  channels: string[];
  /** Those of `tokens { }`. With `tokenVocab` there may be any others. */
  types: string[];
  hasVocabulary?: boolean;
  modes: string[];
  rules: LexerRule[];
  /** By the name of each parser rule. */
  literals: Map<string, Literal[]>;
  /** `superClass` and `@members`, whose code may change any token. */
  hooks: { name: string; place: Spot }[];
}

export const DEFAULT_MODE = 'DEFAULT_MODE';

export function mistakeAt({ within = '', ...place }: Spot, code: string, message: string, hint: string): Mistake {
  return new Mistake(place, code, within + message, hint);
}

export function sequenceOf(items: Node[]): Node {
  return items.length === 1 ? items[0] : { kind: 'sequence', items };
}

export function choiceOf(items: Node[]): Node {
  return items.length === 1 ? items[0] : { kind: 'choice', items };
}

export function childrenOf(node: Node): Node[] {
  if (node.kind === 'repeat') return [node.body];
  return 'items' in node ? node.items : [];
}
