// A record's own time, severity and message, whatever its grammar. The first of these that has one gives it:
//
//     a member of a JSON record  →  of the JSON that its text spells  →  the line's header  →  a runtime's wrapping
import {
  FIELD_FLAGS,
  FIELD_TIME_FORMAT,
  IS_JSON_MEMBER,
  IS_LOOSE,
  IS_NO_LEVEL,
} from '../../src/compiler/tables/layout';
import {
  FORMAT,
  LEVEL,
  LEVEL_SCALE,
  LEVEL_WORD_BYTES,
  MESSAGE,
  NUMBER_VALUE,
  OTLP_SCALE,
  PRIORITY_SCALE,
  ROUTE,
  SEVERITY,
  TEXT_VALUE,
  TIME_VALUE,
} from '../../src/runtime/decision-protocol';
import { ALL_WERE_WRAPPED, IS_PROMOTED, WAS_WRAPPED } from '../../src/runtime/record-protocol';
import { isDigit, isLetter, isOneOf, LOWER_CASE, valueOfDigits, ZERO } from '../bytes';
import { decimal, skipDigits } from '../data/decimals';
import { route, routeOf } from '../data/route';
import { putTime, readTime, setTime } from '../data/time';
import { messageOf } from '../events/message';
import { formatAt, isList } from '../formats/format';
import { byteAt } from '../memory';
import { NOT_FOUND } from '../records/members';
import { isOn } from '../records/settings';
import { pointAtText, startOf } from '../records/shown-text';
import { IN_DOUBT, IN_HEADER, IN_MESSAGE, isSetOff, placeOf } from './places';
import { base, program, Sources, SUBJECT_BYTES, subjectAt } from './program';
import { hasMembers, lookAtText, looks, mayHaveOwn, ownObject, record, textFrom, textObject } from './record';
import {
  mayHaveSpan,
  setValue,
  spanField,
  spanOf,
  takeField,
  takeMember,
  takeOwnMember,
  takeString,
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
/** 32 words, each with its rank. */
const knownWords = i32(memory.data(512, 16));
const MIXER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const timeText = i32(memory.data(160));
/** Of the severity that has been found. */
export let rank = 0;
/** What its value counts in. */
let foundScale = 0;
let rankedLook: i64 = -1;
let wantsTime = false;
let hasDoubtfulField = false;

/** Leaves it where `readTime` does. */
export function findTime(): bool {
  wantsTime = true;
  return find(changetype<Sources>(base + program().time));
}

/** `data` asks for the level and then the severity, so the last answer is kept. */
export function findSeverity(): bool {
  if (rankedLook === looks) return rank !== 0;
  wantsTime = false;
  if (!find(changetype<Sources>(base + program().level))) rank = 0;
  rankedLook = looks;
  return rank !== 0;
}

/** One of the values that every format has a way to, by its kind of subject. */
export function takeAdded(kind: i32): bool {
  if (kind === FORMAT) {
    const format = formatAt(record().format);
    return record().format !== 0 && setValue(TEXT_VALUE, format.name, format.nameEnd);
  }
  if (kind === LEVEL) {
    rankedLook = -1;
    return findSeverity() && foundScale === LEVEL_SCALE;
  }
  if (kind === SEVERITY) return takeSeverity();
  if (kind === MESSAGE) return takeMessage();
  if (kind !== ROUTE) return findTime() && setValue(TIME_VALUE, timeText + 1, putTime(timeText) - 1);
  if (!takeField(subjectAt(program().path)) || !routeOf(valueStart, valueEnd)) return false;
  return setValue(TEXT_VALUE, route.start, route.end);
}

function takeSeverity(): bool {
  if (!findSeverity()) return false;
  const word = base + program().levelWords + LEVEL_WORD_BYTES * (rank - 1);
  return setValue(TEXT_VALUE, word, word + byteAt(word + LEVEL_WORD_BYTES - 2));
}

function takeMessage(): bool {
  const sources = changetype<Sources>(base + program().message);
  for (let at = sources.members; at < sources.fields && textObject() !== NOT_FOUND; at += SUBJECT_BYTES)
    if (takeMember(subjectAt(at), textObject()) && valueKind === TEXT_VALUE) return true;
  const span = messageOf(record());
  return span !== 0 && takeString(span);
}

function find(sources: Sources): bool {
  if (!hasMembers() && textObject() === NOT_FOUND)
    return findInFields(sources, IN_HEADER) || (hasDoubtfulField && findInFields(sources, IN_DOUBT));
  const isWrapped = isOn(ALL_WERE_WRAPPED) || (record().flags & WAS_WRAPPED) !== 0;
  if (
    !isWrapped ? findInOwn(sources.members, sources.fields) : record().flags & IS_PROMOTED && findIn(ownObject, sources)
  )
    return true;
  return (
    findIn(textObject(), sources) ||
    findInFields(sources, IN_HEADER) ||
    (isWrapped && findInOwn(sources.members, sources.fields)) ||
    findInOwn(sources.lastMembers, sources.end) ||
    (hasDoubtfulField && findInFields(sources, IN_DOUBT))
  );
}

function findIn(object: i32, sources: Sources): bool {
  for (let at = sources.members; at < sources.fields && object !== NOT_FOUND; at += SUBJECT_BYTES)
    if (takeMember(subjectAt(at), object) && readMember(subjectAt(at).scale, 0)) return true;
  return false;
}

function findInOwn(first: i32, end: i32): bool {
  for (let at = first; at < end && hasMembers(); at += SUBJECT_BYTES)
    if (inline.always(mayHaveOwn(subjectAt(at))) && takeOwnMember(subjectAt(at)) && readMember(subjectAt(at).scale, 0))
      return true;
  return false;
}

/** With a list, the spans of an inner format come before those of its wrapper. */
function findInFields(sources: Sources, wantedPlace: i32): bool {
  hasDoubtfulField = false;
  for (let at = sources.fields; at < sources.lastMembers; at += SUBJECT_BYTES) {
    const subject = subjectAt(at);
    if (!inline.always(mayHaveSpan(subject))) continue;
    for (let index = 0; index < MOST_CANDIDATES; index++) {
      const span = spanOf(subject, index);
      if (span === 0) break;
      const flags = spanField === 0 ? 0 : load<i32>(spanField, FIELD_FLAGS);
      if (flags & IS_NO_LEVEL && subject.scale !== LEVEL_SCALE) continue;
      if (flags & IS_LOOSE && textObject() !== NOT_FOUND) break;
      let place = flags & IS_LOOSE ? placeOf(textFrom, startOf(span), sources, index === 0) : IN_HEADER;
      if (place === IN_MESSAGE && index === 0 && !wantsTime && isSetOff(textFrom, startOf(span))) place = IN_DOUBT;
      if (place === IN_DOUBT) hasDoubtfulField = true;
      if (place === wantedPlace && readField(subject.scale, span, spanField, flags)) return true;
      if (!(flags & IS_LOOSE) && !isList()) break;
    }
  }
  return false;
}

function readField(scale: i32, span: i32, field: i32, flags: i32): bool {
  inline.always(takeString(span));
  if (flags & IS_JSON_MEMBER) return readMember(scale, field);
  if (!wantsTime) return readSeverity(scale);
  // Where it stands, so that a zone after it counts.
  return (!hasFormat(field) && readCount()) || readTime(valueStart, valueEnd, field) === 0;
}

function hasFormat(field: i32): bool {
  return field !== 0 && load<i32>(field, FIELD_TIME_FORMAT) !== 0;
}

function readMember(scale: i32, field: i32): bool {
  if (valueKind !== TEXT_VALUE && valueKind !== NUMBER_VALUE) return false;
  if (!wantsTime) return readSeverity(scale);
  if (!hasFormat(field) && readCount()) return true;
  pointAtText(valueStart, valueEnd, 0);
  const isTime = valueKind === TEXT_VALUE && valueStart < valueEnd && readTime(valueStart, valueEnd, field) === 0;
  lookAtText();
  return isTime;
}

function readCount(): bool {
  // Most times have a sign or a letter among their first characters.
  if (!isDigit(byteAt(valueStart + 4)) || !isDigit(byteAt(valueStart + 2))) return false;
  if (!decimal.read(valueStart, valueEnd) || decimal.sign <= 0 || decimal.digit(0) > LARGEST_FIRST_DIGIT) return false;
  const unitDigits = decimal.magnitude - SECOND_DIGITS;
  if (unitDigits < 0 || unitDigits > NANO_DIGITS || unitDigits % 3 !== 0) return false;
  const count = min(max(unitDigits, decimal.digitCount - SECOND_DIGITS), NANO_DIGITS);
  for (let index = 0; index < count; index++) store<u8>(scratch + index, ZERO + decimal.digit(SECOND_DIGITS + index));
  setTime(decimal.digits(0, SECOND_DIGITS), scratch, count);
  return true;
}

function readSeverity(scale: i32): bool {
  foundScale = scale;
  const length = valueEnd - valueStart;
  if (length === 3 && skipDigits(valueStart, valueEnd) === valueEnd) {
    rank = rankOfNumber(i32(valueOfDigits(valueStart, valueEnd)), scale);
    return rank !== 0;
  }
  const isNumber = !isLetter(byteAt(valueStart)) && decimal.read(valueStart, valueEnd);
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

/** A digit after it makes no difference: DEBUG2, trace5, INFO+2. */
function rankOfWord(): i32 {
  let length = valueEnd - valueStart;
  const hasNumber = length > 1 && isDigit(byteAt(valueEnd - 1)) && isLetter(byteAt(valueStart));
  if (hasNumber) length -= isOneOf(byteAt(valueEnd - 2), '+-') ? 2 : 1;
  if (length > LEVEL_WORD_BYTES - 2) return 0;
  // A log has few levels, and there are many spellings.
  const key = length <= 7 ? (load<u64>(valueStart) << (64 - 8 * length)) | u64(length) : 0;
  const slot = knownWords + 16 * i32((key * MIXER) >>> 59);
  if (length === 0 || (key !== 0 && load<u64>(slot) === key)) return length === 0 ? 0 : load<i32>(slot, 8);
  store<u64>(slot, key);
  store<i32>(slot, rankInList(length), 8);
  return load<i32>(slot, 8);
}

function rankInList(length: i32): i32 {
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
