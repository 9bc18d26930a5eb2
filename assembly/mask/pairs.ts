// Finds the value of a name, whatever stands between the two. The search then shows a rule each of these as pin=12:
//
//     pin: "12"     'pin' => 12     --pin 12     setPin("12")     <pin>12</pin>     ('pin', '12')     name:"pin" value:"12"
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  APOSTROPHE,
  CLOSE_PARENTHESIS,
  COLON,
  COMMA,
  EQUALS,
  GREATER_THAN,
  isAlphanumeric,
  isDigit,
  isLetter,
  isOneOf,
  LESS_THAN,
  LF,
  MINUS,
  OPEN_OBJECT,
  OPEN_PARENTHESIS,
  SLASH,
  SPACE,
  startsWith,
} from '../bytes';
import { byteAt } from '../memory';
import {
  behindQuote,
  endsLine,
  endsWord,
  isInName,
  isQuote,
  quoteAt,
  readValue,
  setValue,
  skipAll,
  skipBack,
  valueEnd,
  valueStart,
} from './values';

const LONGEST_WORD = 128;
const LONGEST_TAG = 256;
const SPACES = ' \t';
const WHITE_SPACE = ' \t\n';

/** For the name that ends here. values.ts has the result. */
export function readValueOf(nameEnd: i32): bool {
  let word = nameEnd;
  while (word > nameEnd - LONGEST_WORD && isInName(byteAt(word - 1))) word--;
  if (startsWith(nameEnd, '""')) return readDoubled(nameEnd + 2);
  const isQuoted = isQuote(byteAt(nameEnd));
  let at = nameEnd + i32(isQuoted);
  if (isOneOf(byteAt(at), isQuoted ? '])' : ']') && endOfSign(at + 1) !== 0) at++;

  const isFlag = byteAt(word) === MINUS;
  // In `-u :b` the colon is no sign.
  if (endOfSign(at) !== 0 && !(isFlag && startsWith(at, ' :'))) return readAfterSign(at);
  if (readValueField(at)) return true;
  if (isFlag || (byteAt(word - 1) === COLON && isOneOf(byteAt(word - 2), ' {['))) return readArgument(at);
  if (isQuoted) return byteAt(at) === GREATER_THAN ? readElement(at) : readNeighbour(word - 1, at) || readFormPart(at);
  if (byteAt(at) === COMMA && isOneOf(byteAt(word - 1), '[{')) return readSecondOfTwo(at + 1);
  if (byteAt(at) === OPEN_PARENTHESIS) return quoteAt(at + 1) !== 0 && readValue(at + 1);
  return isInTag(word) && readElement(at);
}

/** Of = == => := : or ->, with the spaces before it; or 0. */
function endOfSign(start: i32): i32 {
  const at = skipAll(start, SPACES);
  if (startsWith(at, '::')) return 0;
  if (at > start && startsWith(at, '->')) return at + 2;
  // PHP's serialize()
  if (startsWith(at, ';s:') && isDigit(byteAt(at + 3))) return skipAll(at + 3, '0123456789:');
  return isOneOf(byteAt(at), '=:') ? skipAll(at + 1, '=>') : 0;
}

function readAfterSign(sign: i32): bool {
  const signEnd = endOfSign(sign);
  let at = skipAll(signEnd, SPACES);
  if (byteAt(at) === LF) {
    at = skipAll(at, WHITE_SPACE);
    // PHP's var_dump() and pretty JSON may go on in the next line, but a prompt has no value.
    return (isQuote(byteAt(at)) || byteAt(signEnd - 1) === GREATER_THAN) && readValue(at);
  }
  let wordEnd = at;
  while (wordEnd < at + LONGEST_WORD && isInName(byteAt(wordEnd))) wordEnd++;
  // After "name= " comes a value, unless it is the next name.
  const isNextName = byteAt(wordEnd) === EQUALS && !endsWord(byteAt(skipAll(wordEnd, '=')));
  if (signEnd === sign + 1 && at > signEnd && byteAt(sign) === EQUALS && isNextName) return false;
  // password: str = "…"
  if (byteAt(signEnd - 1) === COLON && startsWith(wordEnd, ' = ') && quoteAt(wordEnd + 3) !== 0) at = wordEnd + 3;
  return readValue(at);
}

/** In a field of CSV, whose quotes are doubled. */
function readDoubled(sign: i32): bool {
  if (endOfSign(sign) === 0) return false;
  const start = skipAll(endOfSign(sign), SPACES);
  if (!startsWith(start, '""')) return readValue(start);
  let end = start + 2;
  while (byteAt(end) !== EDGE_BYTE && !(startsWith(end, '""') && isOneOf(byteAt(end + 2), ',} \n'))) end++;
  return setValue(start + 2, end, true);
}

/** Erlang's {name,<<"…">>} and .NET's [Name, …]. */
function readSecondOfTwo(start: i32): bool {
  const at = skipAll(start, ' <');
  if (!readValue(at)) return false;
  return valueStart > at || (isOneOf(byteAt(valueEnd), ']}') && !looksLikeName(valueStart, valueEnd));
}

/** The name is itself a value, and the next field is called value, Values or ParameterValue. */
function readValueField(start: i32): bool {
  const isElement = startsWith(start, '</');
  let at = isElement ? endOfTag(start) : start;
  if (at === 0 || !isOneOf(byteAt(at), ',; \t\n<')) return false;
  at = skipAll(at, ',; \t\n');
  at += i32(isQuote(byteAt(at)) || byteAt(at) === (isElement ? LESS_THAN : COLON));
  const field = at;
  while (at < field + LONGEST_WORD && isInName(byteAt(at))) at++;
  if (isElement) return (isValueName(field, at) || startsWith(field, 'string>')) && readElement(at);
  if (!isValueName(field, at)) return false;
  at += i32(isQuote(byteAt(at)));
  if (endOfSign(at) !== 0) return readAfterSign(at);
  return byteAt(at) === SPACE && byteAt(at + 1) === OPEN_OBJECT && readValue(at + 1);
}

export function isValueName(start: i32, end: i32): bool {
  return (end - start >= 5 && startsWith(end - 5, 'value')) || (end - start >= 6 && startsWith(end - 6, 'values'));
}

/** After a flag, in a command line or in a list of its arguments; or after a symbol of Ruby or Clojure. */
function readArgument(start: i32): bool {
  const at = skipAll(start + i32(byteAt(start) === COMMA), WHITE_SPACE);
  if (at === start || (byteAt(start) === LF && !isQuote(byteAt(at))) || !readValue(at)) return false;
  const isFlag = byteAt(valueStart) === MINUS && (byteAt(valueStart + 1) === MINUS || valueEnd <= valueStart + 2);
  return !isFlag && byteAt(at) !== MINUS && !(byteAt(at) === COLON && byteAt(start) === COMMA);
}

/** The next element of a list or tuple. */
function readNeighbour(opening: i32, start: i32): bool {
  const at = skipAll(start + i32(byteAt(start) === COMMA), WHITE_SPACE);
  if (at === start || !isQuote(byteAt(opening)) || !readValue(at)) return false;
  const hasQuotes = valueStart > at;
  const after = skipAll(hasQuotes ? behindQuote(valueEnd) : valueEnd, WHITE_SPACE);
  if (!hasQuotes) return byteAt(start) === COMMA && byteAt(after) === CLOSE_PARENTHESIS && isDigit(byteAt(at));
  return endOfSign(after) === 0 && areAPair(opening, valueStart, valueEnd);
}

/**
 * Whether two quoted neighbours are a name and its value. They are in ('a', 'b') and [['a', 'b'], …]. But ['id', 'password', 'email']
 * is a list of names, so elsewhere the value must look like none.
 */
export function areAPair(opening: i32, start: i32, end: i32): bool {
  const before = skipBack(opening - i32(isLetter(byteAt(opening - 1))), WHITE_SPACE) - 1;
  const after = byteAt(skipAll(behindQuote(end), WHITE_SPACE));
  const isTuple = byteAt(before) === OPEN_PARENTHESIS || byteAt(opening) === APOSTROPHE;
  if (isTuple && after === CLOSE_PARENTHESIS) return !startsWith(behindQuote(end), ') values');
  if (
    isOneOf(byteAt(before), '[{') &&
    isOneOf(after, ']}') &&
    isOneOf(byteAt(skipBack(before, WHITE_SPACE) - 1), '[{(,')
  )
    return true;
  return !looksLikeName(start, end);
}

function looksLikeName(start: i32, end: i32): bool {
  for (let at = start; at < end; at++) if (!isInName(byteAt(at)) || isDigit(byteAt(at))) return false;
  return true;
}

/** In multipart/form-data, an empty line follows the name. */
function readFormPart(start: i32): bool {
  if (!startsWith(start, '\r\n\r\n')) return false;
  let end = start + 4;
  while (!endsLine(byteAt(end))) end++;
  return setValue(start + 4, end, true);
}

/** Also behind a prefix, as in <w:Password>. */
function isInTag(word: i32): bool {
  let at = word - 1;
  if (byteAt(at) === COLON) for (at--; at > word - LONGEST_WORD && isAlphanumeric(byteAt(at)); ) at--;
  return byteAt(at) === LESS_THAN;
}

/** Behind its >, or 0. */
function endOfTag(start: i32): i32 {
  for (let at = start; at < start + LONGEST_TAG && !endsLine(byteAt(at)); at++)
    if (byteAt(at) === GREATER_THAN) return at + 1;
  return 0;
}

function readElement(nameEnd: i32): bool {
  const content = endOfTag(nameEnd);
  if (content === 0 || byteAt(content - 2) === SLASH) return false;
  const isData = startsWith(content, '<![cdata[');
  const start = isData ? content + 9 : content;
  let end = start;
  while (byteAt(end) !== EDGE_BYTE && !startsWith(end, isData ? ']]>' : '<')) end++;
  return (isData || startsWith(end, '</')) && setValue(start, end, true);
}
