// The tables as the kernel finds them in its memory. The kernel imports this file, so it holds only integer constants.
// Every field is a little-endian 32-bit integer, and every reference is an address.
//
//   IMAGE            header: the *_FIELD words
//   MOVE_COLUMNS     for each byte, where its column of moves begins in CELLS
//   ACCEPT_COLUMNS   for each next byte, where its column of accepted kinds begins in CELLS
//   START_COLUMNS    for each previous byte, where its start state is among those of an entry
//   BYTE_CLASSES     for each byte, its class
//   AFTER_CONTEXTS   for each next byte, its context; only for a lazy DFA
//   BACK_UPS         for each tag, the back-up that it stands for
//   ENDINGS          for each tag, the kind that has ended, the mode after it, and its flags
//   ENDING_KINDS     for shuffles, a byte for each tag without SKIP_TAG: its kind; then 0xFF if it needs the mode stack
//   CELLS            the cell of a state in a column is at CELLS + column + state
//   then             start states, kind records, type names, field records, group automata
//
// A state is thus an offset. In a direct table each state is a row with a cell for every byte, which saves the walk
// a look-up. Otherwise each byte class is a column with a cell for every state, which keeps large tables small.
//
// A move cell is `state << 8 | tag`. The tag is 0 while the token goes on. Otherwise the token has ended before this
// byte, and the state is where the next token is after it. See fused-table.ts.

export const IMAGE = 0x1880000;

export const IS_DIRECT_FIELD = IMAGE;
export const ERROR_KIND_FIELD = IS_DIRECT_FIELD + 4;
/** A column with the state that each is a copy of, or itself; plus IS_FINAL if it has no move and accepts whatever follows. */
export const FACTS_COLUMN_FIELD = ERROR_KIND_FIELD + 4;
export const STARTS_FIELD = FACTS_COLUMN_FIELD + 4;
export const ENTRY_BYTES_FIELD = STARTS_FIELD + 4;
export const KINDS_FIELD = ENTRY_BYTES_FIELD + 4;
export const CLASS_COUNT_FIELD = KINDS_FIELD + 4;
export const ROW_COUNT_FIELD = CLASS_COUNT_FIELD + 4;
/** The difference between one state and the next. */
export const ROW_BYTES_FIELD = ROW_COUNT_FIELD + 4;
export const ENDING_COUNT_FIELD = ROW_BYTES_FIELD + 4;
export const BACK_UP_COUNT_FIELD = ENDING_COUNT_FIELD + 4;
export const HAS_TRAILING_FIELD = BACK_UP_COUNT_FIELD + 4;
/** 1 if a tag names its ending (see endings.ts), as in every direct table. Otherwise the lanes trace states too. */
export const TAGS_SUFFICE_FIELD = HAS_TRAILING_FIELD + 4;
/** 1 if a tag is more than a kind: it may change the mode, or be a guess. */
export const LOOKS_UP_ENDINGS_FIELD = TAGS_SUFFICE_FIELD + 4;
export const LANE_STARTS_FIELD = LOOKS_UP_ENDINGS_FIELD + 4;
/** The kind of the edge between two texts. It comes after the grammar's own. */
export const EDGE_KIND_FIELD = LANE_STARTS_FIELD + 4;

/** For a list of grammars: its formats (assembly/formats/format.ts), and the program of their conditions. Otherwise 0. */
export const FORMATS_FIELD = EDGE_KIND_FIELD + 4;
export const FORMATS_END_FIELD = FORMATS_FIELD + 4;
export const FORMATS_PROGRAM_FIELD = FORMATS_END_FIELD + 4;
/** The field records, one after the other. */
export const FIELDS_FIELD = FORMATS_PROGRAM_FIELD + 4;
export const FIELDS_END_FIELD = FIELDS_FIELD + 4;
/** The end of the caches of lazy automata, which lie behind the image and are not a part of it. */
export const TABLES_END_FIELD = FIELDS_END_FIELD + 4;
/** The cache of the lazy group automata, and the address beyond which it counts as full. */
export const GROUP_CACHE_FIELD = TABLES_END_FIELD + 4;
export const GROUP_CACHE_LIMIT_FIELD = GROUP_CACHE_FIELD + 4;
/** What the trail of a group automaton may take. */
export const TRAIL_BYTES_PER_BYTE_FIELD = GROUP_CACHE_LIMIT_FIELD + 4;
/** For grok, the record of the kind whose groups are searched for in the whole text of a log record. Otherwise 0. */
export const GROK_KIND_FIELD = TRAIL_BYTES_PER_BYTE_FIELD + 4;
/** With `dfa: lazy`, the NFA that lazy-tokens/layout.ts describes. Otherwise 0. */
export const LAZY_NFA_FIELD = GROK_KIND_FIELD + 4;
/** If a rule has `until`, the kind of a token that is never closed. Otherwise 0. */
export const UNCLOSED_KIND_FIELD = LAZY_NFA_FIELD + 4;
/** With `indentation`, the record that is described below. Otherwise 0. */
export const INDENTATION_FIELD = UNCLOSED_KIND_FIELD + 4;
/** 1 if a rule has `more`. */
export const HAS_PIECES_FIELD = INDENTATION_FIELD + 4;
/**
 * If a kind has LOOKS_AHEAD, the start and the end of a list for each mode; otherwise 0. An item is an entry, and the
 * accept cell of such a kind or 0.
 */
export const CONTESTS_FIELD = HAS_PIECES_FIELD + 4;

export const MOVE_COLUMNS = (CONTESTS_FIELD + 4 + 63) & ~63;
export const ACCEPT_COLUMNS = MOVE_COLUMNS + 1024;
export const START_COLUMNS = ACCEPT_COLUMNS + 1024;
export const BYTE_CLASSES = START_COLUMNS + 1024;
export const AFTER_CONTEXTS = BYTE_CLASSES + 1024;
export const BACK_UPS = AFTER_CONTEXTS + 1024;
export const ENDINGS = BACK_UPS + 1024;
export const ENDING_KINDS = ENDINGS + 2048;
export const ENDING_STACK_MARKS = ENDING_KINDS + 128;
export const CELLS = ENDING_STACK_MARKS + 128;

/**
 * The lowest byte of a back-up is the tag that was missed. For a back-up by one byte, the next is what to XOR into the
 * back-up's own tag. For a longer one, its length lies above this shift.
 */
export const BACK_UP_BYTES_SHIFT = 16;

export const ENDING_BYTES = 8;
export const ENDING_MODE = 0;
export const ENDING_FLAGS = 4;

/** A move of a lazy DFA that is not worked out yet. Its tag stops a walk. */
export const UNKNOWN_CELL = -1;
export const IS_FINAL = 1;
export const TAG_BITS = 8;
export const TAG_MASK = 0xff;
/** Where tags suffice, the rest of one is the ending plus 1; or above all endings, a back-up. */
export const SKIP_TAG = 0x80;
/** The token that ends here needs the exact scanner: it backs up, or a guess has failed. */
export const EXACT_TAG = 0x7f;
/** Of the guesses at tokens with trailing context (see guesses.ts), only the last this many can still prove wrong. */
export const OPEN_GUESSES = 2;

// The record of a kind.
/** A 64-bit integer that the kernel counts this kind's tokens in. */
export const KIND_TALLY = 0;
export const KIND_TYPE = KIND_TALLY + 8;
export const KIND_FLAGS = KIND_TYPE + 4;
export const KIND_TARGET_MODE = KIND_FLAGS + 4;
export const KIND_HEAD_ENTRY = KIND_TARGET_MODE + 4;
/** 0 where every token has its groups at fixed places. */
export const KIND_GROUP_AUTOMATON = KIND_HEAD_ENTRY + 4;
/** The type's name as a JSON string. */
export const KIND_NAME = KIND_GROUP_AUTOMATON + 4;
export const KIND_NAME_BYTES = KIND_NAME + 4;
/** 1 if the current text's tokens of this kind are wanted, or for a search its mask's flags; set by the host. */
export const KIND_WANTED = KIND_NAME_BYTES + 4;
export const KIND_GROUP_COUNT = KIND_WANTED + 4;
/** A list with the field record of each group. */
export const KIND_FIELDS = KIND_GROUP_COUNT + 4;
/** The start and the end of each group; the kernel writes them. */
export const KIND_GROUP_SLOTS = KIND_FIELDS + 4;
/** A token of this length or more has its groups at fixed places. */
export const KIND_SHORTEST_PLACED = KIND_GROUP_SLOTS + 4;
export const NEVER_PLACED = 0x7fffffff;
/** Two words for each slot: its place is `(length & first) + second` bytes into the token. */
export const KIND_GROUP_PLACES = KIND_SHORTEST_PLACED + 4;
/** The number of the group named `secret` or `secretValue`, or -1. */
export const KIND_SECRET_GROUP = KIND_GROUP_PLACES + 4;
/** 0, LUHN_CHECK or IBAN_CHECK. */
export const KIND_CHECK = KIND_SECRET_GROUP + 4;
export const LUHN_CHECK = 1;
export const IBAN_CHECK = 2;
/** With WARNS: the warning for a log record as JSON, up to the value of its offset. Kinds share equal ones. */
export const KIND_WARNING = KIND_CHECK + 4;
export const KIND_WARNING_BYTES = KIND_WARNING + 4;
/** In place of KIND_GROUP_AUTOMATON: the program of a lazy one (lazy-groups/layout.ts), or 0. */
export const KIND_GROUP_PROGRAM = KIND_WARNING_BYTES + 4;
/** With RUNS_ON, the parts of the closing text. Each is an address and a length, or 0 and the number of a group. */
export const KIND_CLOSER = KIND_GROUP_PROGRAM + 4;
export const KIND_CLOSER_END = KIND_CLOSER + 4;
/** With LOOKS_AHEAD, the entries after the head's are its look-aheads. A bit for each says if it must match; then comes a 1. */
export const KIND_LOOKS = KIND_CLOSER_END + 4;
/** 1 if even its empty match ends a token that `more` has begun. */
export const KIND_ENDS_PIECES = KIND_LOOKS + 4;
/** The member `channel` as JSON, with a comma after it; or no bytes. */
export const KIND_CHANNEL = KIND_ENDS_PIECES + 4;
export const KIND_CHANNEL_BYTES = KIND_CHANNEL + 4;
export const KIND_BYTES = KIND_CHANNEL_BYTES + 4;
export const CLOSER_PART_BYTES = 8;

export const SKIPS = 1;
export const PUSHES = 2;
export const POPS = 4;
/** KIND_TARGET_MODE is then the address of: the count of pops, the next mode or -1, the count of pushes, and their modes. */
export const CHANGES_SEVERAL = PUSHES | POPS;
export const SWITCHES = 8;
export const HAS_TRAILING = 16;
export const HAS_LAZY_HEAD = 32;
/** Has a value or groups, which the host works out. */
export const HAS_EXTRAS = 64;
export const VARIES = 128;
/** Only in an ending: that of an edge, in a grammar that pushes. */
export const EMPTIES_STACK = 256;
/** Its rule has `warn`, or it is unmatched text. */
export const WARNS = 512;
/** Its rule has `until`. */
export const RUNS_ON = 1024;
export const CLOSER_IGNORES_CASE = 2048;
/** Its type is the `newline` of `indentation`, or among its `comments`. */
export const ENDS_LINE = 4096;
export const IS_COMMENT = 8192;
/** Its secret is the group `secretValue`. */
export const SECRET_IS_VALUE = 16384;
/** Its rule has `more`. */
export const IS_PIECE = 0x8000;
export const LOOKS_AHEAD = 0x10000;
/** Above the flags is 0, or 1 more than the mode that a push remembers in place of the current one. */
export const RETURN_MODE_SHIFT = 17;

/** The record of `indentation`: five kinds, the width of a tab, and two facts about the grammar's kinds. */
export const INDENT_KIND = 0;
export const DEDENT_KIND = INDENT_KIND + 4;
export const BLANK_KIND = DEDENT_KIND + 4;
export const LAST_NEWLINE_KIND = BLANK_KIND + 4;
export const INCONSISTENT_KIND = LAST_NEWLINE_KIND + 4;
export const TAB_WIDTH = INCONSISTENT_KIND + 4;
/** 1 if a skipped token can end a line or be a comment, or one of the five is skipped. */
export const SEES_SKIPPED = TAB_WIDTH + 4;
/** Sixteen bytes. If kind k ends a line or the text, bit (k >> 4) % 8 of byte k % 16 is set. */
export const LINE_END_SIEVE = SEES_SKIPPED + 4;

// There is one field record for each name of a group or in `fields`. The kernel chains a log record's spans on it.
/** As JSON, with its colon. */
export const FIELD_NAME = 0;
export const FIELD_NAME_BYTES = FIELD_NAME + 4;
export const FIELD_FIRST_SPAN = FIELD_NAME_BYTES + 4;
export const FIELD_LAST_SPAN = FIELD_FIRST_SPAN + 4;
/** The name as it is, to compare with the key of a pair. */
export const FIELD_KEY = FIELD_LAST_SPAN + 4;
export const FIELD_KEY_BYTES = FIELD_KEY + 4;
export const FIELD_TYPE = FIELD_KEY_BYTES + 4;
export const FIELD_FLAGS = FIELD_TYPE + 4;
/** 0, or 1 more than the index in TIME_FORMATS. */
export const FIELD_TIME_FORMAT = FIELD_FLAGS + 4;
/** For the key of a pair, the field record of its value; otherwise 0. */
export const FIELD_VALUE_FIELD = FIELD_TIME_FORMAT + 4;
/** The record of its member in `data`: that of the first field with its name, or with the name in its `as`. grok nests
 * members, which then have records of their own: [a][b] is the member b of the member a. */
export const FIELD_MEMBER = FIELD_VALUE_FIELD + 4;
/** Of such members; or 0. */
export const FIELD_PARENT = FIELD_MEMBER + 4;
export const FIELD_FIRST_CHILD = FIELD_PARENT + 4;
export const FIELD_NEXT_SIBLING = FIELD_FIRST_CHILD + 4;
/** Of a member: the field that has given its first span, and so its type. The kernel writes it. */
export const FIELD_SOURCE = FIELD_NEXT_SIBLING + 4;
/** The number of its member, modulo 64. */
export const FIELD_BIT = FIELD_SOURCE + 4;
/** The first field with its name. A list has one for each of its grammars. */
export const FIELD_TWIN = FIELD_BIT + 4;
/** The fields of its own grammar, and a bit for each length of their names, modulo 32, which rules out most keys of pairs. */
export const FIELD_PEERS = FIELD_TWIN + 4;
export const FIELD_PEERS_END = FIELD_PEERS + 4;
export const FIELD_PEER_LENGTHS = FIELD_PEERS_END + 4;
/** The texts of its `timezone` and its `default`, or 0. */
export const FIELD_ZONE = FIELD_PEER_LENGTHS + 4;
export const FIELD_ZONE_BYTES = FIELD_ZONE + 4;
export const FIELD_DEFAULT = FIELD_ZONE_BYTES + 4;
export const FIELD_DEFAULT_BYTES = FIELD_DEFAULT + 4;
export const FIELD_BYTES = FIELD_DEFAULT_BYTES + 4;

export const STRING_TYPE = 0;
export const INTEGER_TYPE = 1;
export const NUMBER_TYPE = 2;
export const BOOLEAN_TYPE = 3;
export const TIME_TYPE = 4;
export const DURATION_TYPE = 5;
/** FIELD_TIME_FORMAT for seconds. Those for the smaller units follow it. */
export const SECONDS_FORMAT = 4;

export const IS_LIST = 1;
export const HOLDS_EVENT = 2;
/** The key or the value of a pair. */
export const IS_IN_PAIR = 4;
export const BACKSLASH_ESCAPES = 8;
export const QUOTED_ESCAPES = 16;
export const PUNCTUATION_ESCAPES = 32;
/** The kernel sets it while it writes a member's object. */
export const IS_OPEN = 64;
/** It has `as`; another field has it there. */
export const IS_ALIAS = 128;
export const HAS_ALIASES = 256;
export const IS_CONSTANT = 512;
export const TAKES_REST = 1024;
export const WRAPS = 2048;
export const NAMES_COLUMNS = 4096;
/** Its grammar finds it anywhere in a text, and not at its place in a format. */
export const IS_LOOSE = 8192;
/** Its name is that of a priority or a status, but in its grammar it is neither. */
export const IS_NO_LEVEL = 0x4000;
/** It is left out without a warning if it is not of its type. */
export const IS_OPTIONAL = 0x8000;
/** It is a member of a JSON record, or a column that a header has named. */
export const IS_JSON_MEMBER = 0x10000;
export const IS_COLUMN = 0x20000;

// A group automaton (see automata/group-automaton.ts):
//
//   three tables by byte   the column of its move, the column of the last move before it, the first row after it
//   rows                   for each column, a move
//   moves                  the next row, then a parent thread and a mark for each thread
//   marks                  a slot's offset, whether it is cleared, and the earlier mark or 0
export const GROUP_MOVE_COLUMNS = 0;
export const GROUP_END_COLUMNS = 1024;
export const GROUP_FIRST_ROWS = 2048;
export const GROUP_HEADER_BYTES = 3072;
export const GROUP_UNSET = -1;
