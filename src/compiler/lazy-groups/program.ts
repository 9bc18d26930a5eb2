// Lays a pattern's NFA out for the kernel, as layout.ts describes. Its edges take whole characters, not bytes, so that
// Unicode classes and word borders cost no states.
import { GROUP_STATE } from '../../common/kernel-border.js';
import type { Budget } from '../../common/limits.js';
import { Nfa, Op } from '../automata/nfa.js';
import { Thompson } from '../automata/thompson.js';
import { boundsUpTo, type CodePointSet, contains } from '../regex/code-point-set.js';
import type { Tree } from '../regex/tree.js';
import type { Image } from '../tables/image-builder.js';
import { type CharacterClasses, classifyCharacters } from './characters.js';
import * as layout from './layout.js';
import { buildLookBehinds, type LookBehinds } from './look-behind.js';

export interface Program {
  nfa: Nfa;
  /** What the edges' `byteSet`s refer to. */
  sets: CodePointSet[];
  first: number;
  isSearch: boolean;
}

const STEPS_PER_STATE = 40;
const OPS: Record<number, number> = {
  [Op.BYTES]: layout.TAKES_CHARACTER,
  [Op.SPLIT]: layout.SPLITS,
  [Op.ASSERT]: layout.ASSERTS,
  [Op.ACCEPT]: layout.ACCEPTS,
  [Op.SAVE]: layout.SAVES,
  [Op.CLEAR]: layout.CLEARS,
  [Op.ENTER_ATOMIC]: layout.ENTERS_ATOMIC,
  [Op.LEAVE_ATOMIC]: layout.LEAVES_ATOMIC,
  [Op.AHEAD]: layout.LOOKS_AHEAD,
  [Op.NOT_AHEAD]: layout.REFUSES_AHEAD,
  [Op.BEHIND]: layout.LOOKS_BEHIND,
};

/** A search is grok's: Oniguruma's repeats, and a match that may end before the token does. */
export function buildProgram(
  pattern: Tree,
  groups: readonly string[],
  path: string,
  isSearch: boolean,
  budget: Budget,
): Program {
  const nfa = new Nfa(budget);
  nfa.beginPart({ path, kind: 0, policy: 'first' });
  const sets: CodePointSet[] = [];
  const thompson = new Thompson(nfa, { groups, characterSets: sets, isOniguruma: isSearch });
  return { nfa, sets, first: thompson.build(pattern, nfa.addState(Op.ACCEPT)), isSearch };
}

/** Returns its address, and the most that one of its moves can take of the cache. */
export function addProgram(image: Image, program: Program): { address: number; moveBytes: number } {
  const { nfa, sets, isSearch } = program;
  nfa.budget.spend(STEPS_PER_STATE * nfa.size);
  const classes = classifyCharacters(sets, nfa.assertions, nfa.budget);
  const lookBehinds = buildLookBehinds(nfa, sets, classes);
  const address = image.allocate(layout.PROGRAM_BYTES / 4);
  const rowBytes = addSymbols(image, address, classes, lookBehinds);
  addStates(image, address, program, classes, lookBehinds);
  image.set(address + layout.PROGRAM_IS_SEARCH, Number(isSearch));
  return { address, moveBytes: 2 * rowBytes + layout.CACHE_BYTES_PER_STATE * (nfa.size + 2) };
}

function addSymbols(image: Image, program: number, classes: CharacterClasses, { symbols, rows }: LookBehinds): number {
  const { firsts, classOfStretch, before, after } = classes;
  const columnOf = (symbol: number): number => layout.CELL_BYTES * symbol;
  const contextBefore = (context: number): number => context * after.samples.length;
  const records = [
    ...symbols.map(({ characterClass, lookBehinds }) => [
      characterClass,
      contextBefore(before.ofClass[characterClass]),
      after.ofClass[characterClass],
      lookBehinds,
    ]),
    ...before.samples.map((_, context) => [0, contextBefore(context), 0, 0]),
  ];
  image.set(program + layout.PROGRAM_SYMBOLS, image.addWords(records.flat()));
  image.set(program + layout.PROGRAM_ROW_BYTES, columnOf(records.length));
  const borders = before.ofClass.flatMap((context, index) => [
    columnOf(symbols.length + context),
    after.ofClass[index],
  ]);
  image.set(program + layout.PROGRAM_BORDERS, image.addWords(borders));
  image.setList(
    program + layout.PROGRAM_STRETCHES,
    firsts.flatMap((first, index) => [first, columnOf(classOfStretch[index])]),
  );
  for (let byte = 0; byte < 0x80; byte++)
    image.set(
      program + layout.PROGRAM_ASCII_COLUMNS + 4 * byte,
      columnOf(classOfStretch[boundsUpTo(firsts, byte) - 1]),
    );

  if (rows.length > 0) {
    const rowBytes = columnOf(classes.samples.length);
    const firstRow = image.allocate((rows.length * rowBytes) / 4);
    image.setAll(
      firstRow,
      rows.flat().flatMap(([state, symbol]) => [firstRow + state * rowBytes, columnOf(symbol)]),
    );
    image.set(program + layout.PROGRAM_LOOK_BEHIND, firstRow);
  }
  return columnOf(records.length);
}

function addStates(
  image: Image,
  program: number,
  source: Program,
  classes: CharacterClasses,
  { bitOf }: LookBehinds,
): void {
  const { nfa, sets, first } = source;
  const order = inOrderOfEvaluation(source);
  const firstRecord = image.allocate(order.length * GROUP_STATE.words);
  const addressOf = new Int32Array(nfa.size);
  const sources = new Map<number, number[]>();
  for (const [index, state] of order.entries()) {
    addressOf[state] = firstRecord + 4 * index * GROUP_STATE.words;
    sources.set(state, []);
  }
  for (const state of order)
    for (const target of new Set(nfa.targetsOf(state))) sources.get(target)?.push(addressOf[state]);

  const tableOf = (answers: boolean[]): number => {
    nfa.budget.spend(8 * answers.length);
    return image.addBytes(Uint8Array.from(answers, Number));
  };
  const setTables = sets.map((set) => tableOf(classes.samples.map((sample) => contains(set, sample))));
  const assertionTables = nfa.assertions.map(({ holds }) =>
    tableOf(classes.before.samples.flatMap((previous) => classes.after.samples.map((next) => holds(previous, next)))),
  );
  const argumentOf = (state: number): number => {
    const [op, argument] = [nfa.ops.items[state], nfa.arguments.items[state]];
    if (op === Op.BYTES) return setTables[nfa.edgeBytes.items[nfa.firstEdge.items[state]]];
    if (op === Op.ASSERT) return assertionTables[argument];
    if (op === Op.BEHIND) return bitOf.get(argument) ?? 0;
    return op === Op.AHEAD || op === Op.NOT_AHEAD ? addressOf[argument] : 4 * argument;
  };
  const forks = order.filter(
    (state) => nfa.ops.items[state] === Op.AHEAD && savesAfter(nfa, nfa.arguments.items[state]),
  );
  for (const state of order) {
    const record = addressOf[state];
    image.set(record + 4 * GROUP_STATE.op, OPS[nfa.ops.items[state]]);
    image.set(record + 4 * GROUP_STATE.argument, argumentOf(state));
    image.setList(
      record + 4 * GROUP_STATE.firstTarget,
      nfa.targetsOf(state).map((target) => addressOf[target]),
    );
    image.setList(record + 4 * GROUP_STATE.firstSource, sources.get(state) ?? []);
  }
  for (const state of forks) image.set(addressOf[state] + 4 * GROUP_STATE.op, layout.FORKS);

  const seeds = order.filter((state) => nfa.ops.items[state] === Op.ACCEPT || nfa.ops.items[state] === Op.LEAVE_ATOMIC);
  image.setList(
    program + layout.PROGRAM_SEEDS,
    seeds.map((state) => addressOf[state]),
  );
  image.setList(
    program + layout.PROGRAM_FORKS,
    forks.map((state) => addressOf[state]),
  );
  image.setList(program + layout.PROGRAM_QUEUE, new Int32Array(2 * Math.ceil(order.length / 64)));
  image.setList(program + layout.PROGRAM_SCRATCH, new Int32Array(2 * order.length));
  const asked = statesAfterAssertions(nfa, order);
  for (const state of asked) image.set(addressOf[state] + 4 * GROUP_STATE.needsContext, 1);
  image.set(program + layout.PROGRAM_SEEDS_NEED_CONTEXT, Number(seeds.some((state) => asked.has(state))));
  image.set(program + layout.PROGRAM_STATES, firstRecord);
  image.set(program + layout.PROGRAM_FIRST_STATE, addressOf[first]);
}

/** The states that a state's fate at a position depends on. */
function dependenciesOf(nfa: Nfa, state: number): number[] {
  const op = nfa.ops.items[state];
  if (op === Op.BYTES) return [];
  return op === Op.AHEAD || op === Op.NOT_AHEAD
    ? [...nfa.targetsOf(state), nfa.arguments.items[state]]
    : [...nfa.targetsOf(state)];
}

/** The states that can be reached, each after all that it depends on. There are no cycles of empty moves. */
function inOrderOfEvaluation({ nfa, first }: Program): number[] {
  const order: number[] = [];
  const isSeen = new Uint8Array(nfa.size);
  const roots = [first];
  for (const root of roots) {
    // A negative entry stands for a state whose dependencies are done.
    for (const stack = [root]; stack.length > 0; ) {
      const state = stack.pop() ?? 0;
      if (state < 0) order.push(~state);
      if (state < 0 || isSeen[state]) continue;
      isSeen[state] = 1;
      stack.push(~state);
      for (const dependency of dependenciesOf(nfa, state)) stack.push(dependency);
      if (nfa.ops.items[state] === Op.BYTES) roots.push(nfa.targetsOf(state)[0]);
    }
  }
  return order;
}

/** Only a row with one of these has to know which character comes next. That makes fewer rows, and longer runs of one. */
function statesAfterAssertions(nfa: Nfa, order: number[]): Set<number> {
  const states = new Set(order.filter((state) => nfa.ops.items[state] === Op.ASSERT));
  for (const state of states)
    if (nfa.ops.items[state] !== Op.BYTES) for (const target of nfa.targetsOf(state)) states.add(target);
  return states;
}

function savesAfter(nfa: Nfa, first: number): boolean {
  const reached = new Set([first]);
  for (const state of reached) {
    nfa.budget.spend(STEPS_PER_STATE);
    if (nfa.ops.items[state] === Op.SAVE) return true;
    for (const next of [...dependenciesOf(nfa, state), ...nfa.targetsOf(state)]) reached.add(next);
  }
  return false;
}
