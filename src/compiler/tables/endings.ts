// What a tag in the fused table can say: that a token of some kind has ended, and in which mode the next begins.

import { type Kind, type Kinds, needsExact, plainKind } from '../grammar/kinds.js';
import { targetOf } from '../grammar/mode-stack.js';
import { reachableModes } from '../grammar/reachability.js';
import type { ResolvedGrammar } from '../grammar/resolve.js';
import { EXACT_TAG } from './layout.js';

export interface Ending {
  kind: number;
  mode: number;
}

/** The "token" that EDGE_BYTE makes between two texts of one block. The next text begins in `main`. */
const EDGE_KIND = plainKind(0);

export class Endings {
  /** The grammar's kinds, then the edge. */
  readonly kinds: Kind[];
  readonly errorKind: number;
  readonly edgeKind: number;
  readonly modeCount: number;
  /** For each mode, the kinds of its rules. */
  readonly kindsOfMode: number[][];
  /** With one mode, ending i is that of kind i. Empty unless `haveTags`. */
  readonly list: Ending[] = [];
  /** Whether each ending can have a tag of its own. If not, an ending's number is just its kind. */
  readonly haveTags: boolean;
  private readonly likelyCallers: number[];
  private readonly numbers = new Map<number, number>();

  constructor(grammar: ResolvedGrammar, { types, kinds, kindOf }: Kinds, mayHaveTags: boolean) {
    const { modes } = grammar;
    this.kinds = [...kinds, EDGE_KIND];
    this.errorKind = types.length - 1;
    this.edgeKind = kinds.length;
    this.modeCount = modes.length;
    this.kindsOfMode = modes.map(({ rules }) => [...new Set(rules.map((rule) => kindOf.get(rule) ?? 0))]);

    const callerOf = new Map<number, number>();
    this.kindsOfMode.forEach((own, mode) => {
      for (const { change } of own.map((kind) => kinds[kind])) {
        let caller = change?.next ?? mode;
        for (const pushed of change?.pushes ?? []) {
          if (pushed !== mode && !callerOf.has(pushed)) callerOf.set(pushed, caller);
          caller = pushed;
        }
      }
    });
    this.likelyCallers = modes.map((_, mode) => callerOf.get(mode) ?? 0);

    // Tags are few, so a mode that is only included gets none.
    const { entered } = reachableModes(grammar);
    this.kindsOfMode.forEach((own, mode) => {
      if (!entered.has(mode)) return;
      for (const kind of modes.length === 1 ? this.kinds.keys() : [...own, this.errorKind, this.edgeKind]) {
        const key = this.keyOf(kind, mode);
        if (this.list.length < EXACT_TAG && !this.numbers.has(key))
          this.numbers.set(key, this.list.push({ kind, mode: this.modeAfter(kind, mode) }) - 1);
      }
    });
    this.haveTags = mayHaveTags && this.list.length < EXACT_TAG && this.kinds.length <= 256;
    if (!this.haveTags) this.list = [];
  }

  /** After a pop this is a guess, which the kernel checks against its stack. */
  modeAfter(kind: number, mode: number): number {
    const { change } = this.kinds[kind];
    if (kind === this.edgeKind) return 0;
    if (!change) return mode;
    return targetOf(change) ?? this.likelyCallers[mode];
  }

  /** The ending of a token of this kind that was scanned in this mode; undefined if the lanes cannot take it. */
  numberOf(kind: number, mode: number): number | undefined {
    const { change } = this.kinds[kind];
    if (needsExact(this.kinds[kind])) return undefined;
    if (this.haveTags) return this.numbers.get(this.keyOf(kind, mode));
    return change || kind === this.edgeKind ? undefined : kind;
  }

  kindOf(ending: number): number {
    return this.haveTags ? this.list[ending].kind : ending;
  }

  private keyOf(kind: number, mode: number): number {
    return this.modeAfter(kind, mode) * this.kinds.length + kind;
  }
}
