// Lets a text be scanned in parts, each by any kernel. Between two parts the host keeps what the scanner would: the place
// where the next token starts, the unfinished text from there on, and a state with the modes, the indents, the debt and the pieces.
import { allocate, LIST_BYTES, List, resetLists } from '../lists';
import { forgiveDebt, restoreDebt, saveDebt } from './allowance';
import { passPieces, pendingStart, piecesLength, settle } from './exact';
import { restoreIndentation, saveIndentation } from './indentation';
import { setLine } from './lines';
import { restoreModes, saveModes } from './modes';
import { restart } from './scan';
import { trailEnd } from './scratch';
import { receivedEnd, setStartOffset, textEnd, textStart } from './text';
import { setUnits } from './units';

const state = changetype<List>(memory.data(LIST_BYTES));

/** Forgets the text, and goes on in another. The line and the column are those of the byte `before`. Output and options stay. */
export function resumeText(
  offset: f64,
  lineNumber: f64,
  columnNumber: f64,
  utf16: f64,
  points: f64,
  before: i32,
): void {
  restart(0);
  setStartOffset(i64(offset));
  forgiveDebt();
  setLine(i64(lineNumber), i64(columnNumber));
  setUnits(i64(utf16), i64(points));
  store<u8>(textStart - 1, before);
}

export function roomForState(bytes: i32): i32 {
  resetLists(trailEnd());
  return allocate(bytes);
}

export function restoreState(address: i32): void {
  passPieces(load<i32>(restoreModes(restoreIndentation(restoreDebt(address)))));
}

/** Returns a list. Scans that would go on alike have equal ones. */
export function saveState(): i32 {
  resetLists(trailEnd());
  saveDebt(state, pendingStart);
  saveIndentation(state);
  saveModes(state);
  store<i32>(state.push(4), piecesLength);
  return changetype<i32>(state);
}

/** In the buffer: where the text that is in no token yet begins, and where it ends. */
export function pendingFrom(): i32 {
  return pendingStart - textStart;
}

export function pendingTo(): i32 {
  return receivedEnd - textStart;
}

/** Passes over the text without scanning it, for a host that only counts its lines. */
export function skipText(): void {
  settle(textEnd, textEnd);
}
