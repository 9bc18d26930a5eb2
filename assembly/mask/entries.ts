/** One type that a search looks for. src/logs/masking/finder.ts lays them side by side behind the tables. */
@shared
@unmanaged
export class SearchEntry {
  /** The mode of the search grammar that has only this type's rules. */
  mode: i32;
  label: i32;
  /** 1 if it may know a secret by the name of its member. */
  findsMembers: i32;
  /** The kernel's own: the end of its last match with `until`, which alone can reach into later regions. */
  runEnd: i32;
}

export const ENTRY_BYTES = i32(offsetof<SearchEntry>());

export function entryAt(address: i32): SearchEntry {
  return changetype<SearchEntry>(address);
}
