import type { Budget } from '../../common/limits.js';
import { didYouMean } from '../../common/suggest.js';
import { idiomAt } from '../idioms/find.js';
import { Cursor } from '../regex/cursor.js';
import { DEFAULT_FLAGS, type Flags } from '../regex/flags.js';
import { LookAheads, type Variant } from '../regex/look-ahead.js';
import { type DefinitionLookup, type ParsedPattern, parsePattern } from '../regex/parser.js';
import type { Tree } from '../regex/tree.js';
import { pointer } from './grammar.js';
import type { ProblemList } from './problem-list.js';

/** Parses the patterns of one grammar. A definition is parsed once for each set of flags that it is used under. */
export class PatternReader {
  private readonly definitions: Map<string, string>;
  private readonly parsed = new Map<string, ParsedPattern>();
  private readonly expanding: string[] = [];
  private readonly lookAheads: LookAheads;
  private readonly reached = new Set<string>();

  constructor(
    definitions: Readonly<Record<string, string>>,
    private readonly problems: ProblemList,
    private readonly budget: Budget,
  ) {
    this.definitions = new Map(Object.entries(definitions));
    this.lookAheads = new LookAheads(budget);
  }

  read(source: string, path: string, ignoreCase: boolean): Tree {
    return this.lookAheads.inside(this.treeOf(source, path, ignoreCase));
  }

  /** For a pattern that may end in any look-ahead. */
  readVariants(source: string, path: string, ignoreCase: boolean): Variant[] {
    return this.lookAheads.variantsOf(this.treeOf(source, path, ignoreCase));
  }

  /** Checks the definitions that no pattern has reached, and returns their names. */
  readUnusedDefinitions(): string[] {
    const unused = [...this.definitions.keys()].filter((name) => !this.reached.has(name));
    for (const name of unused) {
      this.budget.blame = () => pointer('/definitions', name);
      if (!this.reached.has(name)) this.lookUp(name, DEFAULT_FLAGS, 0);
    }
    return unused;
  }

  private treeOf(source: string, path: string, ignoreCase: boolean): Tree {
    this.budget.blame = () => path;
    return this.parse(source, path, { ...DEFAULT_FLAGS, ignoreCase }, 0).tree;
  }

  private parse(source: string, path: string, flags: Flags, depth: number): ParsedPattern {
    const cursor = new Cursor(source, this.budget, ({ code, message, column, hint }) =>
      this.problems.add({ code, message, path, column, hint: idiomAt(source, column) ?? hint }),
    );
    return parsePattern(cursor, flags, this.lookUp, depth);
  }

  private readonly lookUp: DefinitionLookup = (name, flags, depth) => {
    const source = this.definitions.get(name);
    if (source === undefined) {
      const hint = didYouMean(name, this.definitions.keys()) ?? 'Add it to "definitions", or write \\{ for a brace.';
      return { code: 'undefined-definition', message: `There is no definition "${name}".`, hint };
    }
    if (this.expanding.includes(name)) {
      const cycle = [...this.expanding.slice(this.expanding.indexOf(name)), name].join(' → ');
      const hint = 'Use * or + to repeat, and modes to nest.';
      return { code: 'definition-cycle', message: `Definitions refer to themselves: ${cycle}.`, hint };
    }
    const key = `${name} ${flags.ignoreCase} ${flags.dotAll} ${flags.multiline} ${flags.inLookAround}`;
    let pattern = this.parsed.get(key);
    if (!pattern) {
      this.reached.add(name);
      this.expanding.push(name);
      pattern = this.parse(source, pointer('/definitions', name), flags, depth);
      this.expanding.pop();
      this.parsed.set(key, pattern);
    }
    return pattern;
  };
}
