// The decide stage: tests each record against the job's conditions, and gives it its destinations.
// A condition is tests that lead to one another, so `a or b` never looks at b if a holds.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  DIGITS_SHIFT,
  EQUAL,
  EXISTS,
  FAILS,
  FORMAT,
  FORMAT_SHIFT,
  GREATER,
  HAS_OWN_TIME,
  HAS_TIMESTAMP_MEMBER,
  HOLDS,
  LESS,
  LINE_TEXT,
  MATCHES,
  MESSAGE,
  NAMED,
  NESTED_VALUE,
  NULL_VALUE,
  NUMBER_VALUE,
  TIME_VALUE,
} from '../../src/runtime/decision-protocol';
import {
  IS_BLANK,
  IS_EARLIER,
  IS_JOINED,
  IS_UNREAD,
  IS_UNTIMED,
  SHOWS_DROPPED,
  WRITES_ROWS,
} from '../../src/runtime/record-protocol';
import { DOT, valueOfDigits, ZERO } from '../bytes';
import { decimal, otherDecimal } from '../data/decimals';
import { fraction, fractionDigits, seconds } from '../data/time';
import { formatAt } from '../formats/format';
import { byteAt } from '../memory';
import { hash64 } from '../records/hash';
import { isJson, LogRecord, RECORD_BYTES, recordAt, records } from '../records/record';
import { addRow, Row } from '../records/rows';
import { isOn } from '../records/settings';
import { findSeverity, findTime, NANO_DIGITS, rank, takeAdded } from './own';
import { base, Literal, program, Subject, subjectAt, Test } from './program';
import { lookAt, lookAway, record as looked } from './record';
import { sourceEnd, sourceStart, takeField, takeOwnMember, takeText, valueEnd, valueKind, valueStart } from './values';

/** 2025-04-01T08:00:00 */
const WHOLE_TIME_BYTES = 19;

export function decideRecords(): void {
  let fingerprint: u64 = 0;
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    if (record.flags & IS_BLANK) continue;
    if (isOn(WRITES_ROWS))
      fingerprint = rotl(fingerprint, 1) ^ hash64(record.frameStart, record.end - record.frameStart);
    if (record.flags & IS_JOINED) continue;
    const isReadable = record.fault === 0 && !(record.flags & IS_UNREAD);
    if (isReadable) lookAt(record);
    const destinations = isReadable ? destinationsOf() : destinationsOfUnread();
    record.isDropped = i32(destinations === 0 && !isOn(SHOWS_DROPPED));
    if (isOn(WRITES_ROWS)) {
      const row = addRow();
      row.fingerprint = fingerprint;
      row.destinations = destinations;
      row.seconds = row.nanos = row.facts = 0;
      if (isReadable && destinations !== 0) addFacts(row, record);
      if (record.format !== 0) row.facts |= (formatAt(record.format).index + 1) << FORMAT_SHIFT;
    }
    fingerprint = 0;
    if (!isReadable) continue;
    if (program().earlier !== FAILS)
      record.flags |= holds(program().earlier) ? IS_EARLIER : findTime() ? 0 : IS_UNTIMED;
    lookAway();
  }
}

function destinationsOf(): i32 {
  if (!holds(program().where)) return 0;
  let destinations = 0;
  for (let route = program().routes, bit = 1; route < program().routesEnd; route += 4, bit <<= 1)
    if (holds(load<i32>(base + route))) destinations |= bit;
  return destinations;
}

/** No condition can judge such a record, and it must not be lost. It takes the routes without one, or else all. */
function destinationsOfUnread(): i32 {
  let open = 0;
  let bit = 1;
  for (let route = program().routes; route < program().routesEnd; route += 4, bit <<= 1)
    if (load<i32>(base + route) === HOLDS) open |= bit;
  return open !== 0 ? open : bit - 1;
}

function addFacts(row: Row, record: LogRecord): void {
  if (findSeverity()) row.facts = rank;
  if (takeOwnMember(subjectAt(program().timestampMember))) row.facts |= HAS_TIMESTAMP_MEMBER;
  if (!findTime()) return;
  const digits = min(fractionDigits, NANO_DIGITS);
  row.facts |= HAS_OWN_TIME | (digits << DIGITS_SHIFT);
  row.seconds = f64(seconds);
  row.nanos = i32(valueOfDigits(fraction, fraction + digits));
  for (let place = digits; place < NANO_DIGITS; place++) row.nanos *= 10;
  record.timeStart = sourceStart;
  record.timeEnd = sourceEnd;
}

export function holds(first: i32): bool {
  let next = first;
  while (next > HOLDS) {
    const test = changetype<Test>(base + next);
    next = take(subjectAt(test.subject)) && passes(test) ? test.ifTrue : test.ifFalse;
  }
  return next === HOLDS;
}

/** Leaves it where `setValue` does. */
export function take(subject: Subject): bool {
  const kind = subject.kind;
  if (kind < NAMED) return takeAdded(kind) || (kind === MESSAGE && takeText());
  if (kind === LINE_TEXT && !isJson(looked())) return takeText();
  return takeOwnMember(subject) || (kind >= FORMAT && takeAdded(kind)) || takeField(subject);
}

function passes(test: Test): bool {
  if (test.operator === EXISTS) return true;
  if (test.operator === MATCHES) return valueKind !== NULL_VALUE && hasMatch(base + test.operands, test.operandsEnd);
  for (let at = test.operands; at < test.operandsEnd; at += i32(offsetof<Literal>()))
    if (relationTo(changetype<Literal>(base + at)) & test.operator) return true;
  return false;
}

/** LESS, EQUAL or GREATER; or 0 if the two cannot be compared. */
function relationTo(literal: Literal): i32 {
  if (valueKind === NULL_VALUE || literal.kind === NULL_VALUE) return valueKind === literal.kind ? EQUAL : 0;
  if (valueKind === NESTED_VALUE) return 0;
  if (valueKind === NUMBER_VALUE || literal.kind === NUMBER_VALUE) {
    const areNumbers =
      decimal.read(valueStart, valueEnd) && otherDecimal.read(base + literal.text, base + literal.textEnd);
    return areNumbers ? relationOf(decimal.compare(otherDecimal)) : 0;
  }
  if (valueKind !== TIME_VALUE || literal.time === literal.timeEnd)
    return compareText(valueEnd, literal.text, literal.textEnd);
  let end = valueEnd - 1;
  while (end > valueStart + WHOLE_TIME_BYTES && (byteAt(end - 1) === ZERO || byteAt(end - 1) === DOT)) end--;
  return compareText(end, literal.time, literal.timeEnd);
}

function compareText(end: i32, other: i32, otherEnd: i32): i32 {
  const length = end - valueStart;
  const shared = min(length, otherEnd - other);
  let at = 0;
  while (at < shared && byteAt(valueStart + at) === byteAt(base + other + at)) at++;
  return relationOf(at < shared ? byteAt(valueStart + at) - byteAt(base + other + at) : length - (otherEnd - other));
}

function relationOf(difference: i32): i32 {
  return difference < 0 ? LESS : difference > 0 ? GREATER : EQUAL;
}

/** A state is the offset of its row behind the classes, so HOLDS is none. The word before a row has its exits, or 0. */
function hasMatch(classes: i32, start: i32): bool {
  let state = start;
  for (let at = valueStart; at < valueEnd; at++) {
    const next = load<i32>(classes + state + 4 * byteAt(classes + byteAt(at)));
    if (next === HOLDS) return true;
    if (next === state && load<i32>(classes + state - 4) !== 0) at = nextExit(at + 1, classes + state - 4) - 1;
    state = next;
  }
  return load<i32>(classes + state + 4 * byteAt(classes + EDGE_BYTE)) === HOLDS;
}

/** In most of a text a search stays in one state, which only four bytes and those outside ASCII can end. */
function nextExit(from: i32, exits: i32): i32 {
  let at = from;
  for (; at < valueEnd; at += 16) {
    const bytes = v128.load(at);
    let found = bytes;
    for (let exit = exits; exit < exits + 4; exit++) found = v128.or(found, i8x16.eq(bytes, v128.load8_splat(exit)));
    if (i8x16.bitmask(found) !== 0) return at + ctz(i8x16.bitmask(found));
  }
  return at;
}
