// What host and kernel tell each other about a block of log records. The kernel imports this file, so it holds only
// integer constants.

/** Options of the record engine. */
export const READS_JSON = 1;
export const WRITES_FIELDS = 2;
export const WRITES_TEMPLATE = 4;
/** Each record is written after a comma and a line end, rather than before a line end. */
export const WRITES_ELEMENTS = 8;
export const WRITES_TOKENS = 16;
export const MASKS = 32;
export const REDACTS = 64;
export const HASHES = 128;
export const WRITES_DATA = 256;
export const WRITES_EVENT = 512;
/** Anything at all is included, so a text that does not fit the grammar is worth a warning. */
export const WRITES_WARNINGS = 1024;
export const UNWRAPS_CRI = 2048;
export const UNWRAPS_DOCKER = 4096;
/** The input was given as lines, so one that is not Docker's JSON is a text and no error. */
export const TAKES_BARE_LINES = 8192;
/** Members that no search may see stand before each JSON record's brace, with a comma after each. */
export const READS_STAMPS = 16384;
/** Each record gets a row, with its time and severity. */
export const WRITES_ROWS = 32768;
/** Rows or conditions look at the fields, whether or not they are written. */
export const LOOKS_AT_FIELDS = 0x10000;
/** The records were unwrapped by an earlier job. */
export const ALL_WERE_WRAPPED = 0x20000;
/** Nothing asks for the tokens of the text, which is therefore not scanned. */
export const ONLY_MASKS = 0x40000;
/** The view has each text once more with its escapes undone. */
export const UNDOES_ESCAPES = 0x80000;
/** A line that is a JSON object is read as that record, which needs no text. */
export const READS_OBJECTS = 0x100000;
/** The texts have come from the kernel of a list. */
export const SERVES_LIST = 0x200000;
/** In place of being written, the records are counted by some of their values. */
export const COUNTS_GROUPS = 0x400000;
/** A record without a destination is written all the same. */
export const SHOWS_DROPPED = 0x800000;

/** The settings are a table of strings, each an offset and a length. Paths of the text follow these, then labels. */
export const LEX_OPENING_STRING = 0;
export const TARGET_STRING = 1;
export const NO_TEXT_STRING = 2;
/** Why a field is left out of `data`. Each is the number of its warning, as JSON up to the field's name. */
export const NOT_AN_INTEGER = 3;
export const NOT_A_NUMBER = 4;
export const NOT_A_BOOLEAN = 5;
export const NOT_A_TIME = 6;
export const INCOMPLETE_TIME = 7;
export const AMBIGUOUS_DATE = 8;
export const AMBIGUOUS_ZONE = 9;
export const AMBIGUOUS_HOUR = 10;
export const TOO_MANY_PAIRS = 11;
/** The path of a record's source, empty if there is none; and the names of the members that a runtime adds. */
export const SOURCE_STRING = 12;
export const STREAM_STRING = 13;
export const TIME_STRING = 14;
/** A member that each line gains, as conditions see it and as it is written; or nothing. */
export const GAINED_STRING = 15;
export const SHOWN_GAINED_STRING = 16;
export const FIRST_PATH_STRING = 17;

/** As many fields as Elasticsearch takes by default. It also bounds the search for a key that repeats. */
export const MOST_PAIRS = 1000;

/** Flags of a record. The host has something to add, such as a warning. */
export const HAS_NOTE = 1;
/** It is not read at all: its note has an error. */
export const IS_UNREAD = 2;
/** The rest of a record that is joined to an earlier one: it is masked, but has no text. */
export const IS_JOINED = 4;
export const IS_BLANK = 8;
export const HAS_TEXT = 16;
export const HAS_TARGET = 32;
export const HAS_INVALID_BYTES = 64;
export const HAS_LINE_ENDS = 128;
export const HAS_AMBIGUOUS_TEXT = 256;
export const ENDS_IN_MODE = 512;
export const HAS_MASKED_NAME = 1024;
/** `redact` has found something in its text. */
export const IS_REDACTED = 2048;
/** The text is inside an object that is masked whole. */
export const HAS_HIDDEN_TEXT = 4096;
export const IS_MASKED = 8192;
/** The host has put it together, and has seen to its size. */
export const IS_MEASURED = 16384;
/** It has a token that warns. */
export const IS_WARNED = 32768;
/** It is a valid JSON object, whatever its fault. */
export const IS_OBJECT = 0x10000;
/** It has proved too costly, and its note says so. It is only checked for being JSON. */
export const IS_GIVEN_UP = 0x20000;
/** A runtime's wrapping has been taken off. */
export const WAS_WRAPPED = 0x40000;
/** It is no JSON object, and is masked as the line that it is. */
export const IS_PLAIN_LINE = 0x80000;
/** Above a frame's flags: how many bytes before a plain line's text are members, as JSON with a comma after each. */
export const MEMBERS_SHIFT = 24;

/** Flags that no frame has. It was a line that spelled an object. */
export const IS_PROMOTED = 0x1000000;
/** A format has won the message of another. */
export const HAS_INNER_FORMAT = 0x2000000;
/** Its JSON format is that of the object which its text spells. */
export const HAS_SPELLED_FORMAT = 0x4000000;
/** Its time is before that of `newSince`; it has none. */
export const IS_EARLIER = 0x8000000;
export const IS_UNTIMED = 0x10000000;
export const HAS_ODD_COLUMNS = 0x20000000;

/** Flags of a line, besides those of its record. The runtime has split it, and more of it is to come. */
export const IS_PART = 0x200000;
export const HAS_BLANK_TEXT = 0x400000;
/** In place of the kind of a line's first token. */
export const COSTLY_START = -2;

/** Why a record cannot be written in full. 1 and 2 are the scan's own failures. */
export const TOO_LONG = 4;
export const INVALID_JSON = 5;
export const NOT_AN_OBJECT = 6;
export const TOO_MANY_SPANS = 7;
export const SPANS_TOO_LONG = 8;
export const MASKED_TOO_LONG = 9;
export const LOOKS_LIKE_UTF16 = 10;
export const NESTED_TOO_DEEP = 11;
export const TOO_MANY_VALUES = 12;
export const TOO_MANY_COPIES = 13;
/** JSON spelled out in a string, in JSON spelled out in a string, and so on. */
export const MOST_NESTED_LEVELS = 8;

/** What may be wrong with a document, besides INVALID_JSON. */
export const HAS_NO_TEXT = 1;
export const HAS_BAD_ID = 2;
export const HAS_BAD_BYTES = 3;

/** Why the writer of records has returned. */
export const BLOCK_WRITTEN = 0;
export const MUCH_WRITTEN = 1;
export const REMARKS_NEEDED = 2;

/** What a search sees of that which is escaped in a string, and is searched by itself. With the last, no JSON at all. */
export const SEES_EVERYTHING = 0;
export const SEES_NO_JSON_ESCAPES = 1;
export const SEES_NO_ESCAPES = 2;

/** Which pairs a search shows a type as name=value: none, those where its rules spell out the "=", or also any member that they can read on into. */
export const NO_PAIRS = 0;
export const NAMED_PAIRS = 1;
export const ANY_MEMBERS = 2;

/** Flags of a mask. The host sets them for each kind, in KIND_WANTED, with the label above them. */
export const IS_WANTED = 1;
export const LABEL_SHIFT = 18;
/** For `redact`: the whole match counts, and only in the record's text. */
export const BY_REDACT = 2;
/** For `maskKeys`: even null, true, false and "" are masked. */
export const TAKES_ANY_VALUE = 4;
/** Its rules spell out no escape themselves, so a match that runs through a spelled-out line end does so by mistake. */
export const STOPS_AT_BREAKS = 8;
/** Another match may start inside a short one, as where phone numbers stand side by side. */
export const MAY_OVERLAP = 0x20000;
/** A secret may go on in the next records, as a PEM block does. */
export const OPENS_CUT_SECRET = 16;
export const CLOSES_CUT_SECRET = 32;
export const ONLY_IN_CUT_SECRET = 64;
/** With those: the cut secret is only the next record, and only for this label. */
export const IS_BRIEF = 128;
/** The search sets these. It was found by the name of the member, from its start or from some way in. */
export const IS_WHOLE_VALUE = 256;
export const IS_REST_OF_VALUE = 512;
export const HAS_PASSED_CHECK = 1024;
/** It only opens or closes a cut secret. */
export const MASKS_NOTHING = 2048;
/** It is a value in quotes. */
export const IS_QUOTED = 4096;
/** Its rule has `secretValue`. */
export const IS_BY_VALUE = 8192;
/** It is a member that a rule calls harmless. */
export const SPARES = 16384;
/** These are set when masks are placed. */
export const IS_IN_NAME = 0x8000;
export const ENDS_AT_BREAK = 0x10000;

/** A cut secret that is left open is looked for in this many further records after its last line. */
export const CUT_SECRET_RECORDS = 8;
/** Between blocks, the cut secrets are one number: that count, and above it 0 or 1 more than the label of a brief one. */
export const BRIEF_SHIFT = 4;
export const CUT_SECRET_COUNT = (1 << BRIEF_SHIFT) - 1;
