// The API counts bytes of UTF-8; the editor counts UTF-16 units.

export interface Span {
  from: number;
  to: number;
}

/** A lone surrogate is sent as U+FFFD, which has three bytes too. */
function bytesOf(codePoint: number): number {
  if (codePoint < 0x80) return 1;
  if (codePoint < 0x800) return 2;
  return codePoint < 0x10000 ? 3 : 4;
}

/** Walks a text forwards only, so converting all its tokens in order takes one pass. */
export class OffsetCursor {
  private index = 0;
  private offset = 0;

  constructor(private readonly text: string) {}

  spanOf({ offset, length }: { offset: number; length: number }): Span {
    return { from: this.indexOf(offset), to: this.indexOf(offset + length) };
  }

  /** The offset of the character that holds this unit. */
  offsetOf(index: number): number {
    let start = this.offset;
    while (this.index <= index && this.index < this.text.length) {
      start = this.offset;
      this.advance();
    }
    return start;
  }

  private indexOf(offset: number): number {
    while (this.offset < offset && this.index < this.text.length) this.advance();
    return this.index;
  }

  private advance(): void {
    const bytes = bytesOf(this.text.codePointAt(this.index) ?? 0);
    this.offset += bytes;
    this.index += bytes === 4 ? 2 : 1;
  }
}
