// A program, from which the kernel builds a lazy group automaton; assembly/groups/walk.ts explains how. The kernel imports
// this file, so it holds only integer constants. All are offsets of 32-bit words, and a reference is an address.
//
// A symbol is what the automaton reads. Its column is its number times CELL_BYTES:
//
//   0               a byte that is not the last of its character
//   1, 2, …         a character, by its class; with look-behind also by which of those end at it
//   then            the start of the token, by the character before it

export const CELL_BYTES = 8;

export const PROGRAM_FIRST_STATE = 0;
/** Each of these lists has its start in one word, and its end in the next. These states are live whatever follows. */
export const PROGRAM_SEEDS = PROGRAM_FIRST_STATE + 4;
/** The states of look-aheads that have groups. */
export const PROGRAM_FORKS = PROGRAM_SEEDS + 8;
/** For each stretch of code points, the first and the column of its class. */
export const PROGRAM_STRETCHES = PROGRAM_FORKS + 8;
/** Room for a bit for each state. */
export const PROGRAM_QUEUE = PROGRAM_STRETCHES + 8;
/** Room for a word for each state, twice. */
export const PROGRAM_SCRATCH = PROGRAM_QUEUE + 8;
/** The records of the states. An empty move always leads to an earlier one. */
export const PROGRAM_STATES = PROGRAM_SCRATCH + 8;
export const PROGRAM_SYMBOLS = PROGRAM_STATES + 4;
export const PROGRAM_ROW_BYTES = PROGRAM_SYMBOLS + 4;
/** 0, or the first row of the look-behind DFA. In a class's column, it has the next row and the symbol's column. */
export const PROGRAM_LOOK_BEHIND = PROGRAM_ROW_BYTES + 4;
/** In a class's column: the column of the start after it, and its context for the position before it. Column 0 is the edge. */
export const PROGRAM_BORDERS = PROGRAM_LOOK_BEHIND + 4;
/** 1 for grok, which sees nothing beyond the token, and whose match may end anywhere. */
export const PROGRAM_IS_SEARCH = PROGRAM_BORDERS + 4;
export const PROGRAM_SEEDS_NEED_CONTEXT = PROGRAM_IS_SEARCH + 4;
/** 0, or the program to try if this one does not match. */
export const PROGRAM_NEXT = PROGRAM_SEEDS_NEED_CONTEXT + 4;
export const PROGRAM_ASCII_COLUMNS = PROGRAM_NEXT + 4;
export const PROGRAM_BYTES = PROGRAM_ASCII_COLUMNS + 4 * 128;

/** 0 for the start. */
export const SYMBOL_CLASS = 0;
/** The sum of one symbol's first context and the next one's second is an index into an assertion's table. */
export const SYMBOL_CONTEXT_BEFORE = SYMBOL_CLASS + 4;
export const SYMBOL_CONTEXT_AFTER = SYMBOL_CONTEXT_BEFORE + 4;
export const SYMBOL_LOOK_BEHINDS = SYMBOL_CONTEXT_AFTER + 4;
export const SYMBOL_BYTES = SYMBOL_LOOK_BEHINDS + 4;

/** What a state does, and its argument. A table with a byte for each class. */
export const TAKES_CHARACTER = 0;
export const SPLITS = 1;
/** A table with a byte for each pair of contexts. */
export const ASSERTS = 2;
export const ACCEPTS = 3;
/** The offset of a slot. */
export const SAVES = 4;
export const CLEARS = 5;
export const ENTERS_ATOMIC = 6;
export const LEAVES_ATOMIC = 7;
/** The first state of the look-ahead. One that has groups forks. */
export const LOOKS_AHEAD = 8;
export const FORKS = 9;
export const REFUSES_AHEAD = 10;
/** Its bit in SYMBOL_LOOK_BEHINDS. */
export const LOOKS_BEHIND = 11;

/** A cache opens with its hash table. */
export const BUCKETS_BYTES = 0x10000;
/** The most that one move can take of it, for each state of its program. */
export const CACHE_BYTES_PER_STATE = 40;
