// A grammar such as `log` finds times and levels anywhere in a text. What stands before one tells whether it is the record's.
import {
  areEqual,
  BACKSLASH,
  COLON,
  DOT,
  EQUALS,
  isCapital,
  isDigit,
  isLetter,
  LETTER_A,
  MINUS,
  OPEN_ARRAY,
  QUOTE,
  SPACE,
  UNDERSCORE,
} from '../bytes';
import { byteAt } from '../memory';
import { base, Sources, SUBJECT_BYTES, subjectAt } from './program';

/** After no word, or after its own name: `INFO …`, `… level=info`. */
export const IN_HEADER = 0;
/** After single words, as a host or a thread may be. */
export const IN_DOUBT = 1;
/** In a sentence, or after another name: `certificate ends 2031-…`, `expires=2031-…`. */
export const IN_MESSAGE = 2;

const AT_SIGN = 0x40;
const BAR = 0x7c;

/** Only the first time or level of a text can be its header's without a name. */
export function placeOf(text: i32, field: i32, sources: Sources, isFirst: bool): i32 {
  const equals = field - (field > text && byteAt(field - 1) === QUOTE ? 2 : 1);
  if (equals <= text || byteAt(equals) !== EQUALS) return isFirst ? placeAmongWords(text, field) : IN_MESSAGE;
  let name = equals;
  while (name > text && isInName(byteAt(name - 1))) name--;
  return isSource(name, equals - name, sources) && !isQuoted(text, name) ? IN_HEADER : IN_MESSAGE;
}

/** As in `[ERROR]`, `- ERROR` or `| ERROR`, which may follow a logger's name of several words. */
export function isSetOff(text: i32, field: i32): bool {
  if (field - text < 2) return false;
  const mark = byteAt(field - (byteAt(field - 1) === SPACE ? 2 : 1));
  return mark === OPEN_ARRAY || mark === MINUS || mark === BAR;
}

function isInName(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte === UNDERSCORE || byte === DOT || byte === MINUS || byte === AT_SIGN;
}

function isSource(name: i32, length: i32, sources: Sources): bool {
  for (let at = sources.members; at < sources.fields; at += SUBJECT_BYTES) {
    const source = subjectAt(at);
    if (source.nameEnd - source.name === length && areEqual(name, base + source.name, length)) return true;
  }
  return false;
}

function isQuoted(text: i32, place: i32): bool {
  let isOpen = false;
  for (let at = text; at < place; at++) {
    if (byteAt(at) === BACKSLASH) at++;
    else if (byteAt(at) === QUOTE) isOpen = !isOpen;
  }
  return isOpen;
}

/** A word is letters that stand alone and are not all capitals. Two in a row are a sentence, unless the second is a name. */
function placeAmongWords(text: i32, field: i32): i32 {
  let found = IN_HEADER;
  let lastEnd = 0;
  for (let at = findSmallLetter(text, field); at < field; at = findSmallLetter(at, field)) {
    let start = at;
    while (start > text && isLetter(byteAt(start - 1))) start--;
    while (at < field && isLetter(byteAt(at))) at++;
    if (isCapital(byteAt(at - 1))) continue;
    if (start > text && byteAt(start - 1) !== SPACE && byteAt(start - 1) !== QUOTE) continue;
    if (byteAt(at) === SPACE && start === lastEnd + 1 && !isCapital(byteAt(start))) return IN_MESSAGE;
    if (byteAt(at) === SPACE || byteAt(at) === COLON) found = IN_DOUBT;
    lastEnd = at;
  }
  return found;
}

/** Most of a header is digits and signs. Gives `end` or more if there is none. */
function findSmallLetter(from: i32, end: i32): i32 {
  for (let at = from; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.lt_u(i8x16.sub(v128.load(at), i8x16.splat(i8(LETTER_A))), i8x16.splat(26)));
    if (found !== 0) return at + ctz(found);
  }
  return end;
}
