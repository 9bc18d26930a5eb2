// Walks the openings of four texts side by side, as scan/side-by-side.ts does a block: each step waits for a look-up, and
// four of them take no longer than one. It only follows the moves that the lazy automaton has learnt.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { STARTS_FIELD } from '../../src/compiler/tables/layout';
import { byteAt } from '../memory';
import { acceptCell, moveCell, startAfter, stateOf } from '../scan/tables';

export const LANES = 4;
const least = i32(memory.data(4 * LANES));

/** The first kind that has matched, or -1. */
export function leastOfLane(lane: i32): i32 {
  return load<i32>(least + 4 * lane);
}

/** Each text's start and end lie side by side, `stride` bytes after the last. Returns false if the walk needs `leastKind`. */
export function walkOpenings(places: i32, stride: i32): bool {
  for (let lane = 0; lane < LANES; lane++) if (byteAt(load<i32>(places + lane * stride, 4)) !== EDGE_BYTE) return false;
  const a = load<i32>(places);
  const b = load<i32>(places + stride);
  const c = load<i32>(places + 2 * stride);
  const d = load<i32>(places + 3 * stride);
  let stateA = startAfter(load<i32>(STARTS_FIELD), 0, EDGE_BYTE);
  let stateB = stateA;
  let stateC = stateA;
  let stateD = stateA;
  let kinds = i32x4.splat(-1);
  // A walk that has ended stays in state 0, whatever it reads of the texts behind its own.
  for (let at = 0; stateA | stateB | stateC | stateD; at++) {
    const byteA = byteAt(a + at);
    const byteB = byteAt(b + at);
    const byteC = byteAt(c + at);
    const byteD = byteAt(d + at);
    const accepted = i32x4(
      acceptCell(stateA, byteA),
      acceptCell(stateB, byteB),
      acceptCell(stateC, byteC),
      acceptCell(stateD, byteD),
    );
    kinds = i32x4.min_u(kinds, i32x4.sub(accepted, i32x4.splat(1)));
    const cellA = moveCell(stateA, byteA);
    const cellB = moveCell(stateB, byteB);
    const cellC = moveCell(stateC, byteC);
    const cellD = moveCell(stateD, byteD);
    if ((cellA | cellB | cellC | cellD) < 0) return false;
    stateA = stateOf(cellA);
    stateB = stateOf(cellB);
    stateC = stateOf(cellC);
    stateD = stateOf(cellD);
  }
  v128.store(least, kinds);
  return true;
}
