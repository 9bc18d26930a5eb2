// What a grammar finds in one place may stand in others too: a user's name again in a path, or the whole line in a
// second member. For `redact`, this finds the copies of what it has masked in a record.
import { MASKED_TOO_LONG, TOO_MANY_COPIES } from '../../runtime/record-protocol.js';
import { mapStrings } from '../json-text.js';

export interface Mask {
  type: string;
  start: number;
  end: number;
}

interface Secret {
  text: string;
  type: string;
  /** It was found in the middle of a number or a word, so a copy there counts too. */
  isEmbedded: boolean;
}

/** The secrets of one length, by their rolling hash. */
interface Sieve {
  length: number;
  /** What the first character of a window adds to its hash. */
  firstWeight: number;
  /** A bit for the top five bits of each hash, which spares most look-ups. */
  topBits: number;
  secrets: Map<number, Secret[]>;
}

/** A text is read once for each length of secret. This bounds a record's share, in characters. */
const MOST_WORK = 100_000_000;
const MULTIPLIER = 0x9e3779b1;
const CONTEXT = 12;
/** The last letter or digit of \n, %20 or a colour code does not run on into what follows. */
const ENDS_IN_ESCAPE = /(\\[a-z]|\\u[\da-f]{4}|(\\x|%)[\da-f]{2}|\[[\d;]*m)$/i;
/** Such as the "-" that stands for no user. */
const LONE_MARK = /^[^\p{L}\p{N}]?$/u;

export class Copies {
  /** Set at a limit. Nothing more is found after that. */
  fault = 0;
  private readonly sieves: Sieve[] = [];
  private readonly text: string;
  /** For each character of the text and for its end, the offset in bytes; undefined where the two are the same. */
  private readonly offsets?: Int32Array;
  /** For each name that masking has made, the names that it stands for, numbered. */
  private names?: Map<string, Map<string, number>>;
  private work = 0;

  constructor(
    clear: Buffer,
    masks: Mask[],
    /** How many characters the masks may add to the rest of the record. */
    private growthLeft: number,
  ) {
    this.text = clear.toString();
    if (this.text.length !== clear.length) this.offsets = byteOffsets(clear, this.text.length);
    for (const { type, start, end } of masks) {
      if (this.fault) break;
      const [from, to] = [this.indexAt(start), this.indexAt(end)];
      const text = this.text.slice(from, to);
      if (text.length > 2 || !LONE_MARK.test(text))
        this.add({ text, type, isEmbedded: cutsRun(this.text, from) || cutsRun(this.text, to) });
    }
  }

  /** In the record's own text, in bytes. */
  inText(): Mask[] {
    const { offsets } = this;
    const found = this.find(this.text);
    return offsets ? found.map(({ type, start, end }) => ({ type, start: offsets[start], end: offsets[end] })) : found;
  }

  /** Masks them in the strings of a stretch of JSON. */
  maskIn(json: string): string {
    return mapStrings(json, (text, isName) => {
      const found = this.find(text);
      if (found.length === 0) return text;
      let [masked, copied] = ['', 0];
      for (const { type, start, end } of merged(found)) {
        this.growthLeft -= type.length;
        if (this.growthLeft < 0) this.fault ||= MASKED_TOO_LONG;
        if (this.fault) return text;
        masked += `${text.slice(copied, start)}<${type}>`;
        copied = end;
      }
      masked += text.slice(copied);
      return isName ? this.distinct(masked, text) : masked;
    });
  }

  /** Two names must not become one, or a parser would keep only one of the members. */
  private distinct(masked: string, original: string): string {
    this.names ??= new Map();
    const numbers = this.names.get(masked) ?? new Map<string, number>();
    const number = numbers.get(original) ?? numbers.size + 1;
    this.names.set(masked, numbers.set(original, number));
    return number === 1 ? masked : `${masked}#${number}`;
  }

  private add(secret: Secret): void {
    const { length } = secret.text;
    this.spend(this.sieves.length + length);
    let sieve = this.sieves.find((known) => known.length === length);
    if (!sieve) {
      sieve = { length, firstWeight: 1, topBits: 0, secrets: new Map() };
      for (let i = 0; i < length; i++) sieve.firstWeight = Math.imul(sieve.firstWeight, MULTIPLIER);
      this.sieves.push(sieve);
    }
    const hash = hashOf(secret.text, length);
    const alike = sieve.secrets.get(hash) ?? [];
    this.spend(alike.length * length);
    const known = alike.find(({ text }) => text === secret.text);
    if (known) known.isEmbedded ||= secret.isEmbedded;
    else alike.push(secret);
    sieve.secrets.set(hash, alike);
    sieve.topBits |= 1 << (hash >>> 27);
  }

  private find(text: string): Mask[] {
    const found: Mask[] = [];
    this.spend((text.length + 1) * this.sieves.length);
    for (const { length, firstWeight, topBits, secrets } of this.sieves) {
      if (length > text.length || this.fault) continue;
      for (let start = 0, hash = hashOf(text, length); !this.fault; start++) {
        const alike = topBits & (1 << (hash >>> 27)) ? secrets.get(hash) : undefined;
        if (alike) this.confirm(alike, text, start, found);
        if (start + length === text.length) break;
        const rest = hash - Math.imul(text.charCodeAt(start), firstWeight);
        hash = Math.imul(rest + text.charCodeAt(start + length), MULTIPLIER);
      }
    }
    return this.fault ? [] : found;
  }

  /** 10.0.0.1 is not in 10.0.0.15: what cuts a number or a word is another text. */
  private confirm(alike: Secret[], text: string, start: number, found: Mask[]): void {
    for (const { text: secret, type, isEmbedded } of alike) {
      const end = start + secret.length;
      this.spend(secret.length + 4 * CONTEXT);
      if (text.startsWith(secret, start) && (isEmbedded || !(cutsRun(text, start, true) || cutsRun(text, end))))
        found.push({ type, start, end });
    }
  }

  private indexAt(offset: number): number {
    const { offsets } = this;
    if (!offsets) return offset;
    let [low, high] = [0, offsets.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (offsets[middle] < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private spend(work: number): void {
    this.work += work;
    if (this.work > MOST_WORK) this.fault ||= TOO_MANY_COPIES;
  }
}

function hashOf(text: string, length: number): number {
  let hash = 0;
  for (let at = 0; at < length; at++) hash = Math.imul(hash + text.charCodeAt(at), MULTIPLIER);
  return hash;
}

/** The text has been repaired, so each byte that is not a continuation opens a character. */
function byteOffsets(bytes: Uint8Array, characters: number): Int32Array {
  const offsets = new Int32Array(characters + 1).fill(bytes.length);
  for (let at = 0, index = 0; at < bytes.length; at++) {
    if ((bytes[at] & 0xc0) === 0x80) continue;
    offsets[index++] = at;
    if ((bytes[at] & 0xf8) === 0xf0) offsets[index++] = at;
  }
  return offsets;
}

function cutsRun(text: string, at: number, mindsEscapes = false): boolean {
  const [last, next] = [text.charAt(at - 1), text.charAt(at)];
  // Space and most punctuation, which is what usually borders on a secret.
  if (last < '0' || next < '0' || !/^(\d\d|\p{L}\p{L})$/u.test(last + next)) return false;
  return !(mindsEscapes && ENDS_IN_ESCAPE.test(text.slice(Math.max(0, at - CONTEXT), at)));
}

/** Overlapping masks become one, named after the first. */
function merged(masks: Mask[]): Mask[] {
  const result: Mask[] = [];
  for (const mask of masks.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = result.at(-1);
    if (last && mask.start < last.end) last.end = Math.max(last.end, mask.end);
    else result.push({ type: mask.type, start: mask.start, end: mask.end });
  }
  return result;
}
