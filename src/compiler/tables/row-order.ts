// Orders the rows of a table by class so that the cells in use lie close together.
//
// Most states of a dictionary are inside one word: one letter leads on, and every other falls to a state that all
// share. Only that letter's cell is ever hot. Put side by side, the states that wait for the same letter fill whole
// cache lines of its column, and the hot part of the table shrinks many times.
import type { FusedTable } from './fused-table.js';

/** The place of each row. */
export function placesByOwnMove({ rowCount, targets }: FusedTable, width: number): Int32Array {
  const arrivals = new Int32Array(rowCount);
  for (let cell = 0; cell < targets.length; cell++) arrivals[targets[cell]]++;
  const mostOwnArrivals = rowCount / 8;

  // By the number of a row's own moves, then by the classes of its last two.
  const keys = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    let ownMoves = 0;
    let lastTwo = 0;
    for (let byteClass = 0; byteClass < width; byteClass++) {
      if (arrivals[targets[row * width + byteClass]] > mostOwnArrivals) continue;
      ownMoves++;
      lastTwo = (lastTwo >> 8) | (byteClass << 8);
    }
    keys[row] = (ownMoves * 0x10000 + lastTwo) * rowCount + row;
  }
  const places = new Int32Array(rowCount);
  keys.sort().forEach((key, place) => {
    places[key % rowCount] = place;
  });
  return places;
}
