/** A growing list of 32-bit integers, outside the garbage-collected heap. */
export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity = 16) {
    this.items = new Int32Array(capacity);
  }

  push(value: number): number {
    if (this.length === this.items.length) this.grow(this.length + 1);
    this.items[this.length] = value;
    return this.length++;
  }

  pop(): number {
    return this.items[--this.length];
  }

  /** Appends copies of one value and returns the index of the first. */
  extend(count: number, value: number): number {
    const first = this.length;
    if (first + count > this.items.length) this.grow(first + count);
    this.items.fill(value, first, first + count);
    this.length += count;
    return first;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(needed: number): void {
    const items = new Int32Array(Math.max(needed, Math.ceil(this.items.length * 1.6)));
    items.set(this.items);
    this.items = items;
  }
}
