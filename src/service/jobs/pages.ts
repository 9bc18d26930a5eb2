// Bytes in pages of one size. A page moves to another thread without a copy, and is used again: fresh memory costs more
// than the scan of its bytes.

const PAGE_BYTES = 256 * 1024;
const MOST_SPARE = 96;

/** Plain data. Every page but the last is full. */
export interface Pages {
  buffers: ArrayBuffer[];
  length: number;
}

/** Those of this thread. They still hold old text, so only what has been appended to one is ever read. */
const spare: ArrayBuffer[] = [];

export function noPages(): Pages {
  return { buffers: [], length: 0 };
}

export function append(pages: Pages, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    const used = pages.length % PAGE_BYTES;
    if (used === 0) pages.buffers.push(spare.pop() ?? (Buffer.allocUnsafeSlow(PAGE_BYTES).buffer as ArrayBuffer));
    const count = Math.min(bytes.length - done, PAGE_BYTES - used);
    const page = new Uint8Array(pages.buffers[pages.buffers.length - 1]);
    page.set(count === bytes.length ? bytes : bytes.subarray(done, done + count), used);
    pages.length += count;
    done += count;
  }
}

export function slicesOf({ buffers, length }: Pages, start = 0, end = length): Uint8Array[] {
  const slices: Uint8Array[] = [];
  for (let at = start; at < end; ) {
    const count = Math.min(end - at, PAGE_BYTES - (at % PAGE_BYTES));
    slices.push(new Uint8Array(buffers[Math.floor(at / PAGE_BYTES)], at % PAGE_BYTES, count));
    at += count;
  }
  return slices;
}

export function memoryOf({ length }: Pages): number {
  return Math.ceil(length / PAGE_BYTES) * PAGE_BYTES;
}

/** Empties the list. */
export function recycle(buffers: ArrayBuffer[]): void {
  for (const buffer of buffers.splice(0)) if (spare.length < MOST_SPARE) spare.push(buffer);
}

export function takeSpare(most: number): ArrayBuffer[] {
  return spare.splice(Math.max(0, spare.length - most));
}
