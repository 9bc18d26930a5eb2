import { fromByteString } from '../../common/utf8.js';

const LONGEST_QUOTE = 60;

/** A piece of the file, which is held as one character for each byte, made fit for a message. */
export function quote(bytes: string): string {
  const text = fromByteString(bytes.slice(0, LONGEST_QUOTE));
  return bytes.length > LONGEST_QUOTE ? `${text}…` : text;
}
