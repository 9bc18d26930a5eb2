// A record's own time, severity and message, whatever its grammar. The first of these that has one gives it:
//
//     a member of a JSON record  →  of the JSON that its text spells  →  the line's header  →  a runtime's wrapping
import { FIELD_TIME_FORMAT } from '../../src/compiler/tables/layout';
import {
  LEVEL_SCALE,
  LEVEL_WORD_BYTES,
  NUMBER_VALUE,
  OTLP_SCALE,
  PRIORITY_SCALE,
  TEXT_VALUE,
} from '../../src/runtime/decision-protocol';
import { ALL_WERE_WRAPPED, WAS_WRAPPED } from '../../src/runtime/record-protocol';
import { LOWER_CASE, ZERO } from '../bytes';
import { readTime, setTime } from '../data/time';
import { messageOf } from '../events/message';
import { byteAt } from '../memory';
import { NOT_FOUND } from '../records/members';
import { isOn } from '../records/settings';
import { pointAtText, startOf } from '../records/shown-text';
import { decimal } from './decimals';
import { IN_DOUBT, IN_HEADER, IN_MESSAGE, isSetOff, placeOf } from './places';
import { base, program, Sources, SUBJECT_BYTES, Subject, subjectAt } from './program';
import {
  fieldOf,
  lookAtText,
  mayHaveOwn,
  record,
  setValue,
  spanOf,
  takeMember,
  takeOwnMember,
  takeSpan,
  takeText,
  textObject,
  valueEnd,
  valueKind,
  valueStart,
} from './values';

/** So many times or levels of a text are looked at, which keeps the search linear. */
const MOST_CANDIDATES = 8;

/** A count since 1970 has ten digits for the seconds from 2001 on, and then 0, 3, 6 or 9. Any other may be a duration. */
const SECOND_DIGITS = 10;
export const NANO_DIGITS = 9;
const LARGEST_FIRST_DIGIT = 4;

const TRACE = 1;
const DEBUG = 2;
const INFO = 3;
const WARN = 4;
const ERROR = 5;
const FATAL = 6;

const scratch = i32(memory.data(32, 16));
/** Of the severity that has been found. */
export let rank = 0;
let wantsTime = false;
let hasDoubtfulField = false;

/** Leaves it where `readTime` does. */
export function findTime(): bool {
  wantsTime = true;
  return find(changetype<Sources>(base + program().time));
}

export function findSeverity(): bool {
  wantsTime = false;
  return find(changetype<Sources>(base + program().level));
}

export function takeSeverity(): bool {
  if (!findSeverity()) return false;
  const word = base + program().levelWords + LEVEL_WORD_BYTES * (rank - 1);
  return setValue(TEXT_VALUE, word, word + byteAt(word + LEVEL_WORD_BYTES - 2));
}

export function takeMessage(): bool {
  const sources = changetype<Sources>(base + program().message);
  for (let at = sources.members; at < sources.fields && textObject() !== NOT_FOUND; at += SUBJECT_BYTES)
    if (takeMember(subjectAt(at), textObject()) && valueKind === TEXT_VALUE) return true;
  const span = messageOf(record());
  return span === 0 ? takeText() : takeSpan(span, 0);
}

function find(sources: Sources): bool {
  const isWrapped = isOn(ALL_WERE_WRAPPED) || (record().flags & WAS_WRAPPED) !== 0;
  if (!isWrapped && findInOwn(sources.members, sources.fields)) return true;
  for (let at = sources.members; at < sources.fields && textObject() !== NOT_FOUND; at += SUBJECT_BYTES)
    if (takeMember(subjectAt(at), textObject()) && readMember(subjectAt(at))) return true;
  return (
    findInFields(sources, IN_HEADER) ||
    (isWrapped && findInOwn(sources.members, sources.fields)) ||
    findInOwn(sources.lastMembers, sources.end) ||
    (hasDoubtfulField && findInFields(sources, IN_DOUBT))
  );
}

function findInOwn(first: i32, end: i32): bool {
  for (let at = first; at < end; at += SUBJECT_BYTES)
    if (inline.always(mayHaveOwn(subjectAt(at))) && takeOwnMember(subjectAt(at)) && readMember(subjectAt(at)))
      return true;
  return false;
}

function findInFields(sources: Sources, wantedPlace: i32): bool {
  hasDoubtfulField = false;
  for (let at = sources.fields; at < sources.lastMembers; at += SUBJECT_BYTES) {
    const subject = subjectAt(at);
    if (subject.isLoose && textObject() !== NOT_FOUND) continue;
    for (let index = 0; index < (subject.isLoose ? MOST_CANDIDATES : 1); index++) {
      const span = spanOf(subject, index);
      if (span === 0) break;
      const text = record().textStart;
      let place = subject.isLoose ? placeOf(text, startOf(span), sources, index === 0) : IN_HEADER;
      if (place === IN_MESSAGE && index === 0 && !wantsTime && isSetOff(text, startOf(span))) place = IN_DOUBT;
      if (place === IN_DOUBT) hasDoubtfulField = true;
      if (place === wantedPlace && readField(subject, span)) return true;
    }
  }
  return false;
}

function readField(subject: Subject, span: i32): bool {
  takeSpan(span, 0);
  if (!wantsTime) return readSeverity(subject.scale);
  const format = fieldOf(subject) === 0 ? 0 : load<i32>(fieldOf(subject), FIELD_TIME_FORMAT);
  // Where it stands, so that a zone after it counts.
  return (format === 0 && readCount()) || readTime(valueStart, valueEnd, format) === 0;
}

function readMember(subject: Subject): bool {
  if (valueKind !== TEXT_VALUE && valueKind !== NUMBER_VALUE) return false;
  if (!wantsTime) return readSeverity(subject.scale);
  if (readCount()) return true;
  pointAtText(valueStart, valueEnd, 0);
  const isTime = valueKind === TEXT_VALUE && valueStart < valueEnd && readTime(valueStart, valueEnd, 0) === 0;
  lookAtText();
  return isTime;
}

function readCount(): bool {
  if (!decimal.read(valueStart, valueEnd) || decimal.sign <= 0 || decimal.digit(0) > LARGEST_FIRST_DIGIT) return false;
  const unitDigits = decimal.magnitude - SECOND_DIGITS;
  if (unitDigits < 0 || unitDigits > NANO_DIGITS || unitDigits % 3 !== 0) return false;
  const count = min(max(unitDigits, decimal.digitCount - SECOND_DIGITS), NANO_DIGITS);
  for (let index = 0; index < count; index++) store<u8>(scratch + index, ZERO + decimal.digit(SECOND_DIGITS + index));
  setTime(decimal.digits(0, SECOND_DIGITS), scratch, count);
  return true;
}

function readSeverity(scale: i32): bool {
  const isNumber = decimal.read(valueStart, valueEnd);
  if (isNumber && (decimal.sign < 0 || decimal.magnitude > 3)) return false;
  if (isNumber) rank = rankOfNumber(i32(decimal.digits(0, decimal.magnitude)), scale);
  else rank = scale === LEVEL_SCALE ? rankOfWord() : 0;
  return rank !== 0;
}

function rankOfNumber(number: i32, scale: i32): i32 {
  if (scale === LEVEL_SCALE && number >= 8) return number < 70 ? number / 10 : 0;
  if (scale === LEVEL_SCALE || scale === PRIORITY_SCALE) {
    const severity = number & 7;
    return severity <= 2 ? FATAL : severity === 3 ? ERROR : severity === 4 ? WARN : severity === 7 ? DEBUG : INFO;
  }
  if (scale === OTLP_SCALE) return number >= 1 && number <= 24 ? TRACE + (number - 1) / 4 : 0;
  return number >= 600 || number < 100 ? 0 : number >= 500 ? ERROR : number >= 400 ? WARN : INFO;
}

function rankOfWord(): i32 {
  const length = valueEnd - valueStart;
  if (length > LEVEL_WORD_BYTES - 2) return 0;
  const lowered = v128.or(v128.load(valueStart), i8x16.splat(i8(LOWER_CASE)));
  const wanted = (1 << length) - 1;
  for (let word = base + program().levelWords; word < base + program().levelWordsEnd; word += LEVEL_WORD_BYTES) {
    if (
      byteAt(word + LEVEL_WORD_BYTES - 2) === length &&
      (i8x16.bitmask(i8x16.eq(lowered, v128.load(word))) & wanted) === wanted
    )
      return byteAt(word + LEVEL_WORD_BYTES - 1);
  }
  return 0;
}
