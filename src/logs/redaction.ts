// Finds what to mask. Two sources are joined, since each alone would let something through:
//
// - the tokens of the redacted types, as the grammar finds them;
// - a search of the text for each such type by itself, which finds an address inside a URL or a quoted string.
//
// The search is a grammar too, with one mode for each type. The rules of `main` are searched for everywhere. Those of
// another mode are searched for only while that mode is current or pushed: a rule such as \S+ after "password="
// means nothing elsewhere.

import { ceilingOf, type Limits } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { type Grammar, type Include, MAIN_MODE, type Rule } from '../compiler/grammar/grammar.js';
import { type Output, PAUSE } from '../runtime/processor.js';
import type { Mask } from './masked-text.js';
import { RecordScan, type Span } from './record-scan.js';

function searchModeName(mode: number, type: string): string {
  return `${mode} ${type}`;
}

export function searchGrammarFor({ source, modeNames }: CompiledGrammar, types: string[]): Grammar | undefined {
  if (types.length === 0) return undefined;
  const rulesOf = (first: string): Rule[] => {
    const names = new Set([first]);
    const rules: Rule[] = [];
    for (const name of names) {
      const items: readonly (Rule | Include)[] = name === MAIN_MODE ? source.rules : (source.modes?.[name] ?? []);
      for (const item of items) {
        if ('include' in item) names.add(item.include);
        else rules.push(item);
      }
    }
    return rules;
  };
  const everywhere = new Set(rulesOf(MAIN_MODE));
  const modes = new Map<string, Rule[]>();
  modeNames.forEach((name, mode) => {
    for (const rule of rulesOf(name)) {
      if (!types.includes(rule.type) || (mode > 0 && everywhere.has(rule))) continue;
      const { type, pattern, literal, ignoreCase, except, trailing } = rule;
      const list = modes.get(searchModeName(mode, type)) ?? [];
      list.push({ type, pattern, literal, ignoreCase, except, trailing });
      modes.set(searchModeName(mode, type), list);
    }
  });
  if (modes.size === 0) return undefined;
  const { definitions, ignoreCase } = source;
  return { definitions, ignoreCase, rules: [{ type: 'nothing', pattern: '[]' }], modes: Object.fromEntries(modes) };
}

interface Stretch {
  mode: number;
  start: number;
  end: number;
}

export class Redactor {
  /** The kinds whose tokens `findMasks` must be given. */
  readonly wanted: boolean[];
  private readonly isRedacted: boolean[];
  /** For each mode of the grammar, its modes in the search grammar. */
  private readonly searches: { searchMode: number; type: string; required: number[] }[][];
  private readonly searcher?: RecordScan;

  constructor(
    private readonly grammar: CompiledGrammar,
    types: string[],
    search: CompiledGrammar | undefined,
    limits: Limits,
  ) {
    const searchModes = new Map(search?.modeNames.map((name, index) => [name, index]));
    this.searches = grammar.modeNames.map((_, mode) =>
      types.flatMap((type) => {
        const searchMode = searchModes.get(searchModeName(mode, type));
        return searchMode === undefined
          ? []
          : [{ searchMode, type, required: search?.requiredBytes[searchMode] ?? [] }];
      }),
    );
    const followsModes = this.searches.slice(1).some((list) => list.length > 0);
    this.isRedacted = grammar.kinds.map(({ type }) => types.includes(grammar.types[type]));
    this.wanted = grammar.kinds.map(
      ({ change }, kind) => this.isRedacted[kind] || (followsModes && change !== undefined),
    );
    if (!search) return;
    const wanted = search.kinds.map(({ type }) => type !== search.types.length - 1);
    // To the search, all between two matches is one long unmatched run.
    this.searcher = new RecordScan(search, { limits: { ...limits, tokenBytes: ceilingOf('tokenBytes') }, wanted });
  }

  release(): void {
    this.searcher?.release();
  }

  /** Adds to `masks`. They may overlap. */
  *findMasks(text: Uint8Array, spans: Span[], masks: Mask[]): Output {
    const { grammar, searcher } = this;
    const tokens = spans.filter(({ what }) => what < 0);
    for (const { what, start, end } of tokens) {
      if (this.isRedacted[~what]) masks.push({ type: grammar.types[grammar.kinds[~what].type], start, end });
    }
    if (!searcher) return;
    for (const { mode, start, end } of this.stretches(tokens, text.length)) {
      const stretch = end - start === text.length ? text : text.subarray(start, end);
      for (const { searchMode, type, required } of this.searches[mode]) {
        // Most lines have no @, and looking for one is far cheaper than looking for an address.
        if (!required.every((byte) => stretch.includes(byte))) continue;
        searcher.load(stretch, searchMode);
        while (!searcher.findSpans()) yield PAUSE;
        for (const found of searcher.spans()) masks.push({ type, start: start + found.start, end: start + found.end });
      }
    }
  }

  /** The whole text for `main`, and for each other mode the stretches in which it is current or pushed. */
  private stretches(tokens: Span[], length: number): Stretch[] {
    const stretches = [{ mode: 0, start: 0, end: length }];
    if (tokens.length === 0 || this.searches.length === 1) return stretches;
    const stack = [0];
    const open = new Map<number, { stretch: Stretch; depth: number }>();
    for (const { what, end } of tokens) {
      const { change } = this.grammar.kinds[~what];
      if (!change || (change.action === 'pop' && stack.length === 1)) continue;
      const left = change.action === 'push' ? undefined : open.get(stack.pop() ?? 0);
      if (change.action !== 'pop') {
        const { mode } = change;
        stack.push(mode);
        const entered = open.get(mode) ?? { stretch: { mode, start: end, end: length }, depth: 0 };
        if (mode > 0 && entered.depth++ === 0) stretches.push(entered.stretch);
        if (mode > 0) open.set(mode, entered);
      }
      if (left && --left.depth === 0) {
        left.stretch.end = end;
        open.delete(left.stretch.mode);
      }
    }
    return stretches;
  }
}
