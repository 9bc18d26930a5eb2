// Folds the commonest back-up, by one byte, into the fused table.
//
// With the rules FLOAT \d+\.\d+ and INT \d+, the walk cannot know at "12." that the INT has ended. So the row after
// the dot gets a copy that remembers "an INT could have ended before the last byte, and a new token would be in this
// row by now". If the FLOAT then fails, the cell goes on from that row, and its tag says to put in the missed border.

import { IntList } from '../automata/int-list.js';
import { type BackUp, FIRST_BACK_UP, type FusedTable, GOES_ON, NEEDS_EXACT } from './fused-table.js';

interface Copy {
  original: number;
  /** The ending that there could have been, and the row after the restart. */
  ending: number;
  fallback: number;
}

export function foldBackUps(table: FusedTable, most: { rows: number; backUps: number }): FusedTable {
  const { classes } = table;
  const width = classes.count;
  const copies: Copy[] = [];
  const rowOfCopy = new Map<string, number>();
  const targets = new IntList(table.targets.length);
  const outcomes = new IntList(table.targets.length);
  const canFail = new Uint8Array(table.rowCount);
  for (let cell = 0; cell < table.targets.length; cell++) {
    const [row, byteClass] = [Math.floor(cell / width), cell % width];
    targets.push(table.targets[cell]);
    outcomes.push(table.outcomeOf(row, byteClass));
    if (outcomes.items[cell] === NEEDS_EXACT && !table.restartOf(row, byteClass)) canFail[row] = 1;
  }

  for (let cell = 0; cell < table.targets.length; cell++) {
    const original = table.targets[cell];
    // Half a character is never a token, so nothing is gained beyond ASCII.
    if (!canFail[original] || outcomes.items[cell] !== GOES_ON || classes.samples[cell % width] >= 0x80) continue;
    const restart = table.restartOf(Math.floor(cell / width), cell % width);
    // Where a walk begins, the token that could end is an empty one.
    if (!restart || restart.outcome === NEEDS_EXACT || table.starts.includes(Math.floor(cell / width))) continue;
    const key = `${original} ${restart.outcome} ${restart.row}`;
    if (!rowOfCopy.has(key) && table.rowCount + copies.length < most.rows) {
      rowOfCopy.set(
        key,
        table.rowCount + copies.push({ original, ending: restart.outcome, fallback: restart.row }) - 1,
      );
    }
    targets.items[cell] = rowOfCopy.get(key) ?? original;
  }

  const backUps: BackUp[] = [];
  for (const { original, ending, fallback } of copies) {
    for (let byteClass = 0; byteClass < width; byteClass++) {
      const [own, other] = [original * width + byteClass, fallback * width + byteClass];
      let index = -1;
      if (outcomes.items[own] === NEEDS_EXACT && !table.restartOf(original, byteClass)) {
        const outcome = outcomes.items[other];
        index = backUps.findIndex((known) => known.ending === ending && known.outcome === outcome);
        if (index < 0 && backUps.length < most.backUps) index = backUps.push({ ending, outcome }) - 1;
      }
      targets.push(targets.items[index < 0 ? own : other]);
      outcomes.push(index < 0 ? outcomes.items[own] : FIRST_BACK_UP - index);
    }
  }

  const originalOf = (row: number): number => (row < table.rowCount ? row : copies[row - table.rowCount].original);
  return {
    ...table,
    rowCount: table.rowCount + copies.length,
    targets: targets.view(),
    backUps,
    modeOf: (row) => table.modeOf(originalOf(row)),
    restartIn: (mode, row, byteClass) => table.restartIn(mode, originalOf(row), byteClass),
    acceptOf: (row, context) => table.acceptOf(originalOf(row), context),
    restartOf: (row, byteClass) => table.restartOf(originalOf(row), byteClass),
    outcomeOf: (row, byteClass) => outcomes.items[row * width + byteClass],
  };
}
