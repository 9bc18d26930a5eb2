// What a tag in the fused table can say: that a token of some kind has ended, and in which mode the next begins.

import { type Kind, type Kinds, needsExact, plainKind } from '../grammar/kinds.js';
import { targetOf } from '../grammar/mode-stack.js';
import { reachableModes } from '../grammar/reachability.js';
import type { ResolvedGrammar } from '../grammar/resolve.js';
import { fewestBytesOf } from '../regex/group-places.js';
import { EXACT_TAG } from './layout.js';

export interface Ending {
  kind: number;
  mode: number;
}

/** The "token" that EDGE_BYTE makes between two texts of one block. The next text begins in `main`. */
const EDGE_KIND = plainKind(0);
const SHORTEST_UNTAGGED = 8;

export class Endings {
  /** The grammar's kinds, then the edge. */
  readonly kinds: Kind[];
  readonly errorKind: number;
  readonly edgeKind: number;
  readonly modeCount: number;
  /** For each mode, the kinds of its rules. */
  readonly kindsOfMode: number[][];
  /** With one mode and few kinds, ending i is that of kind i. Empty unless `haveTags`. */
  readonly list: Ending[] = [];
  /** Whether the lanes' endings each have a tag of their own. If not, an ending's number is just its kind. */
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
    const endings = new Map<number, Ending>();
    for (const mode of [...entered].sort((a, b) => a - b)) {
      const own = modes.length === 1 ? this.kinds.keys() : [...this.kindsOfMode[mode], this.errorKind, this.edgeKind];
      for (const kind of own) endings.set(this.keyOf(kind, mode), { kind, mode: this.modeAfter(kind, mode) });
    }
    if (endings.size >= EXACT_TAG) dropLongKinds(endings, kindOf);
    this.haveTags = mayHaveTags && endings.size < EXACT_TAG && this.kinds.length <= 256;
    for (const [key, ending] of this.haveTags ? endings : []) this.numbers.set(key, this.list.push(ending) - 1);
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

/**
 * Makes room among the tags, which are much faster than tracing states. The exact scanner then takes the kinds with the
 * longest tokens, such as `synchronized`: they are rare, and its cost is spread over their bytes.
 */
function dropLongKinds(endings: Map<number, Ending>, kindOf: Kinds['kindOf']): void {
  const shortest = new Map<number, number>();
  for (const [{ pattern }, kind] of kindOf)
    shortest.set(kind, Math.min(shortest.get(kind) ?? Infinity, fewestBytesOf(pattern)));
  const lengthOf = ([, { kind }]: [number, Ending]): number => shortest.get(kind) ?? 0;
  const long = [...endings].filter((entry) => lengthOf(entry) >= SHORTEST_UNTAGGED);
  for (const [key] of long.sort((a, b) => lengthOf(b) - lengthOf(a)).slice(0, endings.size - EXACT_TAG + 1))
    endings.delete(key);
}
