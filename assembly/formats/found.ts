// What a format has found in one text. Its kernel writes it, and the list's kernel reads it.
import { LIST_BYTES, List } from '../lists';

/** The variables, the spans of the fields and the warnings follow it, with the places and addresses of the list's kernel. */
@unmanaged
export class Found {
  /** IS_WARNED and ENDS_IN_MODE. */
  flags: i32;
  fault: i32;
  detail: i32;
  variableBytes: i32;
  fieldBytes: i32;
  warningBytes: i32;

  get variables(): i32 {
    return changetype<i32>(this) + i32(offsetof<Found>());
  }

  get fields(): i32 {
    return this.variables + this.variableBytes;
  }

  get warnings(): i32 {
    return this.fields + this.fieldBytes;
  }

  get end(): i32 {
    return (this.warnings + this.warningBytes + 3) & ~3;
  }
}

export const found = changetype<List>(memory.data(LIST_BYTES));

export function foundAt(offset: i32): Found {
  return changetype<Found>(found.start + offset);
}
