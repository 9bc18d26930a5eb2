// Cuts JSON into records for as long as they are sound objects or strings. src/logs/json-framer.ts deals with all else.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { COMMA, OPEN_OBJECT, QUOTE } from '../bytes';
import { allocate, LIST_BYTES, List, resetLists } from '../lists';
import { byteAt } from '../memory';
import { checkValue, skipSpace } from './json';
import { FRAME_BYTES, Frame } from './record';

const frames = changetype<List>(memory.data(LIST_BYTES));
let input = 0;

/** Returns the address for a piece of JSON. Memory from `free` on is the kernel's to use. */
export function beginObjects(free: i32, bytes: i32): i32 {
  resetLists(free);
  input = allocate(bytes);
  store<u8>(input + bytes, EDGE_BYTE);
  return input;
}

/** Returns the list of frames for the values that follow one another from this offset on. They count from there. */
export function frameObjects(offset: i32): i32 {
  const first = input + offset;
  frames.cutTo(0);
  for (let at = first; byteAt(at) === OPEN_OBJECT || byteAt(at) === QUOTE; ) {
    const end = checkValue(at);
    if (end === 0) break;
    const frame = changetype<Frame>(frames.push(FRAME_BYTES));
    frame.start = at - first;
    frame.end = end - first;
    frame.flags = 0;
    at = skipSpace(end);
    if (byteAt(at) === COMMA) at = skipSpace(at + 1);
  }
  return changetype<i32>(frames);
}
