import type { Warning } from '../common/errors.js';

/** A warning about a text. One stands for every place of its sort: `offset` is the first, `count` how many. */
export interface TextWarning extends Warning {
  offset?: number;
  count?: number;
  /** The field that is left out of a log record's `data`. */
  field?: string;
}

export interface Summary {
  /** The length of the text as UTF-8, without a byte-order mark. */
  bytes: number;
  /** The tokens in the answer. */
  tokens: number;
  /** The runs of unmatched text, whether or not they are in the answer. */
  errors: number;
  warnings: TextWarning[];
  /** Only for a grammar that has `convert: symbol`. */
  symbols?: string[];
  /** Only for several documents: how many there were, and how many of them have an error in place of tokens. */
  documents?: number;
  failed?: number;
}

/** The order of the warnings. All others stand between these, in the order of the text. */
const RANKS: Record<string, number | undefined> = { 'invalid-utf8': -2, 'unclosed-mode': -1, 'cannot-convert': 1 };

/** Adds the summary of the next part of a text. */
export function addSummary(sum: Summary, later: Summary): void {
  sum.bytes += later.bytes;
  sum.tokens += later.tokens;
  sum.errors += later.errors;
  for (const warning of later.warnings) {
    const { code, message, line, count = 0 } = warning;
    const namesPlace = code === 'invalid-utf8' || line !== undefined;
    const earlier = sum.warnings.find((known) => known.code === code && (namesPlace || known.message === message));
    if (earlier) earlier.count = (earlier.count ?? 0) + count;
    else sum.warnings.push(warning);
  }
  sum.warnings.sort((a, b) => (RANKS[a.code] ?? 0) - (RANKS[b.code] ?? 0));
}
