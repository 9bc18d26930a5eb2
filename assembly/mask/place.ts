// Takes what the searches have found in the view, and hands each record its masks, as addresses in the input.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  BRIEF_SHIFT,
  BY_REDACT,
  CLOSES_CUT_SECRET,
  CUT_SECRET_COUNT,
  CUT_SECRET_RECORDS,
  ENDS_AT_BREAK,
  HAS_MASKED_NAME,
  HAS_PASSED_CHECK,
  IS_BLANK,
  IS_BRIEF,
  IS_BY_VALUE,
  IS_IN_NAME,
  IS_MASKED,
  IS_QUOTED,
  IS_REDACTED,
  IS_REST_OF_VALUE,
  IS_WHOLE_VALUE,
  MASKS_NOTHING,
  ONLY_IN_CUT_SECRET,
  OPENS_CUT_SECRET,
  SPARES,
  STOPS_AT_BREAKS,
  TAKES_ANY_VALUE,
} from '../../src/runtime/record-protocol';
import { findByte, isOneOf } from '../bytes';
import { byteAt } from '../memory';
import { IS_COMMAND, IS_READING, IS_TEXT, Item, LITERAL, NAME, NUMBER, RUN, STRING } from '../records/json';
import { RECORD_BYTES, recordAt, records } from '../records/record';
import { isBreakAt } from './escaping';
import { copyMask, MASK_BYTES, Mask, maskAt, masks, sortMasks } from './masks';
import { valueOfName } from './members';
import { valueInRun } from './runs';
import { skipAll } from './values';
import { itemOf, levelOf, sourceOf, view } from './view';

/** Returns the address for that many more masks. */
export function addMasks(count: i32): i32 {
  return masks.push(count * MASK_BYTES);
}

/** `cutSecret` is for how many records a secret of an earlier block may still go on. Returns that for the next block. */
export function placeMasks(cutSecret: i32): i32 {
  let out = masks.start;
  for (let address = masks.start; address < masks.end; address += MASK_BYTES) {
    if (!place(maskAt(address))) continue;
    copyMask(out, address);
    out += MASK_BYTES;
  }
  masks.end = out;
  sortMasks(masks);
  dropOverruled();
  return handOut(cutSecret);
}

/** Returns false if the match does not count where it is. */
function place(mask: Mask): bool {
  let item = itemOf(mask.start);
  const isByName = (mask.flags & (IS_WHOLE_VALUE | IS_REST_OF_VALUE)) !== 0;
  if (isByName) {
    const value = valueOfName(itemOf(mask.end), (mask.flags & SPARES) === 0);
    if (value === 0) return false;
    if (value !== changetype<i32>(item)) mask.start = changetype<Item>(value).view;
    item = changetype<Item>(value);
  }
  // It must be sorted before what it spares.
  if (mask.flags & SPARES) mask.rank = 0;
  const level = levelOf(item);
  if (item.flags & RUN) item = valueInRun(item, level > 0 ? view.start : 0, mask.start);
  const isText = (item.flags & (STRING | NAME)) !== 0;
  if (mask.flags & BY_REDACT && !(mask.flags & STOPS_AT_BREAKS ? isInText(item) : item.flags & IS_TEXT)) return false;
  if (mask.flags & ONLY_IN_CUT_SECRET && !(item.flags & STRING)) return false;
  if (mask.flags & IS_BRIEF && (isByName || !isInText(item))) return false;
  if (isByName) {
    if (!(mask.flags & TAKES_ANY_VALUE) && (item.flags & LITERAL || item.start === item.end)) return false;
    if (mask.flags & IS_WHOLE_VALUE) mask.start = item.view;
    mask.end = findByte(view.start + mask.start, view.end, EDGE_BYTE) - view.start;
  } else if (!isText && !(item.flags & NUMBER && mask.flags & HAS_PASSED_CHECK)) return false;

  if (level > 0 && mask.flags & STOPS_AT_BREAKS && isBeforeBreak(item, mask.end)) mask.flags |= ENDS_AT_BREAK;
  mask.quoting = isText ? 0 : level + 1;
  mask.text = isText ? view.start + mask.start : item.start + (level > 0 ? view.start : 0);
  mask.textBytes = isText ? mask.end - mask.start : item.end - item.start;
  mask.start = isText ? sourceOf(item, mask.start, false) : item.start;
  mask.end = isText ? sourceOf(item, mask.end, true) : item.end;
  for (let outer = level; outer > 0; outer--) {
    // How a quote would be spelled there is not known.
    if (item.flags & IS_READING) mask.quoting = 0;
    if (item.flags & IS_COMMAND && !keepToArgument(mask)) return false;
    item = itemOf(mask.start);
    mask.start = sourceOf(item, mask.start, false);
    mask.end = sourceOf(item, mask.end, true);
  }
  if (item.flags & NAME) mask.flags |= IS_IN_NAME;
  // What lay wholly in a lead is no part of this record.
  return mask.start < mask.end || level === 0 || isByName || (mask.flags & MASKS_NOTHING) !== 0;
}

/** Whether only closing quotes and brackets lie between this place and what is a spelled-out line end further out. */
function isBeforeBreak(innermost: Item, end: i32): bool {
  let place = skipAll(view.start + end, '"\')]}') - view.start;
  if (!isOneOf(byteAt(view.start + place), '\t\r\n')) return false;
  for (let item = innermost; levelOf(item) > 0; item = itemOf(place)) {
    place = sourceOf(item, place, true);
    if (isBreakAt(view.start + place)) return true;
  }
  return false;
}

/** Whether it is the record's text, or a reading of that. */
function isInText(item: Item): bool {
  return item.flags & IS_READING ? isInText(itemOf(item.start)) : (item.flags & IS_TEXT) !== 0;
}

/** What is found in a command runs to the end of its argument. One that spans several is none. */
function keepToArgument(mask: Mask): bool {
  const end = findByte(view.start + mask.start, view.end, EDGE_BYTE) - view.start;
  if (mask.end > end && !(mask.flags & IS_BY_VALUE)) return false;
  if (mask.flags & IS_BY_VALUE) mask.end = end;
  return true;
}

/**
 * Of the sorted masks, drops those in a member that a rule has called harmless. It also drops one that runs on through a
 * spelled-out line end, if the same search has found it to end there once that was undone.
 */
function dropOverruled(): void {
  let out = masks.start;
  for (let address = masks.start; address < masks.end; address += MASK_BYTES) {
    const mask = maskAt(address);
    if (mask.flags & SPARES) spare(address);
    else if (mask.rank >= 0 && !runsThroughBreak(address)) {
      if (out < address) copyMask(out, address);
      out += MASK_BYTES;
    }
  }
  masks.end = out;
}

function spare(address: i32): void {
  const sparing = maskAt(address);
  for (let at = address + MASK_BYTES; at < masks.end && maskAt(at).start < sparing.end; at += MASK_BYTES)
    if (maskAt(at).label === sparing.label && !(maskAt(at).flags & BY_REDACT)) maskAt(at).rank = -1;
}

function runsThroughBreak(address: i32): bool {
  const mask = maskAt(address);
  if (mask.flags & (IS_WHOLE_VALUE | IS_REST_OF_VALUE | IS_QUOTED)) return false;
  for (let at = address + MASK_BYTES; at < masks.end && maskAt(at).start < mask.end; at += MASK_BYTES) {
    const shorter = maskAt(at);
    if (shorter.flags & ENDS_AT_BREAK && shorter.rank === mask.rank && shorter.end < mask.end) return true;
  }
  return false;
}

/** Gives each record its stretch of the sorted masks. What was found only as the rest of an open secret is dropped unless one is open. */
function handOut(firstCutSecret: i32): i32 {
  let cutSecret = firstCutSecret & CUT_SECRET_COUNT;
  let brief = firstCutSecret >> BRIEF_SHIFT;
  let next = masks.start;
  let out = masks.start;
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    const briefBefore = brief;
    if (!(record.flags & IS_BLANK)) brief = 0;
    record.firstMask = out - masks.start;
    for (; next < masks.end && maskAt(next).start <= record.end; next += MASK_BYTES) {
      const flags = maskAt(next).flags;
      const label = maskAt(next).label;
      if (flags & ONLY_IN_CUT_SECRET && (flags & IS_BRIEF ? briefBefore !== label + 1 : cutSecret === 0)) continue;
      if (flags & IS_BRIEF) brief = label + 1;
      else if (flags & OPENS_CUT_SECRET) cutSecret = CUT_SECRET_RECORDS + 1;
      if (flags & CLOSES_CUT_SECRET) cutSecret = 0;
      if (flags & MASKS_NOTHING) continue;
      record.flags |= IS_MASKED | (flags & BY_REDACT ? IS_REDACTED : 0) | (flags & IS_IN_NAME ? HAS_MASKED_NAME : 0);
      copyMask(out, next);
      out += MASK_BYTES;
    }
    record.masksEnd = out - masks.start;
    cutSecret = max(cutSecret - 1, 0);
  }
  return cutSecret | (brief << BRIEF_SHIFT);
}
