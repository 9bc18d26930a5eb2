import type { Budget } from '../../common/limits.js';
import type { Assertion } from '../regex/assertions.js';
import { IntList } from './int-list.js';

/** What a state does, and what its `argument` means. Only BYTES consumes; the edges of the others are empty moves. */
export const Op = {
  BYTES: 0,
  /** Its edges are in order of preference. `argument` is IS_LAZY where a lazy quantifier chooses. */
  SPLIT: 1,
  /** Passes where assertion number `argument` holds. */
  ASSERT: 2,
  /** `argument` is AT_TEXT_END for a match that wins every tie: see antlr-paths.ts. */
  ACCEPT: 3,
  /** The `except` of part number `argument` has matched up to here. */
  EXCEPTED: 4,
  /** Passes unless its part is excepted here. */
  UNLESS_EXCEPTED: 5,
  /** Notes the position in group slot `argument`. */
  SAVE: 6,
  CLEAR: 7,
  /** The rest are for grok. The first way that gets from one of these two to the other is the only one. */
  ENTER_ATOMIC: 8,
  LEAVE_ATOMIC: 9,
  /** Passes where the state `argument` has, or has not, a way to an ACCEPT of its own. */
  AHEAD: 10,
  NOT_AHEAD: 11,
  /** Passes where the text so far ends in a match that begins at the state `argument`. */
  BEHIND: 12,
  /** Only while thompson.ts builds a tree. */
  NEXT_IN: 13,
} as const;

export const IS_LAZY = 1;
export const AT_TEXT_END = 1;

/** A stretch of states that belongs to one pattern. An earlier part wins a tie. */
export interface Part {
  path: string;
  /** The token kind that its ACCEPT state stands for. */
  kind: number;
  /**
   * `longest`: any match counts. `first`: as in JavaScript, a match drops the paths that are preferred less.
   * `first-on-signal`: the same, but only after TAIL_MATCHED_BYTE.
   */
  policy: 'longest' | 'first' | 'first-on-signal';
  /** For a lazy rule with `except`: a state that stays in the set once the rule has had a match. */
  matchedMarker?: number;
  /** A match drops no path that is in this state or a later one. */
  firstKept?: number;
}

export const NO_BYTES = -1;
const STEPS_PER_COPY = 32;

/** An NFA over bytes, in flat lists. The edges of state s are firstEdge[s] up to firstEdge[s + 1]. */
export class Nfa {
  readonly ops = new IntList();
  readonly arguments = new IntList();
  readonly partOf = new IntList();
  readonly firstEdge = new IntList();
  readonly edgeTargets = new IntList();
  /** An index into `byteSets`, or NO_BYTES. */
  readonly edgeBytes = new IntList();
  readonly byteSets: number[][] = [];
  readonly assertions: Assertion[] = [];
  readonly parts: Part[] = [];
  /** Where a scan may begin: for each entry, its first states in order of priority. */
  readonly entries: number[][] = [];
  private readonly byteSetIndex = new Map<string, number>();
  private readonly assertionIndex = new Map<Assertion, number>();

  constructor(readonly budget: Budget) {
    this.firstEdge.push(0);
  }

  get size(): number {
    return this.ops.length;
  }

  /** States added from now on belong to this part. */
  beginPart(part: Part): void {
    this.parts.push(part);
    this.budget.blame = () => part.path;
  }

  addState(op: number, argument = 0, targets: readonly number[] = []): number {
    this.budget.check('nfaStates', this.size + 1);
    this.arguments.push(argument);
    this.partOf.push(this.parts.length - 1);
    this.firstEdge.push(this.edgeTargets.length);
    const state = this.ops.push(op);
    for (const target of targets) this.addEdge(NO_BYTES, target);
    return state;
  }

  /** Adds an edge to the newest state. */
  addEdge(byteSet: number, target: number): void {
    this.budget.spend(8);
    this.edgeBytes.push(byteSet);
    this.edgeTargets.push(target);
    this.firstEdge.items[this.size] = this.edgeTargets.length;
  }

  /** Adds a state like this one, with the same targets. */
  copyState(state: number): number {
    const copy = this.addState(this.ops.items[state], this.arguments.items[state]);
    for (let edge = this.firstEdge.items[state]; edge < this.firstEdge.items[state + 1]; edge++)
      this.addEdge(this.edgeBytes.items[edge], this.edgeTargets.items[edge]);
    return copy;
  }

  /**
   * Copies the states that lie on the ways from `first`, and returns where the copy begins. A way ends at a state for
   * which `leadsTo` names a target; that may be the state itself.
   */
  copyWays(first: number, leadsTo: (state: number) => number | undefined): number {
    const results = new Map<number, number>();
    const copies: number[] = [];
    const resultOf = (state: number): number => {
      const result = results.get(state) ?? leadsTo(state) ?? copies[copies.push(this.copyState(state)) - 1];
      results.set(state, result);
      return result;
    };
    const start = resultOf(first);
    for (const copy of copies) {
      this.budget.spend(STEPS_PER_COPY);
      const targets = [...this.targetsOf(copy)].map(resultOf);
      this.targetsOf(copy).set(targets);
    }
    return start;
  }

  targetsOf(state: number): Int32Array {
    return this.edgeTargets.items.subarray(this.firstEdge.items[state], this.firstEdge.items[state + 1]);
  }

  internBytes(bytes: number[]): number {
    const key = String.fromCharCode(...bytes);
    const index = this.byteSetIndex.get(key) ?? this.byteSets.push(bytes) - 1;
    this.byteSetIndex.set(key, index);
    return index;
  }

  internAssertion(assertion: Assertion): number {
    const index = this.assertionIndex.get(assertion) ?? this.assertions.push(assertion) - 1;
    this.assertionIndex.set(assertion, index);
    return index;
  }
}
