// Works out the event of the record that is shown: which text it follows, and where the variables of that text are.
import { INVALID_BYTE } from '../../src/compiler/automata/bytes';
import { HAS_INVALID_BYTES, IS_MASKED } from '../../src/runtime/record-protocol';
import { COLON, CR, DOT, findByte, isLetter, LF, MINUS, QUOTE, UNDERSCORE } from '../bytes';
import { LIST_BYTES, List } from '../lists';
import { textMasks } from '../mask/apply';
import { MASK_BYTES, maskAt } from '../mask/masks';
import { byteAt } from '../memory';
import { LogRecord } from '../records/record';
import { endOf, isPlain, PLACEHOLDER_BYTES, shownEnd, shownStart, startOf } from '../records/shown-text';
import { VARIABLE_BYTES, variables } from '../records/spans';
import { putByte, putReplacement } from '../write/output';
import { BLANK, isAt } from './characters';
import { addFreeVariables } from './free-text';
import { addWordsWithDigits, hasCode, hasDigit } from './left-numbers';
import { addVariable, beginLine, done, endLine, lineEnd } from './line';
import { isFreeText } from './message';
import { shorten } from './shorten';

/** Of a stack trace that is the log's line, the exception and its cause. The frames are indented, and left out. */
const MOST_LINES = 3;

const scratch = changetype<List>(memory.data(LIST_BYTES));
/** The next variable and the next mask, and the ends of their lists. */
let variable = 0;
let variablesEnd = 0;
let mask = 0;
let masksEnd = 0;
/** Whether the line has digits after its last variable, and if so, whether a code has been passed. */
let endsInDigits = false;
let isPastCode = false;

/** Room for the event, which is good until the next call. */
export function eventRoom(): i32 {
  return scratch.reserve(PLACEHOLDER_BYTES * (shownEnd - shownStart + 2));
}

/** Writes the event as UTF-8 without escapes, and returns its end. `message` is what `messageOf` gives. */
export function buildEvent(start: i32, record: LogRecord, message: i32): i32 {
  variable = variables.start + record.firstVariable;
  variablesEnd = variables.start + record.variablesEnd;
  mask = textMasks.start;
  masksEnd = record.flags & IS_MASKED ? textMasks.end : mask;
  const from = message === 0 ? shownStart : startOf(message);
  const to = message === 0 ? shownEnd : endOf(message);
  const isFree = isFreeText(record, message);
  while (!isFree && variable < variablesEnd && startOf(variable) < from) variable += VARIABLE_BYTES;
  let end = isPlain ? putLine(start, from, to, isFree) : putLines(start, from, to, isFree);
  if (record.flags & HAS_INVALID_BYTES) end = replaceInvalidBytes(start, end);
  return inline.always(shorten(start, end));
}

function putLines(start: i32, from: i32, to: i32, isMessage: bool): i32 {
  let out = start;
  for (let at = from, lines = 0; at < to && lines < MOST_LINES; ) {
    const lineFeed = findByte(at, to, LF);
    const end = lineFeed - i32(lineFeed > at && byteAt(lineFeed - 1) === CR);
    if (end > at && (lines === 0 || !isAt(at, BLANK)))
      out = putLine(lines++ === 0 ? out : putByte(out, LF), at, end, isMessage);
    at = lineFeed + 1;
  }
  return out;
}

/** What is masked is a variable, whatever it was. */
function putLine(out: i32, from: i32, to: i32, isMessage: bool): i32 {
  inline.always(beginLine(from, to, out));
  endsInDigits =
    !isMessage && variable < variablesEnd && inline.always(hasDigit(endOf(variablesEnd - VARIABLE_BYTES), lineEnd));
  isPastCode = false;
  for (; mask < masksEnd && shownStart + maskAt(mask).newStart < lineEnd; mask += MASK_BYTES) {
    addVariablesBefore(shownStart + maskAt(mask).newStart, isMessage);
    addVariable(shownStart + maskAt(mask).newStart, shownStart + maskAt(mask).newEnd);
  }
  addVariablesBefore(lineEnd, isMessage);
  return inline.always(endLine());
}

function addVariablesBefore(end: i32, isMessage: bool): void {
  if (isMessage) {
    addFreeVariables(done, end);
    return;
  }
  for (; variable < variablesEnd && startOf(variable) < end; variable += VARIABLE_BYTES) {
    const from = startOf(variable);
    const to = endOf(variable);
    if (endsInDigits) readGapBefore(from);
    if (byteAt(from) !== QUOTE || !isMemberName(from, to)) inline.always(addVariable(from, to));
    // The rest of it is in the next line.
    if (to > lineEnd) break;
  }
  if (endsInDigits) readGapBefore(end);
}

function readGapBefore(end: i32): void {
  if (isPastCode) addWordsWithDigits(end);
  else isPastCode = hasCode(done, end);
}

/** To a grammar of JSON, "user": is a string like any other. */
function isMemberName(from: i32, to: i32): bool {
  if (to >= lineEnd || byteAt(to) !== COLON || from < done) return false;
  for (let at = from + 1; at < to - 1; at++) {
    const byte = byteAt(at);
    if (!isLetter(byte) && byte !== UNDERSCORE && byte !== MINUS && byte !== DOT) return false;
  }
  return true;
}

/** In place, from the right. Returns the new end. */
function replaceInvalidBytes(start: i32, end: i32): i32 {
  let newEnd = end;
  for (let at = start; at < end; at++) if (byteAt(at) === INVALID_BYTE) newEnd += 2;
  for (let at = end - 1, out = newEnd; out > at + 1; at--) {
    if (byteAt(at) === INVALID_BYTE) {
      out -= 3;
      const following = byteAt(out + 3);
      putByte(putReplacement(out), following);
    } else store<u8>(--out, byteAt(at));
  }
  return newEnd;
}
