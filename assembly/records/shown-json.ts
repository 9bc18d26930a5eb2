// The JSON of the record that is being written. Most records are written from their own bytes. The others are tidied:
//
//     {"lex":1,⏎ "<EMAIL>":2,"<EMAIL>":3}   becomes   {"<EMAIL>":2,"<EMAIL>#2":3}, and 1 is its `previous`
import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import { TARGET_STRING } from '../../src/runtime/record-protocol';
import {
  areEqual,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  CR,
  findByte,
  LESS_THAN,
  LF,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  SPACE,
} from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { byteAt } from '../memory';
import { putReplacement } from '../write/output';
import { closeObject, forgetNames, numberName, openObject } from './distinct-names';
import { putUnescaped } from './escapes';
import { endOfString, skipSpace } from './json';
import { stringLength, stringStart } from './settings';

const NO_CUT = -1;

export let jsonStart = 0;
export let jsonEnd = 0;
/** What the record had under the target's name. */
export const previous = changetype<List>(memory.data(LIST_BYTES));
const tidied = changetype<List>(memory.data(LIST_BYTES));
const name = changetype<List>(memory.data(LIST_BYTES));

export function showJson(start: i32, end: i32): void {
  jsonStart = start;
  jsonEnd = end;
}

export function shownJsonStart(): i32 {
  return jsonStart;
}

export function shownJsonEnd(): i32 {
  return jsonEnd;
}

/** Puts the shown object on one line, with U+FFFD for its invalid bytes. */
export function tidyJson(cutsTarget: bool, numbersNames: bool): void {
  let depth = 0;
  // Offsets in `tidied`, while a member with the target's name is being copied.
  let cutStart = NO_CUT;
  let cutNameEnd = 0;
  tidied.cutTo(0);
  if (numbersNames) forgetNames(jsonStart, jsonEnd);
  for (let at = jsonStart; at < jsonEnd; ) {
    const byte = byteAt(at);
    if (byte <= SPACE) {
      const end = skipSpace(at);
      if (findByte(at, end, LF) === end && findByte(at, end, CR) === end) tidied.append(at, end - at);
      at = end;
      continue;
    }
    if (byte === QUOTE) {
      const start = tidied.length;
      const end = endOfString(at + 1);
      appendRepaired(at, end);
      at = end;
      if (byteAt(skipSpace(end + 1)) === COLON) {
        name.cutTo(0);
        name.reserve(tidied.length - start);
        name.end = putUnescaped(name.start, tidied.start + start + 1, tidied.end);
        if (numbersNames && findByte(name.start, name.end, LESS_THAN) < name.end) numberName(name, tidied);
        if (cutsTarget && depth === 1 && isTarget()) {
          cutStart = start;
          cutNameEnd = tidied.length;
        }
      }
    } else if (cutStart !== NO_CUT && depth === 1 && (byte === COMMA || byte === CLOSE_OBJECT)) {
      cutMember(cutStart, cutNameEnd, byte === CLOSE_OBJECT);
      cutStart = NO_CUT;
      at += i32(byte === COMMA);
      continue;
    }
    depth += i32(byte === OPEN_OBJECT || byte === OPEN_ARRAY) - i32(byte === CLOSE_OBJECT || byte === CLOSE_ARRAY);
    if (numbersNames && byte === OPEN_OBJECT) openObject();
    if (numbersNames && byte === CLOSE_OBJECT) closeObject();
    store<u8>(tidied.push(1), byteAt(at++));
  }
  showJson(tidied.start, tidied.end);
}

function isTarget(): bool {
  return name.length === stringLength(TARGET_STRING) && areEqual(name.start, stringStart(TARGET_STRING), name.length);
}

function appendRepaired(from: i32, to: i32): void {
  let at = from;
  for (let invalid = findByte(at, to, INVALID_BYTE); invalid < to; invalid = findByte(at, to, INVALID_BYTE)) {
    tidied.append(at, invalid - at);
    tidied.end = putReplacement(tidied.reserve(3));
    at = invalid + 1;
  }
  tidied.append(at, to - at);
}

function withoutSpace(end: i32): i32 {
  let at = end;
  while (byteAt(at - 1) <= SPACE) at--;
  return at;
}

/** Takes back the member that has just been copied. The last of an object takes the comma before it along. */
function cutMember(start: i32, nameEnd: i32, isLast: bool): void {
  const value = skipSpace(findByte(tidied.start + nameEnd, tidied.end, COLON) + 1);
  const valueEnd = withoutSpace(tidied.end);
  const spaceBytes = tidied.end - valueEnd;
  previous.cutTo(0);
  previous.append(value, valueEnd - value);
  tidied.cutTo(start);
  if (!isLast) return;
  tidied.end = withoutSpace(tidied.end);
  tidied.end -= i32(byteAt(tidied.end - 1) === COMMA);
  memory.copy(tidied.push(spaceBytes), valueEnd, spaceBytes);
}
