// Works out where the parts of a time are, from its shape. src/runtime/time-protocol.ts says what that is.
import type { TimeFormat } from '../../compiler/grammar/grammar.js';
import { AMBIGUOUS_DATE, AMBIGUOUS_ZONE, INCOMPLETE_TIME, NOT_A_TIME } from '../../runtime/record-protocol.js';
import * as protocol from '../../runtime/time-protocol.js';
import { zoneNamed } from './zones.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MONTH = `(?<monthName>sept|${MONTHS.map((name) => `${name}|${name.slice(0, 3)}`).join('|')})\\b\\.?`;

/** A pattern that must match where the reader is. */
const next = (source: string): RegExp => new RegExp(source, 'diy');

const WEEKDAY = next('(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?,? +');
/** The first that matches counts. Of `a`, `b` and `c`, only the field's `format` can say which is which. */
const DATES = [
  '(?<year>0000)[-/.](?<month>00?)[-/.](?<day>00?)',
  `(?<year>0000)[-/ ]${MONTH}[-/ ] ?(?<day>00?)`,
  `(?<day>00?)[-/ ]${MONTH}[-/ ](?<year>0000)`,
  `(?<a>00?)[-/]${MONTH}[-/](?<c>00)`,
  `(?<day>00?) ${MONTH}`,
  `${MONTH}[-/ ] ?(?<day>00?)(st|nd|rd|th)?((,? |[-/])(?<year>0000))?`,
  '(?<a>00?)[-/.](?<b>00?)([-/.]((?<year>0000)|(?<c>00)(?!:00:00(?![:0]))))?',
  '(?<year>0000)(?<month>00)(?<day>00)',
  '(?<a>00)(?<b>00)(?<c>00)(?= )',
  '(?<month>00)(?<day>00)(?= )',
].map(next);
const BEFORE_CLOCK = next(' ?\\| ?|\\] ?\\[?|,? +(- |at |@ )?|::|[T:_,@\\t-]');
const CLOCKS = [
  '(?<hour>00?):(?<minute>00?)(:(?<second>00?)(([.,]|:(?=(000)+(?!0)))(?<fraction>0+))?)?',
  '(?<hour>00)[.-](?<minute>00)[.-](?<second>00)([.,](?<fraction>0+))?',
  '(?<hour>00)(?<minute>00)(?<second>00)([.,](?<fraction>0+))?',
].map(next);
const MERIDIEM = next(' *(?<meridiem>[ap])(m\\b|\\.m\\.)');
const OFFSETS = [
  '( *(utc|gmt))? *(?<sign>[+-])(?<offsetHours>00):?(?<offsetMinutes>00)(?!0)',
  '( ?(utc|gmt))(?<sign>[+-])(?<offsetHours>00?)(:(?<offsetMinutes>00))?(?!0)',
  '(?<sign>[+-])(?<offsetHours>0):(?<offsetMinutes>00)(?![0:])',
  ' ?(?<sign>[+-])(?<offsetHours>00)(?![\\w:.%/-])',
].map(next);
/** Go and Java add the zone's name to its offset. */
const NAME_AFTER_OFFSET = next(' [a-z]{3,5}\\b| [+-]0+|\\[[^\\]]*\\]| \\([^)]*\\)');
const ZONE_NAME = next(' *[[(]?(?<zone>[a-z][\\w/+-]*)[\\])]?');
const LATE_YEAR = next(' +(?<year>0000)(?!0)');

const PLACES = {
  year: protocol.YEAR_PLACE,
  month: protocol.MONTH_PLACE,
  day: protocol.DAY_PLACE,
  hour: protocol.HOUR_PLACE,
  minute: protocol.MINUTE_PLACE,
  second: protocol.SECOND_PLACE,
  fraction: protocol.FRACTION_PLACE,
  offsetHours: protocol.OFFSET_HOURS_PLACE,
  offsetMinutes: protocol.OFFSET_MINUTES_PLACE,
};
type Part = keyof typeof PLACES | 'a' | 'b' | 'c' | 'monthName' | 'meridiem' | 'sign' | 'zone';

const FRACTION_DIGITS: Partial<Record<TimeFormat, number>> = {
  seconds: 0,
  milliseconds: 3,
  microseconds: 6,
  nanoseconds: 9,
};
const MOST_SECOND_DIGITS = 12;

/** The field is the first `fieldLength` characters of the shape. The words after it may still hold its zone. */
export function layoutOfShape(shape: string, fieldLength: number, format?: TimeFormat): Int32Array {
  const reader = new ShapeReader(shape, fieldLength);
  const fractionDigits = format && FRACTION_DIGITS[format];
  const fault = fractionDigits === undefined ? reader.readTime(format) : reader.readCount(fractionDigits);
  return reader.layoutWith(fault);
}

class ShapeReader {
  private at = 0;
  private readonly parts: Partial<Record<Part, [start: number, end: number]>> = {};
  private readonly layout = new Int32Array(protocol.LAYOUT_WORDS);

  constructor(
    private readonly shape: string,
    private readonly fieldLength: number,
  ) {}

  layoutWith(fault: number): Int32Array {
    const { layout, parts } = this;
    layout[protocol.LAYOUT_FAULT] = fault;
    for (const [part, word] of Object.entries(PLACES)) {
      const [start, end] = parts[part as Part] ?? [0, 0];
      layout[word] = end > start ? start + 256 * (end - start) : 0;
    }
    return layout;
  }

  /** A count since 1970. In milliseconds, its last three digits are the fraction. */
  readCount(fractionDigits: number): number {
    const [, whole, fraction] = /^(0+)(\.0+)?$/.exec(this.shape.slice(0, this.fieldLength)) ?? [];
    const point = (whole?.length ?? 0) - fractionDigits;
    if (point < 1 || point > MOST_SECOND_DIGITS || (fraction && fractionDigits > 0)) return NOT_A_TIME;
    this.parts.second = [0, point];
    this.parts.fraction = [fraction ? point + 1 : point, this.fieldLength];
    this.addFlag(protocol.COUNTS_FROM_EPOCH);
    return 0;
  }

  readTime(format?: TimeFormat): number {
    const { parts, fieldLength } = this;
    this.take(WEEKDAY);
    if (!this.take(...DATES)) return this.take(CLOCKS[0]) ? INCOMPLETE_TIME : NOT_A_TIME;
    if (this.at >= fieldLength) return INCOMPLETE_TIME;
    this.take(BEFORE_CLOCK);
    if (!this.take(...CLOCKS)) return NOT_A_TIME;
    if (this.take(MERIDIEM)) this.addFlag(/a/i.test(this.textOf('meridiem')) ? protocol.IS_AM : protocol.IS_PM);

    // `date` writes the year after the zone, and some write it before.
    const takeYear = (): boolean => !parts.year && !parts.c && this.take(LATE_YEAR);
    if (this.at < fieldLength) takeYear();
    const clockEnd = this.at;
    const zoneFault = this.readZone();
    if (zoneFault !== 0) return zoneFault;
    if (this.at > clockEnd) takeYear();
    if (this.at < fieldLength) return NOT_A_TIME;

    const name = this.textOf('monthName').toLowerCase();
    if (name) this.layout[protocol.NAMED_MONTH] = MONTHS.findIndex((month) => month.startsWith(name)) + 1;
    return this.settleOrder(format);
  }

  private readZone(): number {
    const { layout, fieldLength, shape } = this;
    const start = this.at;
    if (this.take(...OFFSETS)) {
      if (this.textOf('sign') === '-') this.addFlag(protocol.IS_WEST);
      // Outside the field, "-10 degrees" is as likely as the zone of "-03 LOG".
      if (start >= fieldLength && /^ [+-]00 [a-z]/i.test(shape.slice(start))) return AMBIGUOUS_ZONE;
      if (this.at < fieldLength) this.take(NAME_AFTER_OFFSET);
      return 0;
    }
    const zone = this.take(ZONE_NAME) ? zoneNamed(this.textOf('zone')) : undefined;
    if (zone && 'offset' in zone) {
      layout[protocol.NAMED_OFFSET] = zone.offset;
      return 0;
    }
    this.addFlag(protocol.ASKS_FOR_OFFSET);
    layout[protocol.LAYOUT_ZONE] = zone?.number ?? 0;
    if (zone || this.at === start) return 0;
    this.at = start;
    return start < fieldLength ? AMBIGUOUS_ZONE : 0;
  }

  private settleOrder(format?: TimeFormat): number {
    const { parts } = this;
    const { a, b, c } = parts;
    if (!a) return 0;
    // One digit is no year.
    if (c && !format && (a[1] - a[0] > 1 || !b)) return AMBIGUOUS_DATE;
    if (c && format === 'year-first') Object.assign(parts, { year: a, month: b, day: c });
    else if (format === 'day-first' || !b) Object.assign(parts, { day: a, month: b, year: c ?? parts.year });
    else Object.assign(parts, { month: a, day: b, year: c ?? parts.year });
    if (!format || (format === 'year-first' && !c && parts.year)) this.addFlag(protocol.MAY_SWAP_DAY);
    return 0;
  }

  /** Moves past the first of these that matches here, and notes its parts. */
  private take(...patterns: RegExp[]): boolean {
    return patterns.some((pattern) => {
      pattern.lastIndex = this.at;
      const match = pattern.exec(this.shape);
      if (!match) return false;
      for (const [part, place] of Object.entries(match.indices?.groups ?? {}))
        if (place) this.parts[part as Part] = place;
      this.at = pattern.lastIndex;
      return true;
    });
  }

  private textOf(part: Part): string {
    return this.shape.slice(...(this.parts[part] ?? [0, 0]));
  }

  private addFlag(flag: number): void {
    this.layout[protocol.LAYOUT_FLAGS] |= flag;
  }
}
