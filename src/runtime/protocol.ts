// What host and kernel tell each other while scanning. The kernel imports this file, so it holds only integer constants.

/** The most bytes handed over at once. With the kernel's own buffers, they stay in the second-level cache. */
export const PIECE_BYTES = 0x10000;

/** One batch of tokens, as columns. Starts and ends count from the start of the kernel's text buffer. */
export const BATCH_CAPACITY = 0x12000;
export const BATCH_KINDS = 0x10000;
export const BATCH_TYPES = BATCH_KINDS + 2 * BATCH_CAPACITY;
export const BATCH_STARTS = BATCH_TYPES + 2 * BATCH_CAPACITY + 0x200;
export const BATCH_ENDS = BATCH_STARTS + 4 * BATCH_CAPACITY + 0x200;
export const BATCH_END = BATCH_ENDS + 4 * BATCH_CAPACITY;

/** Options of a scan. */
export const KEEP_SKIPPED = 1;
export const TRACK_LINES = 2;
export const USE_LANES = 4;
export const USE_PAIRS = 8;
/** For tests, whose texts are too short to pay for the table of pairs. */
export const PAIRS_AT_ONCE = 16;
export const USE_PRUNING = 32;
/** For tests: the first back-up starts a backward pass. */
export const PRUNE_AT_ONCE = 64;
/** Only the rules' own tokens, whatever the grammar's `indentation`. */
export const NO_INDENTS = 128;
/** For a host that follows the modes: a match with `more` that changes them gives an empty token before its whole one. */
export const MARK_PIECES = 256;

/** A saved state opens with the debt of steps. */
export const DEBT_BYTES = 24;

/** Why a scan has stopped for good. */
export const TOKEN_TOO_LONG = 1;
export const MODES_TOO_DEEP = 2;
/** Only in a block of texts: one of them ends inside a pushed mode. */
export const UNCLOSED_MODE = 3;
/** The numbers between are the faults of records, in record-protocol.ts. */
export const TOO_MANY_STEPS = 12;

/** The members of a token to write as JSON, and how tokens are set apart. */
export const WRITE_TYPE = 1;
export const WRITE_TEXT = 2;
export const WRITE_OFFSET = 4;
export const WRITE_LENGTH = 8;
export const WRITE_LINE = 16;
export const WRITE_COLUMN = 32;
export const WRITE_EXTRAS = 64;
export const WRITE_AS_LINES = 128;
/** What offset and length count, if not bytes. */
export const WRITE_IN_UTF16 = 256;
export const WRITE_IN_CODE_POINTS = 512;
export const WRITE_CHANNEL = 1024;

/** Why a writer has returned. */
export const BATCH_WRITTEN = 0;
export const OUTPUT_FULL = 1;
export const EXTRAS_NEEDED = 2;

/** A writer returns once it has written this much. It may overshoot by OUTPUT_SLACK and the names of one type and channel. */
export const OUTPUT_BYTES = 0x40000;
export const OUTPUT_SLACK = 0x68000;

/** Frames of the binary format; docs/http.md describes them. */
export const TYPES_FRAME = 1;
export const TOKENS_FRAME = 2;
export const SUMMARY_FRAME = 3;
export const ERROR_FRAME = 4;
export const DOCUMENT_FRAME = 5;
export const FRAME_HEADER_BYTES = 8;
export const TOKENS_HEADER_BYTES = 16;

/** The columns of an Arrow record batch. Vector stores run some rows past their ends. */
export const COLUMN_ROWS = 0x2000;
const COLUMN_ROOM = COLUMN_ROWS + 24;
export const TYPE_COLUMN = 0;
export const OFFSET_COLUMN = TYPE_COLUMN + 2 * COLUMN_ROOM;
export const LENGTH_COLUMN = OFFSET_COLUMN + 8 * COLUMN_ROOM;
export const LINE_COLUMN = LENGTH_COLUMN + 4 * COLUMN_ROOM;
export const COLUMN_COLUMN = LINE_COLUMN + 8 * COLUMN_ROOM;
/** A 0, and then where each token's text ends. */
export const TEXT_END_COLUMN = COLUMN_COLUMN + 8 * COLUMN_ROOM;
export const COLUMNS_BYTES = TEXT_END_COLUMN + 4 * COLUMN_ROOM;
