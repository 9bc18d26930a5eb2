/** The bytes of one record. They are good only until the next chunk is given. */
export interface Frame {
  bytes: Uint8Array;
  /** It is a part of something too long to hold, and not a record by itself. */
  isFragment: boolean;
  /** More of that follows. */
  goesOn?: true;
  /** No record, but the place where an array should have been closed. */
  isCutOff?: true;
  /** The bytes are several records, with these frames as FRAME has them. Only in bulk. */
  inner?: Int32Array;
}

/** Cuts a stream of UTF-8 into records. */
export interface Framer {
  write(chunk: Uint8Array): Frame[];
  end(): Frame[];
  /** Whether the input has turned out to be a JSON array. */
  readonly isArray: boolean;
}

export const LF = 0x0a;
export const CR = 0x0d;

export function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

/** The start of a record whose end has not come yet. Beyond its capacity it is passed on in fragments, so nothing is lost. */
export class PartialFrame {
  private parts: Uint8Array[] = [];
  length = 0;
  private isFragment = false;

  constructor(private readonly capacity: number) {}

  get isEmpty(): boolean {
    return this.length === 0;
  }

  keep(bytes: Uint8Array, frames: Frame[]): void {
    if (bytes.length === 0) return;
    // A fragment ends before a character, not inside one.
    const characterStart =
      this.length >= this.capacity ? bytes.findIndex((byte, i) => (byte & 0xc0) !== 0x80 || i === 3) : -1;
    if (characterStart >= 0) {
      this.isFragment = true;
      frames.push({ ...this.finish(bytes.subarray(0, characterStart)), goesOn: true });
      this.isFragment = true;
    }
    const kept = Buffer.from(bytes.subarray(Math.max(0, characterStart)));
    this.parts.push(kept);
    this.length += kept.length;
  }

  finish(rest: Uint8Array): Frame {
    if (this.isEmpty) return { bytes: rest, isFragment: false };
    const frame = { bytes: Buffer.concat([...this.parts, rest]), isFragment: this.isFragment };
    this.parts = [];
    this.length = 0;
    this.isFragment = false;
    return frame;
  }
}

/** Lines end at LF, and unless `endsAtCr` is off also at CRLF or CR. Empty ones are frames too. */
export class LineFramer implements Framer {
  readonly isArray = false;
  private readonly partial: PartialFrame;
  private endedInCr = false;

  constructor(
    capacity: number,
    private readonly endsAtCr = true,
  ) {
    this.partial = new PartialFrame(capacity);
  }

  get heldBytes(): number {
    return this.partial.length;
  }

  write(chunk: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    if (chunk.length === 0) return frames;
    // Buffer's search is native and fast, and Uint8Array's slices are cheap.
    const searchable = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    const find = (byte: number, from: number): number => searchable.indexOf(byte, from) >>> 0;
    let start = this.endedInCr && chunk[0] === LF ? 1 : 0;
    let [lf, cr] = [find(LF, start), this.endsAtCr ? find(CR, start) : chunk.length];
    for (let end = Math.min(lf, cr); end < chunk.length; end = Math.min(lf, cr)) {
      frames.push(this.partial.finish(new Uint8Array(chunk.buffer, chunk.byteOffset + start, end - start)));
      start = end === cr && lf === cr + 1 ? end + 2 : end + 1;
      if (lf < start) lf = find(LF, start);
      if (cr < start) cr = find(CR, start);
    }
    this.endedInCr = this.endsAtCr && chunk[chunk.length - 1] === CR;
    this.partial.keep(chunk.subarray(start), frames);
    return frames;
  }

  /** Like `write`, but leaves together the whole lines after the first. `frames` is that first one, or fragments of it. */
  writeInBulk(chunk: Uint8Array): { frames: Frame[]; lines: Uint8Array } {
    const skipped = this.endedInCr && chunk[0] === LF ? 1 : 0;
    const searchable = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    let end = searchable.lastIndexOf(LF) + 1;
    if (this.endsAtCr && searchable.includes(CR, end)) end = searchable.lastIndexOf(CR) + 1;
    let start = skipped;
    while (start < end && !(this.endsAtCr ? isLineEnd(chunk[start]) : chunk[start] === LF)) start++;
    if (start >= end) return { frames: this.write(chunk), lines: chunk.subarray(0, 0) };

    start += chunk[start] === CR && chunk[start + 1] === LF ? 2 : 1;
    const frames = this.write(chunk.subarray(0, start));
    this.partial.keep(chunk.subarray(end), frames);
    this.endedInCr = this.endsAtCr && chunk[chunk.length - 1] === CR;
    return { frames, lines: chunk.subarray(start, end) };
  }

  end(): Frame[] {
    return this.partial.isEmpty ? [] : [this.partial.finish(new Uint8Array(0))];
  }
}
