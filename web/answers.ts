// What the page reads of the API's answers. Offsets and lengths are bytes of UTF-8.
import type { Warning } from '../src/common/errors.js';

export const ERROR_TYPE = '@error';

export type RuleSource = { type: string; skip?: boolean } | { include: string };

export interface GrammarInfo {
  types: string[];
  stats: { minimalStates: number };
  warnings: Warning[];
  grammar: { rules: RuleSource[]; modes?: Record<string, RuleSource[]>; grok?: { match: string | string[] } };
}

/** A grammar's text, and what the server made of it. */
export interface Compiled extends GrammarInfo {
  source: string;
}

export interface Token {
  type: string;
  text: string;
  offset: number;
  length: number;
  line: number;
  column: number;
  value?: unknown;
  groups?: Record<string, string>;
}

export interface Summary {
  bytes: number;
  tokens: number;
  errors: number;
  warnings: Warning[];
}

export interface Repair {
  kind: 'delete' | 'insert' | 'replace' | 'swap';
  offset: number;
  length: number;
  text: string;
}

export interface RuleName {
  type: string;
  path: string;
}

export interface Attempt extends RuleName {
  matched: number | null;
  read: number;
}

export interface ExplainedToken extends Token {
  mode: string;
  rule: string | null;
  reason: 'only' | 'longest' | 'earliest' | 'no-match';
  message: string;
  attempts: Attempt[];
  backedUp: { from: number; to: number } | null;
  /** Where a match got stuck. `pattern` is the part of a grok expression that was to come next. */
  expected?: { offset: number; ascii: string; nonAscii: boolean; pattern?: string };
  repair?: Repair | null;
}

export interface Explanation {
  tokens: ExplainedToken[];
  skipped: ExplainedToken[];
}

/** A text, with the characters that must stand around it if it cannot stand alone. */
export interface Sample {
  mode: string;
  example: string;
  before?: string;
  after?: string;
}

export interface Analysis {
  overlaps: (Sample & { rules: [RuleName, RuleName] })[];
  uncovered: Sample[];
  readsAhead: (Partial<Sample> & { rule: RuleName; repeat?: string })[];
  truncated: boolean;
}

export interface LogRecord {
  message?: unknown;
  log?: unknown;
  msg?: unknown;
  lex: {
    fields?: Record<string, string | string[]>;
    template?: string;
    templateId?: string;
    data?: object;
    event?: string;
    eventId?: string;
    warnings?: (Warning & { offset?: number })[];
    error?: { message: string };
  };
}
