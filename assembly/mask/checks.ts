// The check digits that a rule may ask for. Spaces, hyphens and other punctuation are passed over.
import { LUHN_CHECK } from '../../src/compiler/tables/layout';
import { isDigit, isLetter } from '../bytes';
import { byteAt } from '../memory';

/** %20, as a little-endian word has it. */
const ENCODED_SPACE = 0x303225;

export function passesCheck(check: i32, start: i32, end: i32): bool {
  return check === LUHN_CHECK ? passesLuhn(start, end) : passesIban(start, end);
}

/** ISO/IEC 7812: from the right, every second digit is doubled, and the sum of all digits ends in 0. */
function passesLuhn(start: i32, end: i32): bool {
  let sum = 0;
  let digits = 0;
  for (let at = end - 1; at >= start; at--) {
    if (at - 2 >= start && (load<i32>(at - 2) & 0xffffff) === ENCODED_SPACE) at -= 2;
    if (!isDigit(byteAt(at))) continue;
    const value = (byteAt(at) - 0x30) << (digits++ & 1);
    sum += value > 9 ? value - 9 : value;
  }
  return digits > 1 && sum % 10 === 0;
}

/** ISO 13616: with its first four characters moved to the end and A to Z as 10 to 35, the number leaves 1 by 97. */
function passesIban(start: i32, end: i32): bool {
  let rest = start;
  for (let moved = 0; moved < 4 && rest < end; rest++) moved += i32(isDigit(byteAt(rest)) || isLetter(byteAt(rest)));
  return rest < end && remainderOf(remainderOf(0, rest, end), start, rest) === 1;
}

function remainderOf(earlier: i32, start: i32, end: i32): i32 {
  let remainder = earlier;
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    if (isDigit(byte)) remainder = (10 * remainder + byte - 0x30) % 97;
    else if (isLetter(byte)) remainder = (100 * remainder + (byte | 0x20) - 0x57) % 97;
  }
  return remainder;
}
