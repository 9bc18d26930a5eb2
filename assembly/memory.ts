// The kernel has no heap. Its memory is, in order:
//
//   static data | batch (protocol.ts) | the buffers below | tables (layout.ts) | settings | mode stack | output | text | scratch
//
// Only the text and the scratch space behind it grow. Pages cost nothing until they are touched.

import { IMAGE } from '../src/compiler/tables/layout';
import { BATCH_CAPACITY, BATCH_END, COLUMNS_BYTES, PIECE_BYTES } from '../src/runtime/protocol';

const SPARE_PAGES = 64;

// Vector loads and stores run past the ends of their data.
const PADDING = 0x140;

/** For each byte of a block, the tag of the cell that read it. */
export const TRACE = BATCH_END + PADDING;
/** For each byte of a block, the whole cell that read it. Not kept where tags suffice. */
export const STATE_TRACE = TRACE + PIECE_BYTES + PADDING;
/** The places in a block where the trace has a tag, and those tags, both as 16-bit words. */
export const BORDERS = STATE_TRACE + 4 * PIECE_BYTES + PADDING;
export const BORDER_TAGS = BORDERS + 2 * PIECE_BYTES + PADDING;
/** The strides of the trace that hold a back-up: see back-ups.ts. */
export const STRIDES = BORDER_TAGS + 2 * PIECE_BYTES + PADDING;
/** For each lane, the state that it has come to, and a cell that leads there. */
export const LANE_STATES = STRIDES + PIECE_BYTES / 16;
export const LANE_CELLS = LANE_STATES + 64;
/** For each 8-bit mask, the shuffles that pack the chosen items to the front as 16-bit words: see borders.ts. */
export const LOW_BYTE_PACKERS = LANE_CELLS + 64;
export const HIGH_BYTE_PACKERS = LOW_BYTE_PACKERS + 256 * 16;
export const WORD_PACKERS = HIGH_BYTE_PACKERS + 256 * 16;
/** The four decimal digits of each number below 10,000. */
export const DIGITS = WORD_PACKERS + 256 * 16;

/** See pairs.ts. */
export const PAIR_COLUMNS = (DIGITS + 0x10000) & ~63;
export const PAIR_NEXT_IN_CLASS = PAIR_COLUMNS + 0x20000;
export const PAIR_ROWS = PAIR_NEXT_IN_CLASS + 0x100;
export const PAIR_ROWS_BYTES = 0x40000;
export const PAIR_CELLS = PAIR_ROWS + PAIR_ROWS_BYTES;
export const PAIR_CELLS_BYTES = 0x800000;

/** See backward-pass.ts. There are enough windows for the longest token. */
export const WINDOW_SETS = PAIR_CELLS + PAIR_CELLS_BYTES;
export const WINDOW_END_SETS = WINDOW_SETS + 4 * PIECE_BYTES;
export const LIVE_SETS = WINDOW_END_SETS + 0x2000;
export const LIVE_SETS_END = LIVE_SETS + 0x100000;

/** See mask/sieve.ts. */
export const SIEVE_COLUMNS = LIVE_SETS_END;
export const SIEVE_BUCKETS = SIEVE_COLUMNS + 0x100;
export const SIEVE_SETS = SIEVE_BUCKETS + 0x10000;
export const SIEVE_CELLS = SIEVE_SETS + 0x2f0000;
export const SIEVE_END = SIEVE_CELLS + 0x900000;

/** See data/shapes.ts. */
export const TIME_SHAPES = SIEVE_END;
export const TIME_SHAPES_BYTES = 0x10000;

/** See scan/inner-matches.ts. */
export const MATCHES = TIME_SHAPES + TIME_SHAPES_BYTES;
export const MATCH_BYTES = 12;
/** See scan/indentation.ts. */
export const INDENT_LEVELS = MATCHES + MATCH_BYTES * BATCH_CAPACITY;
export const MOST_INDENT_LEVELS = 10_000;

/** See write/columns.ts. */
export const COLUMNS = (INDENT_LEVELS + 8 * (MOST_INDENT_LEVELS + 1) + 63) & ~63;

export function ensureMemory(end: i32): void {
  if (COLUMNS + COLUMNS_BYTES > IMAGE) ERROR('The buffers run into the tables.');
  // Addresses are signed, here and in the host. To go on beyond 2 GiB would give wrong results, so it is a trap.
  if (end < 0) unreachable();
  const missingPages = (end >>> 16) + 1 - memory.size();
  // V8 counts the whole memory anew each time that it grows, and soon collects garbage for it.
  if (missingPages > 0 && memory.grow(missingPages + SPARE_PAGES) < 0 && memory.grow(missingPages) < 0) unreachable();
}

export function byteAt(address: i32): i32 {
  return load<u8>(address);
}

/** Opens code that only tables with this field reach. A kernel for tables without it can then leave that code out. */
export function onlyWith(field: i32): void {
  if (load<i32>(field) === 0) unreachable();
}
