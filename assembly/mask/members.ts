// A search takes any two neighbours in the view for a name and its value. This finds the value that JSON really gives the name.
import { MINUS, startsWith } from '../bytes';
import { byteAt } from '../memory';
import { IS_READING, IS_TEXT, ITEM_BYTES, Item, items, NAME, STRING } from '../records/json';
import { areAPair, isValueName } from './pairs';
import { skipAll } from './values';
import { levelOf, view } from './view';

const MEMBER_BYTES = 2 * ITEM_BYTES;
/** So many members may lie between a name and its value. */
const FARTHEST = 3 * MEMBER_BYTES;

/** The address of its item, or 0. The name may be a member's, or a string as in ["--password", "…"] and {"name": "PASSWORD", "value": "…"}. */
export function valueOfName(name: Item, mayBeListed: bool): i32 {
  const address = changetype<i32>(name);
  const next = address + ITEM_BYTES;
  if (name.flags & NAME) return next;
  if ((name.flags & (STRING | IS_TEXT | IS_READING)) !== STRING) return 0;
  if (follows(next) && itemAtAddress(next).flags & STRING) {
    const isFlag = byteAt(view.start + name.view) === MINUS;
    const isPair = isFlag || areAPair(startOf(address) - 1, startOf(next), endOf(next));
    return mayBeListed && isPair ? next : 0;
  }
  if (follows(next) && namesValue(next)) return next + ITEM_BYTES;
  const member = address - ITEM_BYTES;
  if (member < items.start || !(itemAtAddress(member).flags & NAME)) return 0;
  if (!startsWith(endOf(member) - 4, 'name') && !startsWith(endOf(member) - 3, 'key')) return 0;
  for (let at = next; at <= next + FARTHEST && isLaterName(at); at += MEMBER_BYTES)
    if (namesValue(at)) return at + ITEM_BYTES;
  for (let at = member; at >= member - FARTHEST && isLaterName(at); at -= MEMBER_BYTES)
    if (namesValue(at - MEMBER_BYTES)) return at - ITEM_BYTES;
  return 0;
}

function itemAtAddress(address: i32): Item {
  return changetype<Item>(address);
}

/** In the text that it was read from. */
function startOf(address: i32): i32 {
  return itemAtAddress(address).start + (levelOf(itemAtAddress(address)) > 0 ? view.start : 0);
}

function endOf(address: i32): i32 {
  return startOf(address) + itemAtAddress(address).end - itemAtAddress(address).start;
}

/** Whether it is a string or a name, with only a comma between it and the item before. */
function follows(address: i32): bool {
  if (address >= items.end || address <= items.start) return false;
  const item = itemAtAddress(address);
  const previous = itemAtAddress(address - ITEM_BYTES);
  if (levelOf(item) !== levelOf(previous) || (item.flags | previous.flags) & IS_READING) return false;
  const behind = endOf(address - ITEM_BYTES) + i32((previous.flags & STRING) !== 0);
  return skipAll(behind, ', \t\r\n') + 1 === startOf(address);
}

function isLaterName(address: i32): bool {
  return follows(address) && (itemAtAddress(address).flags & NAME) !== 0;
}

function namesValue(address: i32): bool {
  return (
    address >= items.start &&
    (itemAtAddress(address).flags & NAME) !== 0 &&
    isValueName(startOf(address), endOf(address))
  );
}
