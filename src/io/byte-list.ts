const NO_BYTES = Buffer.alloc(0);
/** Below this, a loop is faster than a call that copies. */
const FEW_BYTES = 32;
/** A long list grows in large steps. Its room takes no memory until it is written to, whereas each outgrown copy does. */
const LONG_BYTES = 2 * 1024 * 1024;
const LONG_STEP_BYTES = 64 * 1024 * 1024;

/** Gathers many small pieces without an object for each. */
export class ByteList {
  length = 0;
  private buffer: Buffer;

  constructor(expectedBytes = 0) {
    this.buffer = expectedBytes > 0 ? Buffer.allocUnsafe(expectedBytes) : NO_BYTES;
  }

  /** Good until the next change. */
  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  get last(): number | undefined {
    return this.length > 0 ? this.buffer[this.length - 1] : undefined;
  }

  push(byte: number, count = 1): void {
    this.reserve(count);
    for (let left = count; left > 0; left--) this.buffer[this.length++] = byte;
  }

  append(bytes: Uint8Array, start = 0, end = bytes.length): void {
    this.reserve(end - start);
    if (end - start > FEW_BYTES) this.buffer.set(bytes.subarray(start, end), this.length);
    else for (let at = start; at < end; at++) this.buffer[this.length + at - start] = bytes[at];
    this.length += end - start;
  }

  write(text: string): void {
    if (this.length + 3 * text.length > this.buffer.length) this.reserve(Buffer.byteLength(text));
    this.length += this.buffer.write(text, this.length);
  }

  /** Gives the bytes away, and starts anew. */
  take(): Buffer {
    const { bytes } = this;
    this.buffer = NO_BYTES;
    this.length = 0;
    return bytes;
  }

  private reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(Math.max(2 * needed, needed > LONG_BYTES ? LONG_STEP_BYTES : 0));
    if (this.length > 0) larger.set(this.bytes);
    this.buffer = larger;
  }
}
