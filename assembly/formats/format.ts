// A list's tables hold no grammar, but what its grammars have in common: all their fields, and an automaton for how their
// lines open. src/logs/formats/compile-list.ts lays them out. All references here are addresses.
import { FORMATS_END_FIELD, FORMATS_FIELD } from '../../src/compiler/tables/layout';

@shared
@unmanaged
export class Format {
  index: i32;
  name: i32;
  nameEnd: i32;
  /** The first of its fields, which are in the order of its own tables. */
  fields: i32;
  /** For JSON records: the first test of its `when` or 0, and a subject for each of its fields. */
  when: i32;
  members: i32;
  membersEnd: i32;
  /** The fields for such a record's message: as its text, and as a string that is still spelled out. */
  message: i32;
  spelledMessage: i32;
  /** It takes any whole text. Its rule in the automaton is for the messages that it takes. */
  isGeneral: i32;
}

export const FORMAT_BYTES = i32(offsetof<Format>());

export function isList(): bool {
  return load<i32>(FORMATS_FIELD) !== 0;
}

export function formatAt(address: i32): Format {
  return changetype<Format>(address);
}

export function formatNumbered(index: i32): i32 {
  return load<i32>(FORMATS_FIELD) + index * FORMAT_BYTES;
}

export function formatCount(): i32 {
  return (load<i32>(FORMATS_END_FIELD) - load<i32>(FORMATS_FIELD)) / FORMAT_BYTES;
}
