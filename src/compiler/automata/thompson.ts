import { type CodePointSet, range } from '../regex/code-point-set.js';
import type { Tree } from '../regex/tree.js';
import { foldCase } from '../regex/unicode.js';
import { type Nfa, Op } from './nfa.js';
import { CHARACTER_END, utf8Automaton } from './utf8.js';

type Repeat = Extract<Tree, { kind: 'repeat' }>;
type CharacterStates = { byteSet: number; target: number }[][];

const STEPS_PER_NODE = 8;
const STEPS_PER_LITERAL_CHARACTER = 30;
const STEPS_PER_ENCODED_STATE = 2000;

/**
 * Thompson's construction, from right to left: `build` is given the state that follows a tree and returns the state
 * that begins it, so that nothing needs patching but loops.
 */
export class Thompson {
  private readonly encodedSets = new Map<CodePointSet | string, CharacterStates>();
  private readonly encodedCharacters = new Map<number, CharacterStates>();
  private readonly slotOfGroup: Map<string, number>;

  /** Group number i of `groups` is saved in the slots 2i and 2i + 1. Other groups are plain brackets. */
  constructor(
    private readonly nfa: Nfa,
    groups: readonly string[] = [],
  ) {
    this.slotOfGroup = new Map(groups.map((name, index) => [name, 2 * index]));
  }

  build(tree: Tree, next: number): number {
    const { nfa } = this;
    nfa.budget.spend(STEPS_PER_NODE);
    switch (tree.kind) {
      case 'set':
        return this.character(this.encode(tree.set), next);
      case 'literals':
        return this.literals(tree.texts, tree.ignoreCase, next);
      case 'assertion':
        return nfa.addState(Op.ASSERT, nfa.internAssertion(tree.assertion), [next]);
      case 'sequence': {
        let first = next;
        for (let i = tree.items.length - 1; i >= 0; i--) first = this.build(tree.items[i], first);
        return first;
      }
      case 'choice': {
        const firsts: number[] = [];
        for (const option of tree.options) firsts.push(this.build(option, next));
        return nfa.addState(Op.SPLIT, 0, firsts);
      }
      case 'repeat':
        return this.repeat(tree, next);
      case 'group': {
        const slot = this.slotOfGroup.get(tree.name);
        if (slot === undefined) return this.build(tree.body, next);
        return nfa.addState(Op.SAVE, slot, [this.build(tree.body, nfa.addState(Op.SAVE, slot + 1, [next]))]);
      }
    }
  }

  /** Like `build`, without the ways through the tree that consume nothing. */
  buildNonEmpty(tree: Tree, next: number): number {
    if (!tree.nullable) return this.build(tree, next);
    const { nfa } = this;
    const exit = nfa.addState(Op.SPLIT, 0, [next]);
    const first = this.build(tree, exit);

    // Copy the states that are reached before any byte. The copies lead into the originals by a byte, never out.
    const copies = new Map([[exit, nfa.addState(Op.SPLIT)]]);
    const originals = new Set([first]);
    for (const state of originals) {
      const op = nfa.ops.items[state];
      if (op === Op.BYTES || state === exit) continue;
      const targets = [...nfa.targetsOf(state)];
      nfa.budget.spend(STEPS_PER_NODE * 4 * targets.length);
      copies.set(state, nfa.addState(op, nfa.arguments.items[state], targets));
      for (const target of targets) originals.add(target);
    }
    for (const copy of copies.values()) {
      const targets = nfa.targetsOf(copy);
      targets.set(targets.map((target) => copies.get(target) ?? target));
    }
    return copies.get(first) ?? first;
  }

  // As in JavaScript, an optional round must consume something. That also keeps the NFA free of empty cycles.
  private repeat({ body, min, max, lazy }: Repeat, next: number): number {
    const { nfa } = this;
    const inOrder = (again: number): number[] => (lazy ? [next, again] : [again, next]);
    let first = next;
    let required = min;
    if (max === Infinity) {
      const loop = nfa.addState(Op.SPLIT, 0, [next, next]);
      const round = this.clearGroups(body, this.buildNonEmpty(body, loop));
      nfa.targetsOf(loop).set(inOrder(round));
      const sharesRound = min > 0 && !body.nullable;
      first = sharesRound ? round : loop;
      if (sharesRound) required--;
    } else {
      for (let count = min; count < max; count++) {
        first = nfa.addState(Op.SPLIT, 0, inOrder(this.clearGroups(body, this.buildNonEmpty(body, first))));
      }
    }
    for (let count = 0; count < required; count++) first = this.clearGroups(body, this.build(body, first));
    return first;
  }

  // Each round of a repeat forgets the groups of the round before.
  private clearGroups(body: Tree, next: number): number {
    let first = next;
    if (this.slotOfGroup.size === 0) return first;
    for (const name of body.groups) first = this.nfa.addState(Op.CLEAR, this.slotOfGroup.get(name), [first]);
    return first;
  }

  // Words share their common endings, which keeps the subset DFA of a large dictionary near its minimal size.
  private literals(texts: readonly string[], ignoreCase: boolean, next: number): number {
    const stateBefore = new Map<number, number>();
    const firsts = texts.map((text) => {
      this.nfa.budget.spend(STEPS_PER_LITERAL_CHARACTER * text.length);
      let first = next;
      for (const character of [...text].reverse()) {
        const codePoint = character.codePointAt(0) ?? 0;
        const key = first * 0x110000 + codePoint;
        first = stateBefore.get(key) ?? this.character(this.encodeCharacter(codePoint, ignoreCase), first);
        stateBefore.set(key, first);
      }
      return first;
    });
    return firsts.length === 1 ? firsts[0] : this.nfa.addState(Op.SPLIT, 0, firsts);
  }

  private character(states: CharacterStates, next: number): number {
    const { nfa } = this;
    const base = nfa.size;
    for (const edges of states) {
      nfa.addState(Op.BYTES);
      for (const { byteSet, target } of edges) nfa.addEdge(byteSet, target === CHARACTER_END ? next : base + target);
    }
    return nfa.size - 1;
  }

  private encodeCharacter(codePoint: number, ignoreCase: boolean): CharacterStates {
    const key = ignoreCase ? ~codePoint : codePoint;
    let states = this.encodedCharacters.get(key);
    if (!states) {
      states = this.encode(ignoreCase ? foldCase(range(codePoint)) : range(codePoint));
      this.encodedCharacters.set(key, states);
    }
    return states;
  }

  private encode(set: CodePointSet): CharacterStates {
    const known = this.encodedSets.get(set);
    if (known) return known;
    const key = set.join();
    this.nfa.budget.spend(key.length);
    let states = this.encodedSets.get(key);
    if (!states) {
      states = utf8Automaton(set).map((edges) =>
        edges.map(({ bytes, target }) => ({ byteSet: this.nfa.internBytes(bytes), target })),
      );
      this.nfa.budget.spend(STEPS_PER_ENCODED_STATE * states.length);
    }
    this.encodedSets.set(key, states).set(set, states);
    return states;
  }
}
