// Takes what the searches have found in the view, and hands each record its masks, as addresses in the input.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  BY_REDACT,
  CLOSES_SEQUEL,
  HAS_MASKED_NAME,
  HAS_PASSED_CHECK,
  IS_MASKED,
  IS_REDACTED,
  IS_REST_OF_VALUE,
  IS_WHOLE_VALUE,
  MASKS_NOTHING,
  ONLY_IN_SEQUEL,
  OPENS_SEQUEL,
  SEQUEL_RECORDS,
  TAKES_ANY_VALUE,
} from '../../src/runtime/record-protocol';
import { findByte, LETTER_E, LOWER_CASE, MINUS } from '../bytes';
import { byteAt } from '../memory';
import { IS_TEXT, ITEM_BYTES, Item, items, LITERAL, NAME, NUMBER, RUN, STRING } from '../records/json';
import { RECORD_BYTES, recordAt, records } from '../records/record';
import { copyMask, MASK_BYTES, Mask, maskAt, masks, sortMasks } from './masks';
import { valueInRun } from './runs';
import { addressOf, itemOf, levelOf, sourceOf, view } from './view';

/** Only while masks are placed, above the flags of record-protocol.ts. */
const IS_IN_NAME = 1024;
/** The name "value" in the view, as two little-endian words have it. */
const VALU = 0x756c6176;
const E_AND_EDGE = LETTER_E | (EDGE_BYTE << 8);

/** Returns the address for that many more masks. */
export function addMasks(count: i32): i32 {
  return masks.push(count * MASK_BYTES);
}

/** `sequel` is for how many records a secret of an earlier block may still go on. Returns that for the next block. */
export function placeMasks(sequel: i32): i32 {
  let out = masks.start;
  for (let address = masks.start; address < masks.end; address += MASK_BYTES) {
    if (!place(maskAt(address))) continue;
    copyMask(out, address);
    out += MASK_BYTES;
  }
  masks.end = out;
  sortMasks(masks);
  return handOut(sequel);
}

/** Returns false if the match does not count where it is. */
function place(mask: Mask): bool {
  let item = itemOf(mask.start);
  const isByName = (mask.flags & (IS_WHOLE_VALUE | IS_REST_OF_VALUE)) !== 0;
  if (isByName && !isNamedValue(item)) return false;
  if (isByName && item.flags & NAME) {
    item = changetype<Item>(changetype<i32>(item) + ITEM_BYTES);
    mask.start = item.view;
  }
  const level = levelOf(item);
  if (item.flags & RUN) item = valueInRun(item, level > 0 ? view.start : 0, mask.start);
  const isText = (item.flags & (STRING | NAME)) !== 0;
  if (mask.flags & BY_REDACT && !(item.flags & IS_TEXT)) return false;
  if (mask.flags & ONLY_IN_SEQUEL && !(item.flags & STRING)) return false;
  if (isByName) {
    if (!(mask.flags & TAKES_ANY_VALUE) && (item.flags & LITERAL || item.start === item.end)) return false;
    if (mask.flags & IS_WHOLE_VALUE) mask.start = item.view;
    mask.end = findByte(view.start + mask.start, view.end, EDGE_BYTE) - view.start;
  } else if (!isText && !(item.flags & NUMBER && mask.flags & HAS_PASSED_CHECK)) return false;

  if (item.flags & NAME && level === 0) mask.flags |= IS_IN_NAME;
  mask.quoting = isText ? 0 : level + 1;
  mask.text = isText ? view.start + mask.start : item.start + (level > 0 ? view.start : 0);
  mask.textBytes = isText ? mask.end - mask.start : item.end - item.start;
  mask.start = addressOf(isText ? sourceOf(item, mask.start) : item.start, level);
  mask.end = addressOf(isText ? sourceOf(item, mask.end) : item.end, level);
  return true;
}

/**
 * A search takes any two neighbours in the view for a name and its value. They are that in a member, and in
 * ["--password", "…"]. In {"name": "PASSWORD", "value": "…"} the item after this one is meant.
 */
function isNamedValue(item: Item): bool {
  const previous = changetype<Item>(changetype<i32>(item) - ITEM_BYTES);
  if (changetype<i32>(previous) < items.start) return false;
  if (previous.flags & NAME) return true;
  if (!(previous.flags & STRING) || previous.flags & IS_TEXT) return false;
  if (item.flags & STRING) return byteAt(view.start + previous.view) === MINUS;
  const name = view.start + item.view;
  return (item.flags & NAME) !== 0 && (load<i32>(name) | LOWER_CASE) === VALU && load<u16>(name, 4) === E_AND_EDGE;
}

/** Gives each record its stretch of the sorted masks. What was found only as the rest of an open secret is dropped unless one is open. */
function handOut(firstSequel: i32): i32 {
  let sequel = firstSequel;
  let next = masks.start;
  let out = masks.start;
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    record.firstMask = out - masks.start;
    for (; next < masks.end && maskAt(next).start <= record.end; next += MASK_BYTES) {
      const flags = maskAt(next).flags;
      if (flags & ONLY_IN_SEQUEL && sequel === 0) continue;
      if (flags & OPENS_SEQUEL) sequel = SEQUEL_RECORDS + 1;
      if (flags & CLOSES_SEQUEL) sequel = 0;
      if (flags & MASKS_NOTHING) continue;
      record.flags |= IS_MASKED | (flags & BY_REDACT ? IS_REDACTED : 0) | (flags & IS_IN_NAME ? HAS_MASKED_NAME : 0);
      copyMask(out, next);
      out += MASK_BYTES;
    }
    record.masksEnd = out - masks.start;
    sequel = max(sequel - 1, 0);
  }
  return sequel;
}
