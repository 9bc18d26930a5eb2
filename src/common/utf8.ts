// Text and bytes without Node's Buffer, for the folders that must also run in a browser.
const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Up to here, a loop over ASCII is quicker than a call of the decoder. */
const SHORT_TEXT = 12;
const ARGUMENTS_AT_ONCE = 0x2000;

export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Returns how many bytes it has written. A character takes at most three for each of its UTF-16 units. */
export function writeUtf8(text: string, target: Uint8Array, start: number): number {
  return encoder.encodeInto(text, target.subarray(start)).written;
}

export function utf8Length(text: string): number {
  return /[^\0-\x7f]/.test(text) ? encoder.encode(text).length : text.length;
}

/** What is not valid reads as U+FFFD. */
export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= SHORT_TEXT) {
    let text = '';
    let at = start;
    while (at < end && bytes[at] < 0x80) text += String.fromCharCode(bytes[at++]);
    if (at === end) return text;
  }
  return decoder.decode(bytes.subarray(start, end));
}

/** The UTF-8 of a text, as a string with one character for each byte: "é" gives "\xc3\xa9". */
export function toByteString(text: string): string {
  const bytes = encodeUtf8(text);
  let result = '';
  for (let at = 0; at < bytes.length; at += ARGUMENTS_AT_ONCE)
    result += String.fromCharCode(...bytes.subarray(at, at + ARGUMENTS_AT_ONCE));
  return result;
}

export function fromByteString(bytes: string): string {
  return decodeUtf8(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
