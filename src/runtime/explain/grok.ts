// Says how far grok's expressions get in a line. An expression is taken as a row of terms, such as `%{IP:client}`, ` ` and
// `%{INT}`, and the longest start of that row that is found is searched for by halving, with the kernel itself.
import type { Limits } from '../../common/limits.js';
import { decodeUtf8, encodeUtf8, utf8Length } from '../../common/utf8.js';
import { classLabel } from '../../compiler/analysis/labels.js';
import { buildNfaStage, type NfaStage } from '../../compiler/automata/build.js';
import { type CompiledGrammar, compileNfaStage } from '../../compiler/compile.js';
import { ERROR_TYPE, pointer } from '../../compiler/grammar/grammar.js';
import { GROK_PATH, type GrokSearch, SKIPPED_TEXT } from '../../compiler/grok/search.js';
import { type CodePointSet, contains, union } from '../../compiler/regex/code-point-set.js';
import { namedGroup, sequence, type Tree } from '../../compiler/regex/tree.js';
import { type Token, tokensOf } from '../tokens.js';
import type { Attempt, ExplainedToken, Explanation } from './explanation.js';

interface Term {
  tree: Tree;
  spelling: string;
  /** The named pattern that it stands in, if any. */
  within?: string;
}

/** An expression, or one of its outermost alternatives. */
interface Row {
  expression: number;
  terms: Term[];
  /** By the number of terms. */
  searches: Map<number, CompiledGrammar>;
}

/** In bytes of the line. */
interface Progress {
  row: Row;
  count: number;
  from: number;
  to: number;
}

const STEPS_PER_SEARCH = 2000;
const STEPS_PER_COMPILE = 500_000;
const LONGEST_QUOTE = 20;
const ASCII_CODES = [...Array(0x80).keys()];

export function explainGrok(grok: GrokSearch, stage: NfaStage, tokens: Token[], limits: Limits): Explanation {
  const explainer = new GrokExplainer(grok, stage, limits);
  return { tokens: tokens.map((token) => explainer.describe(token)), skipped: [] };
}

class GrokExplainer {
  private readonly rows: Row[];

  constructor(
    private readonly grok: GrokSearch,
    private readonly stage: NfaStage,
    private readonly limits: Limits,
  ) {
    this.rows = grok.expressions.flatMap((tree, expression) =>
      (tree.kind === 'choice' && tree.groups.length > 0 ? tree.options : [tree]).map((option) => ({
        expression,
        terms: this.termsOf(option),
        searches: new Map(),
      })),
    );
  }

  describe({ groups, value, ...token }: Token): ExplainedToken {
    const common = { ...token, mode: 'main', backedUp: null };
    if (token.type === 'NEWLINE')
      return { ...common, rule: GROK_PATH, reason: 'only', message: 'grok takes one line at a time.', attempts: [] };
    const line = encodeUtf8(token.text);
    const progress = this.rows.map((row) => this.progressOf(row, line));
    const isWhole = ({ row, count }: Progress): boolean => count === row.terms.length;
    const attempts = progress.map(
      (one): Attempt => ({
        type: `Expression ${one.row.expression + 1}`,
        path: pointer(GROK_PATH, one.row.expression),
        matched: isWhole(one) ? one.to : null,
        read: one.to,
      }),
    );
    const winner = token.type === ERROR_TYPE ? -1 : progress.findIndex(isWhole);
    if (winner >= 0) {
      const { type, path } = attempts[winner];
      const message = `${type} is the first that is found in this line: ${JSON.stringify(groups)}`;
      return { ...common, rule: path, reason: this.rows.length > 1 ? 'earliest' : 'only', message, attempts };
    }
    const best = progress.reduce((a, b) => (b.to - b.from > a.to - a.from ? b : a));
    return {
      ...common,
      rule: null,
      reason: 'no-match',
      attempts,
      ...failureOf(best, line, token.offset),
    };
  }

  /** A pattern with captures is a format, and is looked into. One without, such as %{IP}, is a term. */
  private termsOf(tree: Tree, within?: string): Term[] {
    const spelling = this.grok.spellings.get(tree);
    const body = tree.kind === 'group' ? tree.body : tree;
    if (body.kind !== 'sequence' || (spelling !== undefined && body.groups.length === 0))
      return [{ tree, spelling: spelling ?? 'the expression', within }];
    const name = /^%\{(\w+)/.exec(spelling ?? '')?.[1] ?? within;
    return body.items.flatMap((item) => this.termsOf(item, name));
  }

  private progressOf(row: Row, line: Uint8Array): Progress {
    let best: Progress = { row, count: 0, from: 0, to: 0 };
    for (let most = row.terms.length; best.count < most; ) {
      const count = Math.ceil((best.count + most) / 2);
      this.stage.nfa.budget.spend(STEPS_PER_SEARCH + line.length);
      const [{ groups }] = tokensOf(this.searchFor(row, count), line, this.limits);
      const from = utf8Length(groups?.skipped ?? '');
      if (groups) best = { row, count, from, to: from + utf8Length(groups.found) };
      else most = count - 1;
    }
    return best;
  }

  private searchFor({ terms, searches }: Row, count: number): CompiledGrammar {
    let search = searches.get(count);
    if (!search) {
      const { grammar, nfa } = this.stage;
      nfa.budget.spend(STEPS_PER_COMPILE);
      const found = sequence(terms.slice(0, count).map(({ tree }) => tree));
      const tree = sequence([namedGroup('skipped', SKIPPED_TEXT), namedGroup('found', found)]);
      const grok = { ...this.grok, searches: [tree], names: [...tree.groups] };
      search = compileNfaStage(buildNfaStage({ ...grammar, grok, fields: new Map() }, nfa.budget), {
        cacheBytes: 0x100000,
      });
      searches.set(count, search);
    }
    return search;
  }
}

function failureOf(
  { row, count, from, to }: Progress,
  line: Uint8Array,
  lineOffset: number,
): Pick<ExplainedToken, 'message' | 'expected'> {
  const { tree, spelling, within } = row.terms[count];
  const first = firstCharacters(tree);
  const ascii = classLabel(ASCII_CODES.filter((code) => contains(first, code)));
  const expected = {
    offset: lineOffset + to,
    ascii,
    nonAscii: first.some((bound) => bound > 0x80),
    types: [],
    pattern: spelling,
  };

  const wanted = `${spelling === ' ' ? 'a space' : spelling}${within ? ` (in ${within})` : ''}`;
  const name = `Expression ${row.expression + 1}`;
  if (count === 0) return { message: `${name} cannot begin: ${wanted} is nowhere in the line.`, expected };
  const rest = [...decodeUtf8(line, to, line.length)];
  const met = rest.length === 0 ? 'the end of the line' : JSON.stringify(rest.slice(0, LONGEST_QUOTE).join(''));
  const span = `from offset ${lineOffset + from} to ${lineOffset + to}`;
  return { message: `${name} matches ${span}, but then meets ${met}; expected ${wanted}.`, expected };
}

/** Look-around is not heeded. */
function firstCharacters(tree: Tree, known = new Map<Tree, CodePointSet>()): CodePointSet {
  if (tree.kind === 'set') return tree.set;
  let parts: Tree[] = [];
  if (tree.kind === 'choice') parts = tree.options;
  else if (tree.kind === 'sequence')
    parts = tree.items.slice(0, tree.items.findIndex(({ nullable }) => !nullable) + 1 || undefined);
  else if (tree.kind === 'group' || tree.kind === 'repeat' || tree.kind === 'atomic') parts = [tree.body];
  const set = known.get(tree) ?? union(parts.map((part) => firstCharacters(part, known)));
  known.set(tree, set);
  return set;
}
