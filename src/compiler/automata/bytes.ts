// UTF-8 never uses the bytes F5 to FF, and the kernel removes them from its input, so the automata may give them
// meanings of their own. The kernel imports this file.

/** Stands for one byte of invalid UTF-8, and matches as U+FFFD does. */
export const INVALID_BYTE = 0xff;

/** Lies before the text and after it. No state has a move on it. */
export const EDGE_BYTE = 0xfe;

/** Not text: tells the head of a lazy rule that its trailing context matches here. */
export const TAIL_MATCHED_BYTE = 0xfd;
