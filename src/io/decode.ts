// The one place where bytes in some encoding become UTF-8 without a byte-order mark.
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { MaxmunchError } from '../common/errors.js';
import type { TextWarning } from '../runtime/summary.js';

const UTF8 = 'utf-8';
// UTF-32LE comes before UTF-16LE, whose mark its own begins with.
const MARKS: [encoding: string, bytes: number[]][] = [
  [UTF8, [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0x00, 0x00]],
  ['utf-32be', [0x00, 0x00, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const SAME_AS_UTF8 = /^(utf8|usascii|ascii)$/;
const NOT_CHARACTER_SETS = /^(base64|hex)$/;
const SAMPLE_BYTES = 64;
const NO_BYTES = new Uint8Array(0);

interface Transcoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** Loaded only for an encoding other than UTF-8 and UTF-16, to keep the command's start short. */
function iconv(): typeof Iconv {
  return createRequire(import.meta.url)('iconv-lite');
}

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
  if (!/^utf-16[lb]e$/.test(encoding)) return iconv().getDecoder(encoding as Iconv.Encoding, { stripBOM: false });
  // Unlike iconv, this shows a lone surrogate or an odd last byte as U+FFFD.
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

/** Decodes a text that arrives in chunks. A byte-order mark outranks the declared encoding, as it does on the web. */
export class Decoder {
  private encoding: string;
  private transcoder?: Transcoder;
  /** The first bytes, while they may yet turn out to be a mark. */
  private opening?: Uint8Array = NO_BYTES;
  /** Of the first bytes: how many, and the NULs at even and at odd places. */
  private sampled = 0;
  private readonly nuls = [0, 0];
  private hasReplacement = false;

  constructor(declared?: string) {
    this.encoding = declared === undefined ? UTF8 : checkEncoding(declared);
  }

  write(chunk: Uint8Array): Uint8Array {
    return this.decode(this.opening ? this.afterMark(this.opening, chunk, false) : chunk);
  }

  end(): Uint8Array {
    const rest = this.decode(this.opening ? this.afterMark(this.opening, NO_BYTES, true) : NO_BYTES);
    return this.transcoder ? Buffer.concat([rest, this.toUtf8(this.transcoder.end() ?? '')]) : rest;
  }

  get warnings(): TextWarning[] {
    if (this.hasReplacement) {
      const message = `Some bytes are not valid ${this.encoding}, or stand for U+FFFD; each reads as U+FFFD.`;
      return [{ code: 'invalid-encoding', message, path: '' }];
    }
    const likely = this.transcoder ? undefined : likelyUtf16(this.sampled >> 1, this.nuls);
    if (!likely) return [];
    const message = `Every other byte is NUL: this looks like UTF-16 without a byte-order mark. If so, name the encoding ${likely}.`;
    return [{ code: 'looks-like-utf16', message, path: '' }];
  }

  /** For records. Read as UTF-8 such a text would match nothing, and every secret would go through between its NULs. */
  refuseUnmarkedUtf16(): void {
    const misread = this.warnings.find(({ code }) => code === 'looks-like-utf16');
    if (misread) throw new MaxmunchError('invalid-encoding', misread.message);
  }

  private afterMark(opening: Uint8Array, chunk: Uint8Array, isLast: boolean): Uint8Array {
    const bytes = opening.length === 0 ? chunk : Buffer.concat([opening, chunk]);
    const mayHaveMark = bytes.length === 0 || bytes[0] === 0 || bytes[0] >= 0xef;
    const fitting = (mayHaveMark ? MARKS : []).filter(([, mark]) =>
      mark.every((byte, i) => (i < bytes.length ? bytes[i] === byte : !isLast)),
    );
    if (fitting.some(([, mark]) => mark.length > bytes.length)) {
      this.opening = Uint8Array.from(bytes);
      return NO_BYTES;
    }
    const [encoding, mark] = fitting[0] ?? [this.encoding, []];
    this.opening = undefined;
    this.encoding = encoding;
    if (encoding !== UTF8) this.transcoder = transcoderFor(encoding);
    return mark.length === 0 ? bytes : bytes.subarray(mark.length);
  }

  private decode(bytes: Uint8Array): Uint8Array {
    if (this.transcoder)
      return this.toUtf8(this.transcoder.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)));
    for (let i = 0; i < bytes.length && this.sampled < SAMPLE_BYTES; i++, this.sampled++)
      if (bytes[i] === 0) this.nuls[this.sampled % 2]++;
    return bytes;
  }

  private toUtf8(text: string): Uint8Array {
    this.hasReplacement ||= text.includes('\ufffd');
    return Buffer.from(text);
  }
}

function likelyUtf16(pairs: number, nuls: number[]): string | undefined {
  if (Math.max(...nuls) < Math.max(2, pairs / 2) || Math.min(...nuls) > pairs / 16) return undefined;
  return nuls[0] > nuls[1] ? 'utf-16be' : 'utf-16le';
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
