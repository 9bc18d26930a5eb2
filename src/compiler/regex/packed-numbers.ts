// Numbers as printable ASCII, which gzips a fifth smaller than JSON. The lowest digit comes first, and each but the last is
// raised by BASE.
const ZERO = 35;
const BASE = 46;

export function packed(numbers: number[]): string {
  const digitsOf = (number: number): number[] =>
    number < BASE ? [number] : [BASE + (number % BASE), ...digitsOf(Math.floor(number / BASE))];
  return numbers
    .flatMap(digitsOf)
    .map((digit) => String.fromCharCode(ZERO + digit))
    .join('');
}

export function unpacked(text: string): number[] {
  const numbers: number[] = [];
  for (let at = 0, number = 0, weight = 1; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    number += weight * (digit % BASE);
    weight *= BASE;
    if (digit >= BASE) continue;
    numbers.push(number);
    [number, weight] = [0, 1];
  }
  return numbers;
}
