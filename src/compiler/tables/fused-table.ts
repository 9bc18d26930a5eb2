// Makes the table that a walk can follow without ever branching.
//
// Where the DFA has no move, the token is over and a scanner would start again. Here that restart is fused into the
// cell: it leads to where the start state goes on the same byte, and its tag says what has ended. For the rules
// WORD [a-z]+ and INT [0-9]+, the row of "in a word" reads:
//
//     on a letter   in a word, tag 0
//     on a digit    in an int, tag WORD
//     on others     in an error run, tag WORD
//
// The restart depends on the mode and on the byte before, so a row is a DFA state together with those two. A change of
// mode is thus just a restart in another row. Where a cell cannot know what happens (the scan must back up), it holds
// a guess and EXACT_TAG. The exact scanner uses the same table and reads any tag as "no move".
import type { Budget } from '../../common/limits.js';
import { type Partition, partitionBy } from '../automata/alphabet.js';
import { EDGE_BYTE } from '../automata/bytes.js';
import { DEAD, type Dfa, NO_KIND } from '../automata/dfa.js';
import { IntList } from '../automata/int-list.js';
import type { Endings } from './endings.js';

export const GOES_ON = -1;
export const NEEDS_EXACT = -2;
/** The outcome of back-up number i is FIRST_BACK_UP - i. */
export const FIRST_BACK_UP = -3;

/** A token had this ending some bytes before the one that shows it. */
export interface BackUp {
  ending: number;
  bytes: number;
  /** After one byte, what becomes of the next token at this cell. After more, the kernel walks them again. */
  outcome?: number;
}

export interface FusedTable {
  /** The DFA's byte classes, with EDGE_BYTE in one of its own. */
  classes: Partition;
  rowCount: number;
  /** [row * classes + class] */
  targets: Int32Array;
  backUps: BackUp[];
  /** [entry * contexts before + context] */
  starts: Int32Array;
  /** Where the lanes begin: [mode * contexts before + context] */
  laneStarts: Int32Array;
  /** The row that this one is a copy of (see back-ups.ts), or itself. */
  originalOf(row: number): number;
  modeOf(row: number): number;
  /** The kind that a row accepts before a byte of this context, or NO_KIND. */
  acceptOf(row: number, context: number): number;
  /** The ending at this cell, GOES_ON, NEEDS_EXACT or a back-up. */
  outcomeOf(row: number, byteClass: number): number;
  /** If a token can end at this cell: its ending or NEEDS_EXACT, and the row after a restart. */
  restartOf(row: number, byteClass: number): { outcome: number; row: number } | undefined;
  /** The row after a token that begins in this mode has taken its first byte, where `row` has taken the one before. */
  restartIn(mode: number, row: number, byteClass: number): number;
}

/** States that the DFA does not have: in unmatched text, and just after EDGE_BYTE. */
const ERROR_RUN = -2;
const AFTER_EDGE = -3;

/** A table that is `onlyForSearch` is never followed beyond a match, so it has no restarts, and its rows need not know the byte before. */
export function fuse(dfa: Dfa, endings: Endings, budget: Budget, onlyForSearch = false): FusedTable {
  const { classes: dfaClasses, before, after } = dfa.alphabet;
  const { kinds, errorKind, edgeKind, modeCount } = endings;
  const classes = partitionBy((byte) => (byte === EDGE_BYTE ? -1 : dfaClasses.of[byte]));
  const width = classes.count;
  const dfaClassOf = classes.samples.map((byte) => dfaClasses.of[byte]);
  const startOf = (entry: number, context: number): number => dfa.starts[entry * before.count + context];
  const moveOf = (state: number, byteClass: number): number =>
    state < 0 ? DEAD : dfa.moves[state * dfaClasses.count + dfaClassOf[byteClass]];

  // Contexts that start every mode in the same state need no rows of their own.
  const startsByContext = before.samples.map((_, context) =>
    endings.kindsOfMode.map((_, mode) => startOf(mode, context)).join(),
  );
  const rowContext = startsByContext.map((starts) => (onlyForSearch ? 0 : startsByContext.indexOf(starts)));
  const contextAfterClass = classes.samples.map((byte) => rowContext[before.of[byte]]);
  const contextBeforeClass = classes.samples.map((byte) => after.of[byte]);

  const rows = new Rows(dfa.stateCount, width, budget);
  const rowOf = (state: number, mode: number, context: number): number =>
    rows.find(state, mode * before.count + context);
  const modeOf = (row: number): number => Math.floor(rows.layers.items[row] / before.count);
  const contextOf = (row: number): number => rows.layers.items[row] % before.count;
  const starts = dfa.starts.map((state, index) => {
    const entry = Math.floor(index / before.count);
    return rowOf(state, entry < modeCount ? entry : 0, rowContext[index % before.count]);
  });

  const acceptOf = (row: number, context: number): number => {
    const state = rows.states.items[row];
    if (state >= 0) return dfa.accepts[state * after.count + context];
    if (state === DEAD) return NO_KIND;
    return state === ERROR_RUN ? errorKind : edgeKind;
  };
  const restarts = new Map<number, number[]>();
  const restartsOf = (mode: number, context: number): number[] => {
    let targets = restarts.get(mode * before.count + context);
    if (targets) return targets;
    targets = contextAfterClass.map((nextContext, byteClass) => {
      if (byteClass === classes.of[EDGE_BYTE]) return rowOf(AFTER_EDGE, 0, nextContext);
      const state = moveOf(startOf(mode, context), byteClass);
      return rowOf(state === DEAD ? ERROR_RUN : state, mode, nextContext);
    });
    restarts.set(mode * before.count + context, targets);
    return targets;
  };

  const targets = new IntList(dfa.moves.length + 4 * width);
  for (let row = 0; row < rows.count; row++) {
    const [state, mode, context] = [rows.states.items[row], modeOf(row), contextOf(row)];
    const restartsInMode = restartsOf(mode, context);
    for (let byteClass = 0; byteClass < width; byteClass++) {
      const next = moveOf(state, byteClass);
      if (next !== DEAD || onlyForSearch) {
        targets.push(next === DEAD ? 0 : rowOf(next, mode, contextAfterClass[byteClass]));
        continue;
      }
      const kind = acceptOf(row, contextBeforeClass[byteClass]);
      const nextMode = kind === NO_KIND ? mode : endings.modeAfter(kind, mode);
      targets.push((nextMode === mode ? restartsInMode : restartsOf(nextMode, context))[byteClass]);
    }
  }

  const states = rows.states.view();
  const endingOf = (kind: number, row: number): number =>
    kind === NO_KIND || kinds[kind].hasTrailing ? NEEDS_EXACT : (endings.numberOf(kind, modeOf(row)) ?? NEEDS_EXACT);
  // Each restart that is asked for has its row by now: every mode has a start row for every context.
  const restartIn: FusedTable['restartIn'] = (mode, row, byteClass) => restartsOf(mode, contextOf(row))[byteClass];
  return {
    classes,
    rowCount: rows.count,
    targets: targets.view(),
    starts,
    laneStarts: starts.subarray(0, modeCount * before.count),
    backUps: [],
    originalOf: (row) => row,
    modeOf,
    acceptOf,
    restartIn,
    outcomeOf(row, byteClass) {
      if (moveOf(states[row], byteClass) !== DEAD) return GOES_ON;
      if (states[row] === ERROR_RUN && states[targets.items[row * width + byteClass]] === ERROR_RUN) return GOES_ON;
      return endingOf(acceptOf(row, contextBeforeClass[byteClass]), row);
    },
    restartOf(row, byteClass) {
      const kind = acceptOf(row, contextBeforeClass[byteClass]);
      if (kind === NO_KIND) return undefined;
      const mode = endings.modeAfter(kind, modeOf(row));
      const target = restartIn(mode, row, byteClass);
      // The kernel walks again from a start row. Where that has no move, its cell ends the empty match of a rule such as
      // a*, and follows that rule into another mode, which a true restart does not.
      const startRow = starts[mode * before.count + contextOf(row)];
      const isWalkedAlike = targets.items[startRow * width + byteClass] === target;
      return { outcome: isWalkedAlike ? endingOf(kind, row) : NEEDS_EXACT, row: target };
    },
  };
}

/** Numbers pairs of a state and a layer (a mode with a context). Most states are met in one layer only. */
class Rows {
  readonly states = new IntList();
  readonly layers = new IntList();
  private readonly firstRowOf: Int32Array;
  private readonly otherRows = new Map<number, number>();

  constructor(
    stateCount: number,
    private readonly width: number,
    private readonly budget: Budget,
  ) {
    this.firstRowOf = new Int32Array(stateCount - AFTER_EDGE).fill(-1);
  }

  get count(): number {
    return this.states.length;
  }

  find(state: number, layer: number): number {
    const index = state - AFTER_EDGE;
    if (this.firstRowOf[index] < 0) this.firstRowOf[index] = this.add(state, layer);
    const first = this.firstRowOf[index];
    if (this.layers.items[first] === layer) return first;
    this.budget.spend(4);
    const key = layer * this.firstRowOf.length + index;
    let row = this.otherRows.get(key);
    if (row === undefined) {
      row = this.add(state, layer);
      this.otherRows.set(key, row);
    }
    return row;
  }

  private add(state: number, layer: number): number {
    this.budget.check('tableBytes', (this.count + 1) * this.width * 4);
    // Modes and contexts add rows. Four times the largest dfaStates is still a state that fits in a cell.
    this.budget.check('dfaStates', this.count / 4);
    this.budget.spend(this.width);
    this.layers.push(layer);
    return this.states.push(state);
  }
}
