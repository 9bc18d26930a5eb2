// What a line keeps of the parts and lines that are joined to it. There may be millions, so it keeps only their bytes.
import { isUtf8 } from 'node:buffer';
import { ByteList } from '../../io/byte-list.js';
import * as protocol from '../../runtime/record-protocol.js';
import type { TextWarning } from '../../runtime/summary.js';
import { JOINED_END, joinedRecordsIn } from '../blocks.js';
import { invalidBytesWarning } from '../faults.js';
import { CR, isLineEnd, LF } from '../framing.js';
import { membersNamed, onOneLine, withoutMembers } from '../json-text.js';
import { LoneLine } from './lines.js';
import { JOINING_CODES } from './notes.js';

export class Line extends LoneLine {
  /** The later parts of a line that the runtime has split, and the lines that are joined to this one. */
  pieces?: Pieces;
  /** The blank lines that come before it, which count if it is joined. */
  blanksBefore = 0;
  /** It has become a piece of an earlier line's record. */
  isTaken = false;

  get text(): Buffer {
    return this.pieces?.text.bytes ?? this.texts.subarray(this.textStart, this.textEnd);
  }

  get textLength(): number {
    return this.pieces?.text.length ?? this.textEnd - this.textStart;
  }
}

/** One of each code, that of the earliest line; and of damaged bytes, only the first. */
class Warnings {
  private damage?: TextWarning;
  private others: TextWarning[] = [];

  get list(): TextWarning[] {
    return this.damage ? [this.damage, ...this.others] : [...this.others];
  }

  add(warnings: TextWarning[]): void {
    for (const warning of warnings) {
      if (!JOINING_CODES.has(warning.code)) this.damage ??= warning;
      else if (!this.others.some(({ code }) => code === warning.code)) this.others.push(warning);
    }
  }

  addOf(line: Line, hasInvalidBytes = line.flags & protocol.HAS_INVALID_BYTES): void {
    if (line.note?.warnings) this.add(line.note.warnings);
    // The invalid bytes of plain lines are still there for the engine to find.
    if (line.isJson && hasInvalidBytes && !(line.flags & protocol.IS_UNREAD))
      this.damage ??= invalidBytesWarning(line.records.subarray(line.start, line.end));
  }
}

/** First the parts of a split line are added, and after that the lines of its record. */
export class Pieces {
  /** Of the first piece and all others. */
  readonly text = new ByteList();
  hasLines = false;
  hasAmbiguousText = false;
  /** The positions of the last part of the first line, and of the last piece of all. */
  lastPart: number;
  lastPiece: number;
  /** What the later parts have added to the size of their line, besides their text. */
  partsJsonLength = 0;
  private warnings = new Warnings();
  /** The same, in case the invalid bytes in the parts' texts turn out to be whole characters. */
  private warningsIfMended = new Warnings();
  private hasInvalidBytes: boolean;
  private endsWithEmptyPiece = false;
  /** What the later pieces have besides their text. Those of parts are sifted once the record's first line is known. */
  private readonly rests = new ByteList();
  private areRestsSifted = false;
  private arePartsAlike = true;
  private timelessRest?: string;

  constructor(private readonly first: Line) {
    this.text.append(first.texts, first.textStart, first.textEnd);
    this.lastPart = this.lastPiece = first.position;
    this.hasInvalidBytes = (first.flags & protocol.HAS_INVALID_BYTES) !== 0;
  }

  addPart(part: Line): void {
    const isInvalid = part.flags & protocol.HAS_INVALID_BYTES;
    this.text.append(part.texts, part.textStart, part.textEnd);
    this.endsWithEmptyPiece = part.textLength === 0;
    this.lastPart = this.lastPiece = part.position;
    this.hasAmbiguousText ||= (part.flags & protocol.HAS_AMBIGUOUS_TEXT) !== 0;
    this.hasInvalidBytes ||= isInvalid !== 0;
    this.warnings.addOf(part);
    this.warningsIfMended.addOf(part, isInvalid && Number(!isSoundAroundText(part)));
    if (!(part.flags & protocol.HAS_BLANK_TEXT)) this.first.flags &= ~protocol.HAS_BLANK_TEXT;
    if (!part.isJson) return;
    const rest = withoutText(part);
    this.partsJsonLength += jsonLength(part);
    this.arePartsAlike &&= !this.addsSomething(rest);
    this.keep(rest);
  }

  /** The runtime may have cut a CRLF, or a character, in two. */
  endParts(): void {
    if (this.endsWithEmptyPiece && this.text.last === CR) this.text.length--;
    if (!this.hasInvalidBytes || !isUtf8(this.text.bytes)) return;
    this.warnings = this.warningsIfMended;
    if (isSoundAroundText(this.first)) this.first.flags &= ~protocol.HAS_INVALID_BYTES;
  }

  addLine(line: Line): void {
    const { text } = this;
    const { pieces } = line;
    const latest = this.hasLines && this.endsWithEmptyPiece ? undefined : text.last;
    // Docker's records that are not unwrapped keep their own line ends.
    text.push(LF, line.blanksBefore + Number(latest === undefined || !isLineEnd(latest)));
    if (pieces) text.append(pieces.text.bytes);
    else text.append(line.texts, line.textStart, line.textEnd);
    this.endsWithEmptyPiece = line.textLength === 0;
    this.hasLines = true;
    this.lastPiece = pieces?.lastPart ?? line.position;
    this.hasAmbiguousText ||= (line.flags & protocol.HAS_AMBIGUOUS_TEXT) !== 0 || pieces?.hasAmbiguousText === true;
    this.warnings.addOf(line);
    if (pieces) this.warnings.add(pieces.warnings.list);
    if (!line.isJson) return;
    this.siftOwnParts();
    const isKept = this.sift(withoutText(line));
    if (pieces && (isKept || !pieces.arePartsAlike)) this.siftAll(pieces.rests.bytes);
  }

  /** Each is followed by JOINED_END. */
  joinedRecords(): Buffer {
    this.siftOwnParts();
    return this.rests.bytes;
  }

  allWarnings(): TextWarning[] {
    return warningsOf(this.first, this.warnings.list);
  }

  private siftOwnParts(): void {
    if (this.areRestsSifted) return;
    this.areRestsSifted = true;
    const rests = this.rests.take();
    if (!this.arePartsAlike) this.siftAll(rests);
  }

  private siftAll(rests: Buffer): void {
    for (const [start, end] of joinedRecordsIn(rests)) this.sift(rests.toString('utf8', start, end));
  }

  private sift(rest: string): boolean {
    const isKept = this.addsSomething(rest);
    if (isKept) this.keep(rest);
    return isKept;
  }

  /** A runtime's line that differs only in its time adds nothing. */
  private addsSomething(rest: string): boolean {
    if (!(this.first.flags & protocol.WAS_WRAPPED)) return true;
    this.timelessRest ??= timeless(withoutText(this.first));
    return timeless(rest) !== this.timelessRest;
  }

  private keep(rest: string): void {
    this.rests.write(rest);
    this.rests.push(JOINED_END);
  }
}

export function warningsOf(line: Line, later: TextWarning[] = []): TextWarning[] {
  const warnings = new Warnings();
  warnings.addOf(line);
  warnings.add(later);
  return warnings.list;
}

/** What a line and its parts take of their record's limit. In JSON the text counts twice. */
export function sizeOf(line: Line): number {
  return line.textLength + (line.isJson ? jsonLength(line) + (line.pieces?.partsJsonLength ?? 0) : 0);
}

function jsonLength({ records, start, end, flags }: Line): number {
  const json = records.toString('utf8', start, end).trimStart();
  return (flags & protocol.HAS_LINE_ENDS ? onOneLine(json) : json).length;
}

function timeless(json: string): string {
  return withoutMembers(json, membersNamed(json, 'time'));
}

function withoutText({ records, start, memberStart, memberEnd, end }: Line): string {
  const before = records.toString('utf8', start, memberStart);
  const place = { start: before.length, valueStart: before.length, end: before.length };
  return withoutMembers(before + records.toString('utf8', memberEnd, end), [place]);
}

function isSoundAroundText({ isJson, records, start, valueStart, memberEnd, end }: Line): boolean {
  return !isJson || (isUtf8(records.subarray(start, valueStart)) && isUtf8(records.subarray(memberEnd, end)));
}
