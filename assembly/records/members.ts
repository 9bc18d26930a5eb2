// Finds the members of a JSON record that the engine cares about: its text, and one with the target's name.
import {
  FIRST_PATH_STRING,
  HAS_AMBIGUOUS_TEXT,
  HAS_TARGET,
  HAS_TEXT,
  TARGET_STRING,
} from '../../src/runtime/record-protocol';
import { areEqual, DOT, findByte } from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { putUnescaped } from './escapes';
import { HAS_ESCAPES, IS_TEXT, ITEM_BYTES, Item, itemAt, OBJECT, STRING } from './json';
import { LogRecord } from './record';
import { pathCount, stringLength, stringStart } from './settings';

export const NOT_FOUND = -1;
const decodedName = changetype<List>(memory.data(LIST_BYTES));

/** Of the last look-up: whether the name is given twice. */
let isRepeated = false;

export function findMembers(record: LogRecord, object: i32): void {
  if (valueNamed(object, stringStart(TARGET_STRING), stringLength(TARGET_STRING)) !== NOT_FOUND)
    record.flags |= HAS_TARGET;
  for (let path = FIRST_PATH_STRING; path < FIRST_PATH_STRING + pathCount; path++) {
    const text = valueAt(object, path, STRING);
    if (text === NOT_FOUND) continue;
    itemAt(text).flags |= IS_TEXT;
    record.textItem = text;
    record.flags |= HAS_TEXT | (isRepeated ? HAS_AMBIGUOUS_TEXT : 0);
    return;
  }
}

/** The value at the path that is this string of the settings, if it has one of these flags. */
export function valueAt(object: i32, path: i32, wanted: i32): i32 {
  return findValue(object, stringStart(path), stringStart(path) + stringLength(path), wanted);
}

/** Shippers write both {"log": {"text": …}} and {"log.text": …}, so a dot may be a step or part of a name. */
export function findValue(object: i32, path: i32, pathEnd: i32, wanted: i32): i32 {
  const whole = valueNamed(object, path, pathEnd - path);
  if (whole !== NOT_FOUND && itemAt(whole).flags & wanted) return whole;
  for (let dot = findByte(path, pathEnd, DOT); dot < pathEnd; dot = findByte(dot + 1, pathEnd, DOT)) {
    const inner = valueNamed(object, path, dot - path);
    const isStepRepeated = isRepeated;
    const found =
      inner !== NOT_FOUND && itemAt(inner).flags & OBJECT ? findValue(inner, dot + 1, pathEnd, wanted) : NOT_FOUND;
    isRepeated = isRepeated || isStepRepeated;
    if (found !== NOT_FOUND) return found;
  }
  return NOT_FOUND;
}

/** The last of that name, as JSON.parse has it. */
export function valueNamed(object: i32, name: i32, length: i32): i32 {
  const end = itemAt(object).next;
  let found = NOT_FOUND;
  isRepeated = false;
  for (let member = object + ITEM_BYTES; member < end; member = itemAt(member + ITEM_BYTES).next) {
    const item = itemAt(member);
    if ((item.end - item.start !== length && !(item.flags & HAS_ESCAPES)) || !isNamed(item, name, length)) continue;
    isRepeated = found !== NOT_FOUND;
    found = member + ITEM_BYTES;
  }
  return found;
}

function isNamed(item: Item, name: i32, length: i32): bool {
  if (!(item.flags & HAS_ESCAPES)) return areEqual(item.start, name, length);
  const decoded = decodedName.reserve(item.end - item.start);
  return (
    putUnescaped(decoded, item.start, item.end) - decoded === length && memory.compare(decoded, name, length) === 0
  );
}
