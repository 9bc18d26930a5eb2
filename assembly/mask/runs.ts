// A run is one item for several numbers, literals and opening brackets in an array. In the view each has its own place,
// as if it were an item. See records/json.ts.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { CLOSE_ARRAY, CLOSE_OBJECT, COMMA, isDigit, MINUS, OPEN_ARRAY, OPEN_OBJECT, SPACE, SUBSTITUTE } from '../bytes';
import { byteAt } from '../memory';
import { ARRAY, ITEM_BYTES, Item, LITERAL, NUMBER, RUN } from '../records/json';
import { putBytes } from '../write/output';

/** The value of a run that a walk has come to. */
const value = changetype<Item>(memory.data(ITEM_BYTES));

function isBetweenValues(byte: i32): bool {
  return byte <= SPACE || byte === COMMA || byte === CLOSE_ARRAY || byte === CLOSE_OBJECT;
}

/** Moves to the first value from `start` on. Returns false after the last. */
function moveTo(start: i32, run: Item, base: i32): bool {
  if (start === run.end) return false;
  let at = start;
  while (isBetweenValues(byteAt(base + at))) at++;
  const first = byteAt(base + at);
  value.start = at++;
  if (first === OPEN_ARRAY || first === OPEN_OBJECT) value.flags = ARRAY;
  else {
    value.flags = first === MINUS || isDigit(first) ? NUMBER : LITERAL;
    while (at < run.end && !isBetweenValues(byteAt(base + at))) at++;
  }
  value.end = at;
  return true;
}

export function viewBytesOfRun(run: Item, base: i32): i32 {
  let bytes = 0;
  for (let at = run.start; moveTo(at, run, base); at = value.end) bytes += value.end - value.start + 1;
  return bytes;
}

/** Without the edge after its last value. */
export function putRun(start: i32, run: Item, base: i32): i32 {
  let out = start;
  for (let at = run.start; moveTo(at, run, base); at = value.end) {
    if (out > start) store<u8>(out++, EDGE_BYTE);
    if (value.flags & ARRAY) store<u8>(out++, SUBSTITUTE);
    else out = putBytes(out, base + value.start, value.end - value.start);
  }
  return out;
}

/** The value at this position of the view. It is good until the next walk. */
export function valueInRun(run: Item, base: i32, position: i32): Item {
  let next = run.view;
  for (let at = run.start; next <= position && moveTo(at, run, base); at = value.end) {
    value.view = next;
    next += value.end - value.start + 1;
  }
  value.flags |= run.flags & ~RUN;
  return value;
}
