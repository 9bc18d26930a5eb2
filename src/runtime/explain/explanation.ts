import type { RuleName } from '../../compiler/analysis/analyse.js';
import type { Token } from '../tokens.js';
import type { Repair } from './repair.js';

/** In bytes from the token's start: the rule's longest match with its trailing context, and how far it could read. */
export interface Attempt extends RuleName {
  matched: number | null;
  read: number;
}

export interface ExplainedToken extends Omit<Token, 'value' | 'groups' | 'channel'> {
  mode: string;
  /** The winner's path; null for an error. */
  rule: string | null;
  reason: 'only' | 'longest' | 'earliest' | 'no-match';
  message: string;
  /** The rules that could read at least one character, in order of priority. */
  attempts: Attempt[];
  /** The scan had read up to the offset `from`, and went back to `to`. */
  backedUp: { from: number; to: number } | null;
  expected?: { offset: number; ascii: string; nonAscii: boolean; types: string[]; pattern?: string };
  repair?: Repair | null;
}

export interface Explanation {
  tokens: ExplainedToken[];
  /** Those of `skip` rules, apart so that `tokens` are the same as in `tokenize`. */
  skipped: ExplainedToken[];
}
