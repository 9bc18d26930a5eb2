// Scans the text that a backward pass covers. A walk goes on only into a live state, so where it stops it has its
// longest match. The walk that comes to the end of the text is left to the exact scanner.

import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { KIND_FLAGS, POPS, PUSHES, SKIPS, SWITCHES } from '../../src/compiler/tables/layout';
import { byteAt, WINDOW_SETS } from '../memory';
import { closePass, openWindow, WINDOW_BYTES } from './backward-pass';
import { addToken, keepsSkipped } from './batch';
import { pendingStart, position, settle } from './exact';
import { isLive } from './live-sets';
import { changeMode, mode, modeDepth, switchMode } from './modes';
import { countSteps } from './steps';
import { acceptCell, edgeKind, endsToken, errorKind, kindRecord, moveCell, startState, stateOf } from './tables';
import { textEnd } from './text';
import { characterLength } from './utf8';

/** Where the last window has cut a walk, or 0. */
let cutAt = 0;
let cutState = 0;

export function resetPruned(): void {
  cutAt = 0;
  closePass();
}

export function scanPrunedWindow(): void {
  let start = position;
  let errorStart = pendingStart;
  let at = cutAt || start;
  if (at >= textEnd) {
    resetPruned();
    return;
  }
  let state = cutAt ? cutState : startState(mode, start);
  const windowStart = openWindow(at);
  const stop = min(windowStart + WINDOW_BYTES, textEnd);
  countSteps(2 * (stop - at));
  while (at < stop) {
    const byte = byteAt(at);
    const cell = moveCell(state, byte);
    if (!endsToken(cell) && inline.always(isLive(load<i32>((at - windowStart) << 2, WINDOW_SETS), stateOf(cell)))) {
      state = stateOf(cell);
      at++;
      continue;
    }
    if (at === start && byte === EDGE_BYTE) {
      // The exact scanner reports a mode that is not closed.
      if (modeDepth() > 0) {
        at = textEnd;
        break;
      }
      if (errorStart < start) addToken(errorKind(), errorStart, start);
      addToken(edgeKind(), start, start + 1);
      switchMode(0);
      errorStart = ++at;
    } else if (at === start) {
      at += characterLength(byte);
    } else {
      const kind = acceptCell(state, byte) - 1;
      const record = kindRecord(kind);
      const flags = load<i32>(record, KIND_FLAGS);
      if (flags & (PUSHES | POPS | SWITCHES) && !changeMode(record)) {
        // The exact scanner will meet the full stack too, and report it.
        at = textEnd;
        break;
      }
      if (errorStart < start) addToken(errorKind(), errorStart, start);
      if (keepsSkipped || !(flags & SKIPS)) inline.always(addToken(kind, start, at));
      errorStart = at;
    }
    start = at;
    state = inline.always(startState(mode, start));
  }
  settle(errorStart, start);
  cutAt = at;
  cutState = state;
}
