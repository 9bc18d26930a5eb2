// What host and kernel tell each other about the times in log records. The kernel imports this file, so it holds only
// integer constants.
//
// A time's shape is its text with each digit made 0, such as "00/Apr/0000:00:00:00 +0000". A log has few shapes, so the
// host works out each once, as a layout that says where the digits of the year, the month and so on are.

export const MOST_SHAPE_BYTES = 64;

// The words of a layout. A place is the offset of its first digit, plus the number of digits times 256.
/** 0, or why such a time is left out, as record-protocol.ts has it. */
export const LAYOUT_FAULT = 0;
export const LAYOUT_FLAGS = LAYOUT_FAULT + 1;
export const YEAR_PLACE = LAYOUT_FLAGS + 1;
export const MONTH_PLACE = YEAR_PLACE + 1;
export const DAY_PLACE = MONTH_PLACE + 1;
export const HOUR_PLACE = DAY_PLACE + 1;
export const MINUTE_PLACE = HOUR_PLACE + 1;
export const SECOND_PLACE = MINUTE_PLACE + 1;
export const FRACTION_PLACE = SECOND_PLACE + 1;
export const OFFSET_HOURS_PLACE = FRACTION_PLACE + 1;
export const OFFSET_MINUTES_PLACE = OFFSET_HOURS_PLACE + 1;
/** From 1, for a month that is given by its name. */
export const NAMED_MONTH = OFFSET_MINUTES_PLACE + 1;
/** Seconds east of UTC, for a zone whose name says it all. */
export const NAMED_OFFSET = NAMED_MONTH + 1;
/** With ASKS_FOR_OFFSET, the host's number for the zone; 0 for a time that has none. */
export const LAYOUT_ZONE = NAMED_OFFSET + 1;
export const LAYOUT_WORDS = LAYOUT_ZONE + 1;

/** Nothing says whether the day or the month is first. */
export const MAY_SWAP_DAY = 1;
export const IS_AM = 2;
export const IS_PM = 4;
export const IS_WEST = 8;
export const ASKS_FOR_OFFSET = 16;
/** The seconds count from 1970. */
export const COUNTS_FROM_EPOCH = 32;

/** In place of an offset, the host may answer with this plus a fault. */
export const NO_OFFSET = 0x100000;
