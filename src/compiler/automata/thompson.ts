import { type CodePointSet, intersection, range } from '../regex/code-point-set.js';
import { sequence, type Tree } from '../regex/tree.js';
import { foldCase } from '../regex/unicode.js';
import { IntList } from './int-list.js';
import { IS_LAZY, type Nfa, Op } from './nfa.js';
import { CHARACTER_END, utf8Automaton } from './utf8.js';

type Repeat = Extract<Tree, { kind: 'repeat' }>;
type NextIn = Extract<Tree, { kind: 'next-in' }>;
type CharacterStates = { byteSet: number; target: number }[][];

export interface ThompsonOptions {
  /** Group number i is saved in the slots 2i and 2i + 1. Other groups are plain brackets. */
  groups?: readonly string[];
  /** With this list, an edge takes a whole character. Its set is added to the list, and its `byteSet` is the index. */
  characterSets?: CodePointSet[];
  /** Repeats are Oniguruma's: a round that consumes nothing counts and is the last, and groups outlast their round. */
  isOniguruma?: boolean;
}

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
  private readonly nextIns: NextIn[] = [];
  /** Of each character its first state, its set and its next state. In lists, since there may be millions. */
  private readonly characters = { firsts: new IntList(), sets: [] as CodePointSet[], nexts: new IntList() };
  private readonly slotOfGroup: Map<string, number>;

  constructor(
    private readonly nfa: Nfa,
    private readonly options: ThompsonOptions = {},
  ) {
    this.slotOfGroup = new Map(options.groups?.map((name, index) => [name, 2 * index]));
  }

  build(tree: Tree, next: number): number {
    return this.narrowed(next, () => this.node(tree, next));
  }

  /** Like `build`, but the ways through the tree that consume nothing lead nowhere. */
  buildNonEmpty(tree: Tree, next: number): number {
    return this.narrowed(next, () => this.nonEmpty(tree, next));
  }

  /** Replaces each NEXT_IN by a copy of the ways after it, in which the first character is only of its set. */
  private narrowed(end: number, build: () => number): number {
    const { nfa, nextIns, characters } = this;
    const from = nfa.size;
    const earlierCharacters = characters.sets.length;
    const first = build();
    if (nextIns.length === 0) return first;
    const characterAt = new Map<number, number>();
    for (let index = earlierCharacters; index < characters.sets.length; index++)
      characterAt.set(characters.firsts.items[index], index);
    const after = (state: number, earlier: NextIn[]): number => {
      const pending = [...earlier, nextIns[nfa.arguments.items[state]]];
      return nfa.copyWays(nfa.targetsOf(state)[0], (reached) => {
        if (reached === end) return this.node(sequence(pending.map(({ atEnd }) => atEnd)), end);
        if (nfa.ops.items[reached] === Op.NEXT_IN) return after(reached, pending);
        const taken = characterAt.get(reached);
        if (taken === undefined) return undefined;
        const set = pending.reduce((both, look) => intersection(both, look.set), characters.sets[taken]);
        return this.character(this.encode(set), characters.nexts.items[taken]);
      });
    };
    const states = Array.from({ length: nfa.size - from }, (_, index) => from + index);
    const targets = states
      .filter((state) => nfa.ops.items[state] === Op.NEXT_IN)
      .map((state) => [state, after(state, [])]);
    for (const [state, target] of targets) {
      [nfa.ops.items[state], nfa.arguments.items[state]] = [Op.SPLIT, 0];
      nfa.targetsOf(state).set([target]);
    }
    nextIns.length = 0;
    return first;
  }

  private node(tree: Tree, next: number): number {
    const { nfa } = this;
    nfa.budget.spend(STEPS_PER_NODE);
    switch (tree.kind) {
      case 'set': {
        const first = this.character(this.encode(tree.set), next);
        this.characters.firsts.push(first);
        this.characters.sets.push(tree.set);
        this.characters.nexts.push(next);
        return first;
      }
      case 'next-in':
        return nfa.addState(Op.NEXT_IN, this.nextIns.push(tree) - 1, [next]);
      case 'far-look':
        throw new Error('A look-ahead has not been settled.');
      case 'literals':
        return this.literals(tree.texts, tree.ignoreCase, next);
      case 'assertion':
        return nfa.addState(Op.ASSERT, nfa.internAssertion(tree.assertion), [next]);
      case 'sequence': {
        let first = next;
        for (let i = tree.items.length - 1; i >= 0; i--) first = this.node(tree.items[i], first);
        return first;
      }
      case 'choice': {
        const firsts: number[] = [];
        for (const option of tree.options) firsts.push(this.node(option, next));
        return nfa.addState(Op.SPLIT, 0, firsts);
      }
      case 'repeat':
        return this.repeat(tree, next);
      case 'group': {
        const slot = this.slotOfGroup.get(tree.name);
        if (slot === undefined) return this.node(tree.body, next);
        return nfa.addState(Op.SAVE, slot, [this.node(tree.body, nfa.addState(Op.SAVE, slot + 1, [next]))]);
      }
      case 'atomic':
        return nfa.addState(Op.ENTER_ATOMIC, 0, [this.node(tree.body, nfa.addState(Op.LEAVE_ATOMIC, 0, [next]))]);
      case 'look-ahead':
      case 'look-behind': {
        const op = tree.kind === 'look-behind' ? Op.BEHIND : tree.isNegative ? Op.NOT_AHEAD : Op.AHEAD;
        return nfa.addState(op, this.node(tree.body, nfa.addState(Op.ACCEPT)), [next]);
      }
    }
  }

  /** The ways through the tree that consume nothing lead to `ifEmpty`, or nowhere. */
  private nonEmpty(tree: Tree, next: number, ifEmpty?: number): number {
    if (!tree.nullable) return this.node(tree, next);
    const { nfa } = this;
    const exit = nfa.addState(Op.SPLIT, 0, [next]);
    const first = this.node(tree, exit);

    // The copies lead into the originals by a byte, never out.
    const emptyExit = ifEmpty ?? nfa.addState(Op.SPLIT);
    return nfa.copyWays(first, (state) => {
      if (state === exit) return emptyExit;
      return nfa.ops.items[state] === Op.BYTES ? state : undefined;
    });
  }

  // As in JavaScript, an optional round must consume something. That also keeps the NFA free of empty cycles.
  private repeat({ body, min, max, lazy }: Repeat, next: number): number {
    const { nfa } = this;
    const inOrder = (again: number): number[] => (lazy ? [next, again] : [again, next]);
    const ifEmpty = this.options.isOniguruma ? next : undefined;
    const mark = lazy ? IS_LAZY : 0;
    let first = next;
    let required = min;
    if (max === Infinity) {
      const loop = nfa.addState(Op.SPLIT, mark, [next, next]);
      const round = this.clearGroups(body, this.nonEmpty(body, loop, ifEmpty));
      nfa.targetsOf(loop).set(inOrder(round));
      const sharesRound = min > 0 && !body.nullable;
      first = sharesRound ? round : loop;
      if (sharesRound) required--;
    } else {
      for (let count = min; count < max; count++) {
        const round = this.nonEmpty(body, first, ifEmpty);
        first = nfa.addState(Op.SPLIT, mark, inOrder(this.clearGroups(body, round)));
      }
    }
    for (let count = 0; count < required; count++) {
      const round = ifEmpty === undefined ? this.node(body, first) : this.nonEmpty(body, first, ifEmpty);
      first = this.clearGroups(body, round);
    }
    return first;
  }

  // Each round of a repeat forgets the groups of the round before.
  private clearGroups(body: Tree, next: number): number {
    let first = next;
    if (this.slotOfGroup.size === 0 || this.options.isOniguruma) return first;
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
    const { characterSets } = this.options;
    if (characterSets) states ??= [[{ byteSet: characterSets.push(set) - 1, target: CHARACTER_END }]];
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
