// A table that reads two bytes a step, made from the direct table once enough text has come to pay for it.
//
// The lanes are bound by the wait for each look-up and by the number of memory accesses, and pairs cut both. A column
// is a pair of byte classes. A cell is `row << 16 | second tag << 8 | first tag`, so its low half is the trace for both
// bytes. Rows are counted in units of 64 bytes; or of 8 where that reaches them all, which saves a shift.
import {
  BYTE_CLASSES,
  CELLS,
  CLASS_COUNT_FIELD,
  ROW_BYTES_FIELD,
  ROW_COUNT_FIELD,
  TAG_MASK,
} from '../../src/compiler/tables/layout';
import { PAIR_CELLS, PAIR_CELLS_BYTES, PAIR_COLUMNS, PAIR_SCRATCH } from '../memory';
import { stateOf } from './tables';

const NEAR_UNIT_BITS = 3;
const FAR_UNIT_BITS = 6;
/** A pair's column is a 16-bit offset. */
const MOST_CLASSES = 128;
/** Making the table takes about as long as it saves on this many times its size in text. */
const PAYBACK = 4;

let unitBits = 0;
let rowUnits = 0;
let bytesWalked: i64 = 0;

export function forgetPairs(): void {
  rowUnits = 0;
  bytesWalked = 0;
}

/** Whether the table is there for a block of this size. With `atOnce`, it is made if it fits at all. */
export function hasPairsFor(blockBytes: i32, atOnce: bool): bool {
  if (rowUnits > 0) return true;
  const classes = load<i32>(CLASS_COUNT_FIELD);
  const lines = ((4 * classes * classes) >> FAR_UNIT_BITS) + 1;
  const tableBytes = (lines * load<i32>(ROW_COUNT_FIELD)) << FAR_UNIT_BITS;
  const fits =
    classes <= MOST_CLASSES &&
    tableBytes <= PAIR_CELLS_BYTES &&
    4 * classes * load<i32>(ROW_COUNT_FIELD) <= PAIR_CELLS - PAIR_SCRATCH;
  bytesWalked += blockBytes;
  if (!fits || (!atOnce && bytesWalked < PAYBACK * tableBytes)) return false;
  unitBits = tableBytes <= 0x10000 << NEAR_UNIT_BITS ? NEAR_UNIT_BITS : FAR_UNIT_BITS;
  rowUnits = lines << (FAR_UNIT_BITS - unitBits);
  fillColumns(classes);
  fillCells(classes);
  return true;
}

export function pairCellOf(state: i32): i32 {
  return ((state / load<i32>(ROW_BYTES_FIELD)) * rowUnits) << 16;
}

export function stateOfPairCell(cell: i32): i32 {
  return ((cell >>> 16) / rowUnits) * load<i32>(ROW_BYTES_FIELD);
}

export function arePairsNear(): bool {
  return unitBits === NEAR_UNIT_BITS;
}

/** `Step` is signed for the near unit. */
export function nextPairCell<Step>(cell: i32, twoBytes: i32): i32 {
  return load<i32>(
    ((cell >>> 16) << (isSigned<Step>() ? NEAR_UNIT_BITS : FAR_UNIT_BITS)) + load<u16>(twoBytes << 1, PAIR_COLUMNS),
    PAIR_CELLS,
  );
}

function classOf(byte: i32): i32 {
  return load<i32>(byte << 2, BYTE_CLASSES);
}

function fillColumns(classes: i32): void {
  for (let pair = 0; pair < 0x10000; pair++)
    store<u16>(pair << 1, 4 * (classOf(pair & 0xff) * classes + classOf(pair >> 8)), PAIR_COLUMNS);
}

function fillCells(classes: i32): void {
  const rows = load<i32>(ROW_COUNT_FIELD);
  const rowBytes = load<i32>(ROW_BYTES_FIELD);
  // First what each row gives as the second step of a pair, by class.
  for (let row = 0; row < rows; row++) {
    for (let byte = 0; byte < 256; byte++) {
      const cell = load<i32>(row * rowBytes + 4 * byte, CELLS);
      store<i32>(
        4 * (row * classes + classOf(byte)),
        pairCellOf(stateOf(cell)) | ((cell & TAG_MASK) << 8),
        PAIR_SCRATCH,
      );
    }
  }
  for (let row = 0; row < rows; row++) {
    for (let first = 0; first < classes; first++) {
      const step = load<i32>(4 * (row * classes + first), PAIR_SCRATCH);
      const seconds = 4 * classes * ((step >>> 16) / rowUnits);
      const cells = ((row * rowUnits) << unitBits) + 4 * first * classes;
      for (let i = 0; i < 4 * classes; i += 4)
        store<i32>(cells + i, load<i32>(seconds + i, PAIR_SCRATCH) | ((step >> 8) & TAG_MASK), PAIR_CELLS);
    }
  }
}
