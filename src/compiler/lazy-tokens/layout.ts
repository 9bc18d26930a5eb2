// A grammar's NFA, from which the kernel builds the states of a lazy DFA; assembly/lazy/states.ts explains how. The kernel
// imports this file, so it holds only integer constants. All are offsets of 32-bit words, and a reference is an address.

/** Each list has its start in one word, and its end in the next. */
export const NFA_ENTRIES = 0;
/** Room for the states that a closure has still to visit, and for those that its byte leads to. */
export const NFA_STACK = NFA_ENTRIES + 8;
export const NFA_REACHED = NFA_STACK + 4;
/** The most that a state's name can take, with its head. */
export const NFA_NAME_BYTES = NFA_REACHED + 4;
export const NFA_ROW_BYTES = NFA_NAME_BYTES + 4;
export const NFA_CONTEXTS_BEFORE = NFA_ROW_BYTES + 4;
export const NFA_CONTEXTS_AFTER = NFA_CONTEXTS_BEFORE + 4;
/** The cache has rows from its start up, and their names from its end down. */
export const NFA_CACHE = NFA_CONTEXTS_AFTER + 4;
export const NFA_CACHE_END = NFA_CACHE + 4;
export const NFA_BUCKETS = NFA_CACHE_END + 4;
export const NFA_BYTES = NFA_BUCKETS + 4;

export const BUCKETS_BYTES = 0x20000;

/** An entry is the list of its first states, and the walk that it is for. */
export const ENTRY_BYTES = 12;
export const ENTRY_WALK = 8;
/** A token, a head and a tail may be walked at the same time, and each needs two rows of its own when the cache is full. */
export const WALKS = 3;

/** An edge is its target, and a table with a byte for each class. */
export const EDGE_BYTES = 8;

export const TAKES_BYTE = 0;
export const SPLITS = 1;
export const ASSERTS = 2;
export const ACCEPTS = 3;
export const EXCEPTS = 4;
export const PASSES_UNLESS_EXCEPTED = 5;

export const TAKES_LONGEST = 0;
export const TAKES_FIRST = 1;
export const TAKES_FIRST_ON_SIGNAL = 2;
