// The JSON that is made of a record, a resource or a scope, up to the limit recordBytes.
import { MaxmunchError } from '../../common/errors.js';
import { describeLimit, type Limits } from '../../common/limits.js';
import { CHUNK_BYTES } from '../../io/chunks.js';

/** Members without braces. There may be none. */
export type Json = string | Buffer[];

export class TooLarge extends MaxmunchError {}

export class RecordText {
  /** What is short stays a string. A long string of many pieces would have an object for each. */
  private latest = '';
  private readonly earlier: Buffer[] = [];
  /** Nothing has been added since an opening bracket. */
  private isFirst = true;

  constructor(
    private readonly path: string,
    private readonly limits: Limits,
    /** At first, what the record has besides. */
    private bytes = 0,
  ) {}

  add(json: string): void {
    this.latest += json;
    this.isFirst = false;
    if (this.latest.length >= CHUNK_BYTES) this.earlier.push(Buffer.from(this.takeLatest()));
  }

  /** For what ends with an opening bracket. */
  open(json: string): void {
    this.add(json);
    this.isFirst = true;
  }

  /** Begins an element, or with a name a member. */
  begin(name?: string): void {
    if (!this.isFirst) this.add(',');
    if (name === undefined) return;
    this.addString(name);
    this.add(':');
  }

  /** Escapes can make a text six times as long, so a long one is spelled a stretch at a time. */
  addString(text: string): void {
    if (text.length <= CHUNK_BYTES) {
      this.add(JSON.stringify(text));
      return;
    }
    this.add('"');
    for (let start = 0; start < text.length; ) {
      const last = start + CHUNK_BYTES;
      const end = last + ((text.codePointAt(last) ?? 0) > 0xffff ? 2 : 1);
      this.add(JSON.stringify(text.slice(start, end)).slice(1, -1));
      start = end;
    }
    this.add('"');
  }

  finish(): Json {
    const latest = this.takeLatest();
    return this.earlier.length === 0 ? latest : [...this.earlier, Buffer.from(latest)];
  }

  private takeLatest(): string {
    const { latest, path, limits } = this;
    this.latest = '';
    this.bytes += Buffer.byteLength(latest);
    if (this.bytes <= limits.recordBytes) return latest;
    throw new TooLarge('invalid-request', `${path} has more than ${describeLimit(limits, 'recordBytes')}.`);
  }
}
