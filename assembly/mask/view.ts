// What the searches see of a block: every name and value of every record, without escapes, each followed by EDGE_BYTE.
// JSON that is spelled out in a string is read too, and its items are added in the same way:
//
//     the record   {"n":1,"log":"sent {\"to\":\"a\\u0040b.cd\"}"}
//     the view     …|n|1|log|sent {"to":"a\u0040b.cd"}|…|to|a@b.cd|      (… stands for an object)
//
// So is a string with escapes of another kind, once more for each layer that is undone (readings.ts).
//
// A place in the view leads back, through each string that it is spelled out in, to its own bytes in the input. So a
// mask replaces just those, and every other escape stays as it was.
import { LIST_BYTES, List, lastAtMost } from '../lists';
import { ESCAPE_BYTES, Escape, escapes } from '../records/escapes';
import { HAS_ESCAPES, HAS_LEAD, ITEM_BYTES, Item, items, LEVEL_SHIFT } from '../records/json';

export const view = changetype<List>(memory.data(LIST_BYTES));
/** The escapes of the records' own strings come first, and end here. */
let ownEscapesEnd = 0;

export function endOwnEscapes(): void {
  ownEscapesEnd = escapes.length;
}

/** Among the items before `itemsEnd`. */
export function itemOf(position: i32, itemsEnd: i32 = items.length): Item {
  const view = i32(offsetof<Item>('view'));
  return changetype<Item>(lastAtMost(items.start, items.start + itemsEnd, ITEM_BYTES, view, position));
}

export function levelOf(item: Item): i32 {
  return item.flags >> LEVEL_SHIFT;
}

/** Where a position in this item's view comes from, one level out. An escape for nothing lies outside what starts or ends there. */
export function sourceOf(item: Item, position: i32, isEnd: bool): i32 {
  if (item.flags & HAS_ESCAPES) {
    const decoded = i32(offsetof<Escape>('decoded'));
    let address = lastAtMost(escapes.start, escapes.end, ESCAPE_BYTES, decoded, position - i32(isEnd));
    if (isEnd && address + ESCAPE_BYTES < escapes.end && load<i32>(address + ESCAPE_BYTES + decoded) === position)
      address += ESCAPE_BYTES;
    const last = changetype<Escape>(address);
    if (address >= escapes.start && last.decoded >= item.view) return last.source + position - last.decoded;
  }
  return item.flags & HAS_LEAD ? item.start : item.start + position - item.view;
}

/** The address in the input for a place in the source of an item of this level. */
export function addressOf(source: i32, level: i32, isEnd: bool): i32 {
  let place = source;
  for (let outer = level; outer > 0; outer--) place = sourceOf(itemOf(place), place, isEnd);
  return place;
}

/** The other way, for one of a record's own strings: the offset in its unescaped text. */
export function offsetIn(item: Item, address: i32): i32 {
  if (item.flags & HAS_ESCAPES) {
    const found = lastAtMost(
      escapes.start,
      escapes.start + ownEscapesEnd,
      ESCAPE_BYTES,
      offsetof<Escape>('source'),
      address,
    );
    const last = changetype<Escape>(found);
    if (found >= escapes.start && last.source > item.start) return last.decoded - item.view + address - last.source;
  }
  return address - item.start;
}
