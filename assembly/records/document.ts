// Reads one document of `input=documents`: a JSON string, or an object with `text` and perhaps `id`.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  HAS_BAD_BYTES,
  HAS_BAD_ID,
  HAS_NO_TEXT,
  INVALID_JSON,
  TOO_MANY_VALUES,
} from '../../src/runtime/record-protocol';
import { LETTER_N } from '../bytes';
import { allocate, LIST_BYTES, List, resetLists } from '../lists';
import { byteAt } from '../memory';
import { restart } from '../scan/scan';
import { trailEnd } from '../scan/scratch';
import { repairCount, repairUtf8 } from '../scan/utf8';
import { putAscii } from '../write/output';
import { putUnescaped } from './escapes';
import { ITEM_BYTES, itemAt, items, NUMBER, OBJECT, readValue, STRING, skipSpace } from './json';
import { NOT_FOUND, valueNamed } from './members';

const name = i32(memory.data(16));
const id = changetype<List>(memory.data(LIST_BYTES));
const text = changetype<List>(memory.data(LIST_BYTES));

/** Returns the address for its JSON. The text buffer then has room for its text, so that the lists stay where they are. */
export function roomForDocument(bytes: i32): i32 {
  restart(bytes + 64);
  resetLists(trailEnd());
  const start = allocate(bytes);
  // The repair of UTF-8 looks at the bytes before its text.
  store<u64>(start - 8, 0);
  store<u8>(start + bytes, EDGE_BYTE);
  return start;
}

/** Returns 0, or what is wrong with it. */
export function readDocument(start: i32, bytes: i32, mostValues: i32): i32 {
  repairUtf8(start, start + bytes, true);
  const fullLength = ITEM_BYTES * mostValues;
  const end = readValue(start, 0, 0, fullLength, false);
  if (end === 0 || skipSpace(end) !== start + bytes) return INVALID_JSON;
  if (items.length > fullLength) return TOO_MANY_VALUES;
  const isObject = (itemAt(0).flags & OBJECT) !== 0;
  if (isObject && !readId(valueNamed(0, name, putAscii(name, 'id') - name))) return HAS_BAD_ID;
  const value = isObject ? valueNamed(0, name, putAscii(name, 'text') - name) : 0;
  if (value === NOT_FOUND || !(itemAt(value).flags & STRING)) return HAS_NO_TEXT;
  if (repairCount > 0) return HAS_BAD_BYTES;
  const item = itemAt(value);
  text.end = putUnescaped(text.reserve(item.end - item.start), item.start, item.end);
  return 0;
}

/** null is as good as none. */
function readId(value: i32): bool {
  if (value === NOT_FOUND) return true;
  const item = itemAt(value);
  const quote = i32((item.flags & STRING) !== 0);
  if (!(item.flags & (STRING | NUMBER))) return byteAt(item.start) === LETTER_N;
  id.append(item.start - quote, item.end - item.start + 2 * quote);
  return true;
}

/** A list with its ID as JSON, which is empty if it has none. */
export function documentId(): i32 {
  return changetype<i32>(id);
}

export function documentText(): i32 {
  return changetype<i32>(text);
}
