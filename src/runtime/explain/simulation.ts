// Runs the NFA itself over a text, with no DFA between, so that each rule's fate can be seen.

import { decodeUtf8 } from '../../common/utf8.js';
import type { NfaStage } from '../../compiler/automata/build.js';
import { EDGE_BYTE } from '../../compiler/automata/bytes.js';
import { Closure } from '../../compiler/automata/closure.js';
import { isContinuation, readableSamples } from '../../compiler/automata/examples.js';
import { Op } from '../../compiler/automata/nfa.js';

/** By part: the end of its longest match, and the end of the last whole character that it could read. */
export interface Run {
  matched: Map<number, number>;
  read: Map<number, number>;
  /** The parts whose match wins a tie, since it is through the end of the text. */
  atTextEnd: number[];
  /** The part that wins the empty text. */
  empty?: number;
}

export interface Expectation {
  ascii: number[];
  /** One character for each kind that would do, the most readable first. */
  samples: string[];
  parts: Set<number>;
}

export class Simulation {
  private readonly closure: Closure;
  private readonly byteSets: Set<number>[];

  constructor(
    private readonly automata: NfaStage,
    private readonly text: Uint8Array,
  ) {
    this.closure = new Closure(automata.nfa);
    this.byteSets = automata.nfa.byteSets.map((bytes) => new Set(bytes));
  }

  run(entry: number, start: number): Run {
    const { partOf } = this.automata.nfa;
    const run: Run = { matched: new Map(), read: new Map(), atTextEnd: [] };
    this.walk(entry, start, this.text.length, (states, at) => {
      if (at === start) [run.empty] = this.closure.matchedParts.view();
      if (at === start || isContinuation(this.byteAt(at))) return;
      for (const state of states) run.read.set(partOf.items[state], at);
      for (const part of this.closure.matchedParts.view()) run.matched.set(part, at);
      run.atTextEnd = [...this.closure.matchedParts.view().subarray(0, this.closure.matchesAtTextEnd)];
    });
    for (const [part, longest] of run.matched) {
      const { kind } = this.automata.nfa.parts[part];
      const end = this.automata.kinds[kind].looks ? this.headEnd(kind, start, longest) : longest;
      if (end > start) run.matched.set(part, end);
      else run.matched.delete(part);
    }
    return run;
  }

  /** Where a token ends whose trailing context reaches to `end`, or whose look-aheads must hold by then. */
  headEnd(kind: number, start: number, end: number): number {
    const { headEntryOfKind, lookEntryOfKind, kinds } = this.automata;
    const headEntry = headEntryOfKind.get(kind) ?? lookEntryOfKind.get(kind) ?? 0;
    const tails = new Simulation(this.automata, this.text);
    this.automata.nfa.budget.spend(this.automata.nfa.size + 100 * this.byteSets.length);
    let border = start;
    this.walk(headEntry, start, end, (states, at) => {
      if (this.closure.matchedParts.length === 0) return;
      const looksHold = kinds[kind].looks?.every((matches, look) => tails.opens(headEntry + 1 + look, at) === matches);
      if (!(looksHold ?? tails.covers(headEntry + 1, at, end))) return;
      border = at;
      this.follow(states, at, this.byteAt(at), true);
    });
    return border;
  }

  /** The characters with which some rule could go on at `end`, having read the text from `start` to there. */
  expectation(entry: number, start: number, end: number): Expectation {
    const { nfa, alphabet, ruleOfPart } = this.automata;
    const { after, classes } = alphabet;
    const targetOfByte = new Map<number, number>();
    const parts = new Set<number>();
    this.walk(entry, start, end, (states, at) => {
      if (at < end) return;
      after.samples.forEach((nextByte, context) => {
        this.follow(states, at, nextByte, false);
        for (const state of this.closure.consumers.view()) {
          if (!ruleOfPart.has(nfa.partOf.items[state])) continue;
          for (const { bytes, target } of this.edgesOf(state)) {
            nfa.budget.spend(4 * bytes.length);
            for (const byte of bytes.filter((candidate) => after.of[candidate] === context)) {
              targetOfByte.set(byte, target);
              parts.add(nfa.partOf.items[state]);
            }
          }
        }
      });
    });
    const firstBytes = readableSamples(classes).filter((byte) => targetOfByte.has(byte));
    return {
      ascii: [...targetOfByte.keys()].filter((byte) => byte < 0x80).sort((a, b) => a - b),
      samples: firstBytes.map((byte) => this.completed(byte, targetOfByte.get(byte) ?? 0)),
      parts,
    };
  }

  private completed(firstByte: number, next: number): string {
    const bytes = [firstByte];
    for (let state = next; this.automata.nfa.ops.items[state] === Op.BYTES; ) {
      const [edge] = this.edgesOf(state);
      if (!edge || !isContinuation(edge.bytes[0])) break;
      bytes.push(edge.bytes[edge.bytes.length - 1]);
      state = edge.target;
    }
    return decodeUtf8(Uint8Array.from(bytes));
  }

  private opens(entry: number, start: number): boolean {
    let matches = false;
    this.walk(entry, start, this.text.length, () => {
      matches = this.closure.matchedParts.length > 0;
      if (matches) this.closure.consumers.length = 0;
    });
    return matches;
  }

  private covers(entry: number, start: number, end: number): boolean {
    let matches = false;
    this.walk(entry, start, end, (_states, at) => {
      matches = at === end && this.closure.matchedParts.length > 0;
    });
    return matches;
  }

  /** Calls `visit` at each place that the entry's states reach, with `closure` holding their closure there. */
  private walk(entry: number, start: number, end: number, visit: (states: Int32Array, at: number) => void): void {
    const { nfa } = this.automata;
    let states = Int32Array.from(nfa.entries[entry]);
    for (let at = start; states.length > 0; at++) {
      this.follow(states, at, this.byteAt(at), false);
      visit(states, at);
      if (at === end) return;
      const next: number[] = [];
      for (const state of this.closure.consumers.view()) {
        for (let edge = nfa.firstEdge.items[state]; edge < nfa.firstEdge.items[state + 1]; edge++) {
          if (this.byteSets[nfa.edgeBytes.items[edge]].has(this.text[at])) next.push(nfa.edgeTargets.items[edge]);
        }
      }
      nfa.budget.spend(60 + 10 * (next.length + this.closure.consumers.length));
      states = Int32Array.from(next);
    }
  }

  private follow(states: Int32Array, at: number, nextByte: number, tailMatched: boolean): void {
    this.closure.follow(states, 0, { previousByte: this.byteAt(at - 1), nextByte, atStart: false, tailMatched });
  }

  private edgesOf(state: number): { bytes: number[]; target: number }[] {
    const { nfa } = this.automata;
    const first = nfa.firstEdge.items[state];
    return Array.from(nfa.targetsOf(state), (target, index) => ({
      bytes: nfa.byteSets[nfa.edgeBytes.items[first + index]],
      target,
    }));
  }

  private byteAt(at: number): number {
    return this.text[at] ?? EDGE_BYTE;
  }
}
