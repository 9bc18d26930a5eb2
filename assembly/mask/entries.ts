import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import { ANY_MEMBERS, NO_PAIRS } from '../../src/runtime/record-protocol';
import { BAR, EQUALS, isAlphanumeric, isOneOf, LETTER_X } from '../bytes';
import { endsToken, nextCell } from '../scan/tables';

/** One type that a search looks for. src/logs/masking/finder.ts lays them side by side behind the tables. */
@shared
@unmanaged
export class SearchEntry {
  /** The mode of the search grammar that has only this type's rules. */
  mode: i32;
  /** Whether it may know a secret by its name: see record-protocol.ts. */
  pairs: i32;
}

export const ENTRY_BYTES = i32(offsetof<SearchEntry>());

export function entryAt(address: i32): SearchEntry {
  return changetype<SearchEntry>(address);
}

export function mayFollowName(byte: i32): bool {
  return !isAlphanumeric(byte) && (byte === EDGE_BYTE || isOneOf(byte, '=:"\'` \t\r\n,;(]<>'));
}

/** Whether a name may end in this state before this byte: the rule can go on with "=", and not just as with any character. */
export function mayEndName(entry: i32, state: i32, byte: i32): bool {
  const cell = nextCell(state, EQUALS);
  if (endsToken(cell) || entryAt(entry).pairs === NO_PAIRS || !mayFollowName(byte)) return false;
  if (byte === EDGE_BYTE && entryAt(entry).pairs === ANY_MEMBERS) return true;
  return cell !== nextCell(state, LETTER_X) && cell !== nextCell(state, BAR);
}
