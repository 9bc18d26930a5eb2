// Finds where a value ends, however a program has printed it. «…» is what is masked:
//
//     "«a b»"     b'«a»'     Some(W("«a b»"))     «Optional[a b]»     «{made}}Up;7}»     «a&b»&user=c     [pwd=«a b», n=1]
//
// Where two readings are possible it takes the longer, since a password may have any character.
import { EDGE_BYTE } from '../../src/compiler/automata/bytes';
import {
  APOSTROPHE,
  BACKSLASH,
  CLOSE_OBJECT,
  CLOSE_PARENTHESIS,
  COLON,
  COMMA,
  CR,
  EQUALS,
  findByte,
  GREATER_THAN,
  isAlphanumeric,
  isCapital,
  isDigit,
  isLetter,
  isOneOf,
  LESS_THAN,
  LF,
  MINUS,
  OPEN_OBJECT,
  OPEN_PARENTHESIS,
  SEMICOLON,
  SLASH,
  SPACE,
  SUBSTITUTE,
  startsWith,
  TAB,
} from '../bytes';
import { byteAt } from '../memory';
import { hexValue } from '../records/escapes';

/** Of the value that was read last. */
export let valueStart = 0;
export let valueEnd = 0;
/** Without what is wrapped round it: the 12 of Some(12). */
export let coreStart = 0;
export let coreEnd = 0;
/** It has quotes or brackets, so its end is certain. */
export let isDelimited = false;
/** How many bytes were looked at in vain since this was last taken. */
let wasted = 0;

const DEEPEST = 16;
const LONGEST_NAME = 64;
const LONGEST_PHRASE = 128;
const LONGEST_LIST = 512;

export function takeWasted(): i32 {
  const bytes = wasted;
  wasted = 0;
  return bytes;
}

export function isQuote(byte: i32): bool {
  return isOneOf(byte, '"\'`');
}

export function isInName(byte: i32): bool {
  return isAlphanumeric(byte) || isOneOf(byte, '_.-');
}

export function endsWord(byte: i32): bool {
  return byte === SPACE || byte === TAB || endsLine(byte);
}

export function endsLine(byte: i32): bool {
  return byte === LF || byte === CR || byte === EDGE_BYTE;
}

export function skipAll(start: i32, bytes: string): i32 {
  let at = start;
  while (isOneOf(byteAt(at), bytes)) at++;
  return at;
}

/** The start of those bytes that end here. */
export function skipBack(end: i32, bytes: string): i32 {
  let at = end;
  while (at > end - LONGEST_PHRASE && isOneOf(byteAt(at - 1), bytes)) at--;
  return at;
}

export function setValue(start: i32, end: i32, hasEnds: bool): bool {
  valueStart = coreStart = start;
  valueEnd = coreEnd = end;
  isDelimited = hasEnds;
  return end > start;
}

/** Returns false if there is none, or it is empty. */
export function readValue(start: i32): bool {
  if (quoteAt(start) !== 0) return readQuoted(quoteAt(start));
  if (readBlock(start) || readBraces(start)) return true;
  const end = endOfToken(start);
  if (isDelimited) return unwrap(start, end);
  return end > start && setValue(start, endOfPhrase(start, end), false);
}

/** The quote that opens a string here, perhaps behind letters as in b'…', or 0. */
export function quoteAt(start: i32): i32 {
  const byte = byteAt(start);
  if (isQuote(byte) || startsWith(start, '\xe2\x80\x9c') || startsWith(start, '\xe2\x80\x98')) return start;
  if (!isOneOf(byte, 'burfLNE$@')) return 0;
  const quote = start + 1 + i32(isOneOf(byteAt(start + 1), 'br#'));
  return isQuote(byteAt(quote)) ? quote : 0;
}

function readQuoted(quote: i32): bool {
  const start = quote + (isQuote(byteAt(quote)) ? 1 : 3);
  // In msg="Enter password:" user="ann", the quote after the colon opens nothing.
  const mayBeClosing = isOneOf(byteAt(start), ' ,;)]}\r\n');
  const end = endOfString(quote, mayBeClosing);
  const isClosed = byteAt(end) !== EDGE_BYTE && !isAlphanumeric(byteAt(end + 1)) && byteAt(end + 1) !== SLASH;
  if (mayBeClosing && !isClosed) wasted += end - start;
  return (isClosed || !mayBeClosing) && setValue(start, end, true);
}

/** The closing quote, or the edge. One that a letter follows does not close, as in 'it's', unless `takesFirst`. */
function endOfString(quote: i32, takesFirst: bool): i32 {
  const mark = byteAt(quote);
  if (!isQuote(mark)) return endOfCurly(quote);
  let at = quote + 1;
  for (; byteAt(at) !== EDGE_BYTE; at++) {
    const byte = byteAt(at);
    if (byte === BACKSLASH && byteAt(at + 1) !== EDGE_BYTE) at++;
    if (byte !== mark) continue;
    // Shells write a quote inside quotes as '\'' or '"'"'.
    if (mark === APOSTROPHE && (startsWith(at, "'\\''") || startsWith(at, "'\r\r'"))) at += 3;
    else if (startsWith(at, `'"'"'`)) at += 4;
    else if (byteAt(at + 1) === mark) at++;
    else if (takesFirst || !isAlphanumeric(byteAt(at + 1))) break;
  }
  return at;
}

/** For the end of a string's inside. One that is never closed ends at the edge. */
export function behindQuote(end: i32): i32 {
  return byteAt(end) === EDGE_BYTE ? end : end + (isQuote(byteAt(end)) ? 1 : 3);
}

/** The closing one is the next code point. */
function endOfCurly(quote: i32): i32 {
  const closing = (load<i32>(quote) & 0xffffff) + 0x10000;
  let at = quote + 3;
  while (byteAt(at) !== EDGE_BYTE && (load<i32>(at) & 0xffffff) !== closing) at++;
  return at;
}

/** YAML's | and >, whose lines are indented at least as far as the first. */
function readBlock(start: i32): bool {
  const lineEnd = skipAll(start + 1 + i32(isOneOf(byteAt(start + 1), '+-')), '\r');
  if (!isOneOf(byteAt(start), '|>') || byteAt(lineEnd) !== LF) return false;
  const first = skipAll(lineEnd + 1, ' \t');
  const margin = first - lineEnd;
  let end = first;
  for (let line = lineEnd; margin > 1 && byteAt(line) === LF && skipAll(line + 1, ' \t') - line >= margin; ) {
    for (end = line + 1; !endsLine(byteAt(end)); ) end++;
    line = skipAll(end, '\r');
  }
  return setValue(first, end, true);
}

/** ODBC's {…}, in which only }} is special. */
function readBraces(start: i32): bool {
  if (byteAt(start) !== OPEN_OBJECT || byteAt(start - 1) !== EQUALS) return false;
  let isDoubled = false;
  let at = start + 1;
  for (; !endsLine(byteAt(at)) && at < start + LONGEST_LIST; at++) {
    if (byteAt(at) !== CLOSE_OBJECT) continue;
    if (byteAt(at + 1) !== CLOSE_OBJECT) break;
    isDoubled = true;
    at++;
  }
  const isWhole = byteAt(at) === CLOSE_OBJECT && (isDoubled || byteAt(at + 1) === SEMICOLON);
  return isWhole && setValue(start, max(at + 1, isDoubled ? endOfToken(at + 1) : 0), true);
}

/** It runs to the next space, and on through brackets. Punctuation ends it where nothing follows, or another name does. */
function endOfToken(start: i32): i32 {
  let hasBrackets = false;
  let triesBrackets = true;
  let at = start;
  while (true) {
    const byte = byteAt(at);
    const opens = (isOneOf(byte, '([{') && !(at > start && opensIdentity(at))) || (byte === LESS_THAN && at === start);
    const closed = opens && triesBrackets ? endOfBrackets(at, at === start && isOneOf(byte, '[{')) : 0;
    triesBrackets = triesBrackets && (!opens || closed !== 0);
    hasBrackets = hasBrackets || closed !== 0;
    if (closed !== 0) at = closed;
    else if (byte === SPACE && hasContentsAfter(start, at)) {
      hasBrackets = true;
      const end = isQuote(byteAt(++at)) ? endOfString(at, false) : 0;
      if (end !== 0) at = end + i32(byteAt(end) !== EDGE_BYTE);
    } else if (endsWord(byte)) break;
    else if (!isOneOf(byte, '&;|,"\')]}')) at++;
    else {
      const next = skipAll(at, '&;|,"\')]}');
      if (endsWord(byteAt(next)) || opensItem(at, next, byteAt(start - 1) === COLON ? COLON : EQUALS)) break;
      at = next;
    }
  }
  isDelimited = hasBrackets;
  return at;
}

/** Android prints an object as Token{a64f992 …}, and what follows that number is no part of it. */
function opensIdentity(at: i32): bool {
  return (
    byteAt(at) === OPEN_OBJECT && hexValue(at + 1, 6) >= 0 && byteAt(skipAll(at + 7, '0123456789abcdef')) === SPACE
  );
}

/** After the punctuation between these two addresses. `sign` is that of the value's own name. */
function opensItem(start: i32, end: i32, sign: i32): bool {
  for (let at = start; at < end; at++) if (byteAt(at) === COMMA && isOneOf(byteAt(at + 1), '"\'\\')) return true;
  // ODBC's names may have spaces.
  const others = byteAt(end - 1) === SEMICOLON ? ' ' : '[]';
  let at = end;
  while (at < end + LONGEST_NAME && (isInName(byteAt(at)) || byteAt(at) === SUBSTITUTE || isOneOf(byteAt(at), others)))
    at++;
  const isName = byteAt(at) === EQUALS || (byteAt(at) === sign && byteAt(end - 1) === COMMA);
  return isName && at > end && (isAfterFirstWord(end, at) || others.length > 1);
}

/** `User Id=` is a name, but in `;tail user=` the password may have a tail. */
function isAfterFirstWord(start: i32, end: i32): bool {
  for (let at = start; at < end; at++) if (byteAt(at) === SPACE && !isCapital(byteAt(start))) return false;
  return true;
}

/** Whether what lies before this space is only a type: Secret {…}, Just "…", string(6) "…", (string) (len=6) "…". */
function hasContentsAfter(start: i32, space: i32): bool {
  const next = byteAt(space + 1);
  if (space === start || space > start + LONGEST_NAME || !(isQuote(next) || isOneOf(next, '([{'))) return false;
  if (byteAt(space - 1) === CLOSE_PARENTHESIS) return isDigit(byteAt(space - 2)) || byteAt(start) === OPEN_PARENTHESIS;
  if (next !== OPEN_OBJECT) return space === start + 4 && (startsWith(start, 'just') || startsWith(start, 'some'));
  for (let at = start; at < space; at++) if (isDigit(byteAt(at))) return false;
  return isCapital(byteAt(start)) || !isAlphanumeric(byteAt(start));
}

/** Behind the bracket that closes this one. If none does it is 0, or with `mustClose` the edge. */
function endOfBrackets(start: i32, mustClose: bool): i32 {
  const isAngle = byteAt(start) === LESS_THAN;
  const mayHaveLines = mustClose || endsLine(byteAt(start + 1));
  let mayHaveStrings = true;
  let depth = 0;
  let at = start;
  for (; byteAt(at) !== EDGE_BYTE && (mustClose || depth <= DEEPEST) && (mayHaveLines || byteAt(at) !== LF); at++) {
    const byte = byteAt(at);
    if (isAngle ? byte === LESS_THAN : isOneOf(byte, '([{')) depth++;
    else if (isAngle ? byte === GREATER_THAN : isOneOf(byte, ')]}')) {
      if (--depth === 0) return at + 1;
    } else if (mayHaveStrings && isQuote(byte) && isOneOf(byteAt(at - 1), '([{=:, \t\nbu')) {
      const end = endOfString(at, false);
      mayHaveStrings = byteAt(end) !== EDGE_BYTE;
      if (mayHaveStrings) at = end;
      else wasted += end - at;
    }
  }
  if (!mustClose) wasted += at - start;
  return mustClose ? at : 0;
}

/** Goes in through types and brackets. If they hold just one string, they may stay. */
function unwrap(start: i32, end: i32): bool {
  let core = start;
  for (let at = start; at < end && quoteAt(core) === 0; at++) {
    const byte = byteAt(at);
    if (isOneOf(byte, '([{') && byteAt(at + 1) !== byte + 2) core = skipAll(at + 1, ' \t\r\n');
    else if (!isInName(byte) && !isOneOf(byte, ':<>*&[]{} \t\r\n')) break;
  }
  const isString = core < end && quoteAt(core) !== 0 && readQuoted(quoteAt(core));
  if (isString && skipAll(behindQuote(valueEnd), ')]}, \t\r\n') >= end) return true;
  if (!isString) {
    coreStart = core;
    for (coreEnd = end; coreEnd > core && isOneOf(byteAt(coreEnd - 1), ')]}, \t\r\n'); ) coreEnd--;
  }
  valueStart = start;
  valueEnd = end;
  isDelimited = true;
  return true;
}

/** Where something else ends it, a value without quotes has all the words up to that, or up to the next field. */
function endOfPhrase(start: i32, tokenEnd: i32): i32 {
  if (byteAt(tokenEnd) !== SPACE || byteAt(start) === SUBSTITUTE || !isEnclosed(start)) return tokenEnd;
  if (opensIdentity(findByte(start, tokenEnd, OPEN_OBJECT))) return tokenEnd;
  let end = tokenEnd;
  while (byteAt(end) === SPACE && end < tokenEnd + LONGEST_PHRASE && !isOneOf(byteAt(end + 1), '"\'-#[')) {
    let sign = end + 1;
    while (sign < end + LONGEST_NAME && isInName(byteAt(sign))) sign++;
    const next = isOneOf(byteAt(sign), '=:') ? end + 1 : endOfToken(end + 1);
    if (next === end + 1) break;
    end = next;
  }
  return end;
}

/** Whether it is that of a field in brackets, a connection string, an argument in quotes, or an indented line of its own. */
function isEnclosed(value: i32): bool {
  const signEnd = value - i32(byteAt(value - 1) === SPACE);
  const nameEnd = skipBack(signEnd, ' =:>,]');
  let name = nameEnd;
  let hasLowerCase = false;
  for (; name > nameEnd - LONGEST_NAME && isInName(byteAt(name - 1)); name--)
    hasLowerCase = hasLowerCase || (isLetter(byteAt(name - 1)) && !isCapital(byteAt(name - 1)));
  if (isQuote(byteAt(name - 1))) return signEnd === value && (byteAt(name) === MINUS || !hasLowerCase);
  if (nameEnd === signEnd) return false;
  const margin = skipBack(name, ' \t[');
  if (byteAt(margin - 1) === LF || (byteAt(margin - 1) === EDGE_BYTE && name - margin > 1)) return signEnd < value;
  return byteAt(name - 1) === SEMICOLON || isInBrackets(name - 1);
}

/** Whether a field may start after this byte, inside a bracket that is still open. */
function isInBrackets(before: i32): bool {
  let isField = byteAt(before) !== SPACE || isOneOf(byteAt(before - 1), ',{[');
  let depth = 0;
  for (let at = before; at > before - LONGEST_LIST && byteAt(at) !== EDGE_BYTE; at--) {
    const byte = byteAt(at);
    isField = isField || byte === EQUALS || byte === COLON;
    if (isOneOf(byte, ')]}')) depth++;
    else if (isOneOf(byte, '([{') && depth-- === 0) return isField;
  }
  return false;
}
