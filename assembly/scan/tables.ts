// Reads the tables that src/compiler/tables/layout.ts describes.

import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  ACCEPT_COLUMNS,
  CELLS,
  EDGE_KIND_FIELD,
  ENTRY_BYTES_FIELD,
  ERROR_KIND_FIELD,
  FACTS_COLUMN_FIELD,
  HAS_TRAILING,
  IS_DIRECT_FIELD,
  IS_FINAL,
  KIND_BYTES,
  KIND_FLAGS,
  KIND_GROUP_COUNT,
  KINDS_FIELD,
  LANE_STARTS_FIELD,
  LOOKS_AHEAD,
  LOOKS_UP_ENDINGS_FIELD,
  MOVE_COLUMNS,
  START_COLUMNS,
  STARTS_FIELD,
  TAG_BITS,
  TAG_MASK,
  TAGS_SUFFICE_FIELD,
  UNKNOWN_CELL,
} from '../../src/compiler/tables/layout';
import { finalAccept, isLazy, learnMove } from '../lazy/states';
import { byteAt } from '../memory';

export function isDirect(): bool {
  return load<i32>(IS_DIRECT_FIELD) !== 0;
}

export function tagsSuffice(): bool {
  return load<i32>(TAGS_SUFFICE_FIELD) !== 0;
}

export function errorKind(): i32 {
  return load<i32>(ERROR_KIND_FIELD);
}

export function looksUpEndings(): bool {
  return load<i32>(LOOKS_UP_ENDINGS_FIELD) !== 0;
}

export function edgeKind(): i32 {
  return load<i32>(EDGE_KIND_FIELD);
}

export function kindRecord(kind: i32): i32 {
  return load<i32>(KINDS_FIELD) + kind * KIND_BYTES;
}

/** The state in which an entry, such as a mode, begins a token at this address. */
export function startState(entry: i32, address: i32): i32 {
  return startAfter(load<i32>(STARTS_FIELD), entry, byteAt(address - 1));
}

export function laneStartState(mode: i32, address: i32): i32 {
  return startAfter(load<i32>(LANE_STARTS_FIELD), mode, byteAt(address - 1));
}

export function startAfter(starts: i32, entry: i32, previousByte: i32): i32 {
  return load<i32>(starts + entry * load<i32>(ENTRY_BYTES_FIELD) + load<i32>(previousByte << 2, START_COLUMNS));
}

export function moveCell(state: i32, byte: i32): i32 {
  return load<i32>(load<i32>(byte << 2, MOVE_COLUMNS) + state, CELLS);
}

export function stateOf(cell: i32): i32 {
  return cell >>> TAG_BITS;
}

export function endsToken(cell: i32): bool {
  return (cell & TAG_MASK) !== 0;
}

/** The kind, plus 1, of a token that ends in this state before this byte; 0 if none does. */
export function acceptCell(state: i32, nextByte: i32): i32 {
  return load<i32>(load<i32>(nextByte << 2, ACCEPT_COLUMNS) + state, CELLS);
}

/** As `moveCell`, also where the DFA is lazy. */
export function nextCell(state: i32, byte: i32): i32 {
  const cell = moveCell(state, byte);
  return cell === UNKNOWN_CELL ? learnMove(state, byte) : cell;
}

/** As `acceptCell`, also where the DFA is lazy. */
export function acceptedBefore(state: i32, nextByte: i32): i32 {
  inline.always(nextCell(state, nextByte));
  return acceptCell(state, nextByte);
}

function factsOf(state: i32): i32 {
  return load<i32>(load<i32>(FACTS_COLUMN_FIELD) + state, CELLS);
}

/** The copies of a state that fold back-ups all come to the same match. */
export function originalOf(state: i32): i32 {
  return isLazy() ? state : factsOf(state) & ~IS_FINAL;
}

/** The accept cell of a token that is over whatever follows, and whose end no later work depends on; otherwise 0. */
export function finalCell(state: i32): i32 {
  if (!isLazy()) return factsOf(state) & IS_FINAL ? acceptCell(state, EDGE_BYTE) : 0;
  const cell = finalAccept(state);
  const kind = kindRecord(cell - 1);
  if (cell === 0 || load<i32>(kind, KIND_GROUP_COUNT) > 0) return 0;
  return load<i32>(kind, KIND_FLAGS) & (HAS_TRAILING | LOOKS_AHEAD) ? 0 : cell;
}
