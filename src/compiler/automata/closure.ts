import { GrammarError } from '../../common/errors.js';
import { holdsBetween } from './alphabet.js';
import { IntList } from './int-list.js';
import { AT_TEXT_END, type Nfa, Op } from './nfa.js';

/** What is known at a position, besides the NFA states. */
export interface Surroundings {
  previousByte: number;
  nextByte: number;
  /** Nothing has been consumed yet, so a match here would make no token. */
  atStart: boolean;
  tailMatched: boolean;
}

/** Follows the empty moves from a list of NFA states, in order of preference. One object serves every closure. */
export class Closure {
  /** The states reached that consume a byte, part by part. */
  readonly consumers = new IntList();
  /** Markers to carry into the next set; see Part.matchedMarker. */
  readonly markers = new Set<number>();
  /** The parts that have a match here, in order of priority. */
  readonly matchedParts = new IntList();
  /** So many of those come first because they are AT_TEXT_END. */
  matchesAtTextEnd = 0;
  /** An assertion looked at the next byte, so the result holds for that context only. */
  lookedAhead = false;
  /** A part that waits for TAIL_MATCHED_BYTE has a match here. */
  awaitsSignal = false;

  private readonly stack = new IntList();
  // These hold the number of the closure in which the fact was true, so they never need clearing.
  private round = 0;
  private readonly visited: Int32Array;
  private readonly excepted: Int32Array;
  private readonly decided: Int32Array;

  constructor(private readonly nfa: Nfa) {
    this.visited = new Int32Array(nfa.size);
    this.excepted = new Int32Array(nfa.parts.length);
    this.decided = new Int32Array(nfa.parts.length);
  }

  /** Closes over `states` from index `from`. They must be in the order of their parts, each marker first in its own. */
  follow(states: Int32Array, from: number, surroundings: Surroundings): void {
    const { nfa, stack, visited, consumers } = this;
    const [ops, parts, firstEdge, targets] = [
      nfa.ops.items,
      nfa.partOf.items,
      nfa.firstEdge.items,
      nfa.edgeTargets.items,
    ];
    const round = ++this.round;
    consumers.length = 0;
    if (this.markers.size > 0) this.markers.clear();
    this.matchedParts.length = this.matchesAtTextEnd = 0;
    this.lookedAhead = this.awaitsSignal = false;

    let steps = 0;
    for (let i = states.length - 1; i >= from; i--) stack.push(states[i]);
    while (stack.length > 0) {
      const state = stack.pop();
      const part = parts[state];
      steps++;
      if (visited[state] === round) continue;
      if (this.decided[part] === round && state < (nfa.parts[part].firstKept ?? Infinity)) continue;
      visited[state] = round;
      const op = ops[state];
      if (op === Op.BYTES) consumers.push(state);
      else if (op === Op.SPLIT || this.passes(state, op, part, surroundings)) {
        if (firstEdge[state] === firstEdge[state + 1]) this.keepIfMarker(state, part);
        for (let edge = firstEdge[state + 1] - 1; edge >= firstEdge[state]; edge--) stack.push(targets[edge]);
      }
    }
    nfa.budget.spend(2 * steps);
  }

  private passes(state: number, op: number, part: number, surroundings: Surroundings): boolean {
    const argument = this.nfa.arguments.items[state];
    switch (op) {
      case Op.ASSERT: {
        const assertion = this.nfa.assertions[argument];
        this.lookedAhead ||= assertion.after.length > 0;
        this.nfa.budget.spend(4 * (assertion.before.length + assertion.after.length));
        return holdsBetween(assertion, surroundings.previousByte, surroundings.nextByte);
      }
      case Op.UNLESS_EXCEPTED:
        return this.excepted[part] !== this.round;
      case Op.EXCEPTED:
        this.excepted[argument] = this.round;
        return false;
      default:
        this.accept(part, surroundings);
        if (argument === AT_TEXT_END) this.moveUpLastMatch();
        return false;
    }
  }

  private moveUpLastMatch(): void {
    const parts = this.matchedParts.view();
    const last = parts[parts.length - 1];
    parts.copyWithin(this.matchesAtTextEnd + 1, this.matchesAtTextEnd)[this.matchesAtTextEnd++] = last;
  }

  private keepIfMarker(state: number, part: number): void {
    if (this.nfa.parts[part].matchedMarker === state) this.markers.add(state);
  }

  private accept(part: number, { atStart, tailMatched }: Surroundings): void {
    const { policy, matchedMarker, path } = this.nfa.parts[part];
    if (policy === 'first-on-signal') this.awaitsSignal = true;
    if (policy === 'first' || (policy === 'first-on-signal' && tailMatched)) this.decided[part] = this.round;
    if (matchedMarker !== undefined) {
      const matchedBefore = this.visited[matchedMarker] === this.round;
      if (this.excepted[part] === this.round) {
        if (matchedBefore) throw cannotWithdrawMatch(path);
        return;
      }
      if (!matchedBefore && !atStart) this.markers.add(matchedMarker);
    }
    this.matchedParts.push(part);
  }
}

// A scan keeps its last match. If JavaScript's match is excepted, the scan would fall back on a shorter one.
function cannotWithdrawMatch(path: string): GrammarError {
  return new GrammarError([
    {
      code: 'lazy-except',
      message: '"except" rules out a match of this lazy rule that extends a shorter match of it.',
      path: `${path}/except`,
      hint: 'Replace the lazy quantifier by a class that leaves out the closing text.',
    },
  ]);
}
