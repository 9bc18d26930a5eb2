// Texts in an encoding that the user names.
import { isUtf8 } from 'node:buffer';
import type Iconv from 'iconv-lite';
import { MaxmunchError } from '../common/errors.js';
import { type Transcoder, UnicodeDecoder, UTF8, unicodeTranscoder } from '../runtime/decoder.js';
import { iconv } from './iconv.js';

const SAME_AS_UTF8 = /^(utf8|usascii|ascii)$/;
const NOT_CHARACTER_SETS = /^(base64|hex)$/;

/** The name under which a declared encoding is known here; an unknown one is an error. */
export function checkEncoding(label: string): string {
  const plain = label.toLowerCase().replace(/[^a-z0-9]/g, '');
  if (SAME_AS_UTF8.test(plain)) return UTF8;
  if (/^utf16[lb]e$/.test(plain)) return `utf-16${plain.slice(-2)}`;
  if (/^[a-z0-9]+$/.test(plain) && !NOT_CHARACTER_SETS.test(plain) && iconv().encodingExists(plain)) return label;
  const message = `The encoding "${label}" is not known. Use a name such as utf-8, utf-16le, latin1, windows-1252 or shift_jis.`;
  throw new MaxmunchError('unknown-encoding', message);
}

function transcoderFor(encoding: string): Transcoder {
  if (/^utf-(16|32)[lb]e$/.test(encoding)) return unicodeTranscoder(encoding);
  const fresh = (): ReturnType<typeof Iconv.getDecoder> & { prevBytes?: number[] } =>
    iconv().getDecoder(encoding as Iconv.Encoding, { stripBOM: false });
  let decoder = fresh();
  return {
    write(bytes) {
      // iconv-lite has room for one character a byte of this chunk, and drops what the bytes that it has held back add.
      const held = decoder.prevBytes ?? [];
      if (held.length === 0) return decoder.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
      decoder = fresh();
      return decoder.write(Buffer.concat([Buffer.from(held), bytes]));
    },
    end: () => decoder.end(),
  };
}

export class Decoder extends UnicodeDecoder {
  constructor(declared?: string) {
    super(declared === undefined ? UTF8 : checkEncoding(declared), transcoderFor);
  }
}

export interface DocumentOptions {
  encoding?: string;
  /** Lets invalid UTF-8 through as U+FFFD. Old lex files have Latin-1 in their comments, and their reader refuses it elsewhere. */
  isLenient?: boolean;
}

/** Decodes a whole document, such as a grammar, in which a wrong character must not slip through. */
export function decodeDocument(bytes: Uint8Array, subject: string, options: DocumentOptions = {}): string {
  const decoder = new Decoder(options.encoding);
  const utf8 = Buffer.concat([decoder.write(bytes), decoder.end()]);
  const [warning] = decoder.warnings;
  if (warning) throw new MaxmunchError('invalid-encoding', `${subject} cannot be read. ${warning.message}`);
  const text = utf8.toString();
  if (options.isLenient || isUtf8(utf8)) return text;
  const again = Buffer.from(text);
  const offset = utf8.findIndex((byte, i) => byte !== again[i]);
  const line = utf8.toString('latin1', 0, offset).split(/\r\n|\r|\n/).length;
  const message = `${subject} is not valid UTF-8 on line ${line}. If it is in another encoding, such as Latin-1, save it as UTF-8 or name its encoding.`;
  throw new MaxmunchError('invalid-encoding', message, { line });
}
