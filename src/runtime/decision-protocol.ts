// The constants of a job's conditions, and of its rows. The kernel imports this file, so it holds only integers.

/** What a test looks at. A NAMED subject is a member, or else a field. */
export const TIMESTAMP = 0;
export const SEVERITY = 1;
export const MESSAGE = 2;
export const NAMED = 3;
/** The member that a plain line is written as. */
export const LINE_TEXT = 4;
/** With a list, these are a member, or else worked out. */
export const FORMAT = 5;
export const ROUTE = 6;
export const LEVEL = 7;

/** Which of a record's own values `data` gains. */
export const ADDS_NOTHING = 0;
export const ADDS_SEVERITY = 1;
export const ADDS_ALL = 2;
/** For a grammar such as `log`: the time and the level of a text that spells an object. */
export const ADDS_SPELLED = 3;

/** A step of a path. In a DOTTED one, each dot may be a step or a part of a name. */
export const DOTTED_STEP = 0;
export const NAME_STEP = 1;
export const INDEX_STEP = 2;

/** A name's bit in a sieve is its first byte plus this many times its length, modulo 32. */
export const SIEVE_STRIDE = 5;

/** A test holds if the value stands to one of its literals in one of these ways. */
export const LESS = 1;
export const EQUAL = 2;
export const GREATER = 4;
export const MATCHES = 8;
export const EXISTS = 16;

/** Where a test leads, if not to another. */
export const FAILS = 0;
export const HOLDS = 1;

/** Kinds of values and literals. true and false are texts. */
export const NO_VALUE = 0;
export const TEXT_VALUE = 1;
export const NUMBER_VALUE = 2;
export const NULL_VALUE = 3;
export const NESTED_VALUE = 4;
export const TIME_VALUE = 5;

/** What a number means as a level: one of pino or syslog, a syslog priority, OTLP's severityNumber, an HTTP status. */
export const LEVEL_SCALE = 0;
export const PRIORITY_SCALE = 1;
export const OTLP_SCALE = 2;
export const STATUS_SCALE = 3;

/** A level's word in lower case and zeros, then its length and its rank in the last two bytes. */
export const LEVEL_WORD_BYTES = 16;

/** A row's facts. The lowest are the rank of its severity, from 1 for trace to 6 for fatal, or 0. */
export const RANK_MASK = 7;
export const HAS_OWN_TIME = 8;
export const HAS_TIMESTAMP_MEMBER = 16;
/** Above those: how many digits of the time's fraction were written. */
export const DIGITS_SHIFT = 8;
/** Above that: the place of its format in the list, from 1. */
export const FORMAT_SHIFT = 16;
