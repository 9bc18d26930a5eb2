// Numbers are compared by their digits, so that an ID of 64 bits is not rounded.
import { DOT, isDigit, LETTER_E, LOWER_CASE, MINUS, PLUS, valueOfDigits, ZERO } from '../bytes';
import { byteAt } from '../memory';

const MOST_EXPONENT_DIGITS = 9;
const MOST_EXACT_DIGITS = 18;
const LARGEST_POWER = 400;

/** -0.0250e3 has the sign -1, the digits 250, and the magnitude 2: so many of them stand before the point. */
@unmanaged
export class Decimal {
  sign: i32;
  magnitude: i32;
  /** Its digits begin with one that is not 0, and may have the point among them. */
  start: i32;
  point: i32;
  end: i32;

  /** Returns false if the text spells no number. */
  read(from: i32, to: i32): bool {
    const whole = skipSign(from, to);
    const point = skipDigits(whole, to);
    const fraction = point + i32(point < to && byteAt(point) === DOT);
    const end = skipDigits(fraction, to);
    if (whole === point && fraction === end) return false;
    let exponent = 0;
    if (end < to) {
      const digits = skipSign(end + 1, to);
      if ((byteAt(end) | LOWER_CASE) !== LETTER_E || digits === to || skipDigits(digits, to) < to) return false;
      const first = skipZeros(digits, to);
      exponent = to - first > MOST_EXPONENT_DIGITS ? 1_000_000_000 : i32(valueOfDigits(first, to));
      if (byteAt(digits - 1) === MINUS) exponent = -exponent;
    }
    const first = skipZeros(whole, point);
    this.start = first < point ? first : skipZeros(fraction, end);
    this.point = first < point ? point : end;
    this.end = end;
    this.magnitude = exponent + (first < point ? point - first : fraction - this.start);
    this.sign = this.start === end ? 0 : byteAt(from) === MINUS ? -1 : 1;
    return true;
  }

  get digitCount(): i32 {
    return this.end - this.start - i32(this.point < this.end);
  }

  digit(index: i32): i32 {
    const at = this.start + index + i32(this.start + index >= this.point);
    return at < this.end ? byteAt(at) - ZERO : 0;
  }

  /** The number that some of its digits make. */
  digits(from: i32, to: i32): i64 {
    if (this.start + to <= this.point) return valueOfDigits(this.start + from, this.start + to);
    let value: i64 = 0;
    for (let index = from; index < to; index++) value = 10 * value + this.digit(index);
    return value;
  }

  /** The nearest float, for up to 15 digits and a usual magnitude. */
  toFloat(): f64 {
    const count = min(this.digitCount, MOST_EXACT_DIGITS);
    let power: f64 = 1;
    for (let left = min(abs(this.magnitude - count), LARGEST_POWER); left > 0; left--) power *= 10;
    const digits = f64(this.sign * this.digits(0, count));
    return this.magnitude < count ? digits / power : digits * power;
  }

  /** Negative, 0 or positive. */
  compare(other: Decimal): i32 {
    if (this.sign !== other.sign || this.sign === 0) return this.sign - other.sign;
    if (this.magnitude !== other.magnitude) return this.magnitude < other.magnitude ? -this.sign : this.sign;
    for (let index = 0; index < max(this.digitCount, other.digitCount); index++)
      if (this.digit(index) !== other.digit(index)) return (this.digit(index) - other.digit(index)) * this.sign;
    return 0;
  }
}

export const decimal = changetype<Decimal>(memory.data(20));
export const otherDecimal = changetype<Decimal>(memory.data(20));

export function skipSign(at: i32, to: i32): i32 {
  return at + i32(at < to && (byteAt(at) === MINUS || byteAt(at) === PLUS));
}

export function skipDigits(from: i32, to: i32): i32 {
  let at = from;
  while (at < to && isDigit(byteAt(at))) at++;
  return at;
}

export function skipZeros(from: i32, to: i32): i32 {
  let at = from;
  while (at < to && byteAt(at) === ZERO) at++;
  return at;
}
