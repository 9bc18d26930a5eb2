import { IntList } from './int-list.js';

const VACANT = -1;

/** Numbers distinct lists of integers from 0, in the order that they are first seen. */
export class ListInterner {
  private readonly pool = new IntList(256);
  private readonly bounds = new IntList();
  private readonly hashes = new IntList();
  private slots = new Int32Array(256).fill(VACANT);

  constructor() {
    this.bounds.push(0);
  }

  get size(): number {
    return this.hashes.length;
  }

  get(id: number): Int32Array {
    return this.pool.items.subarray(this.bounds.items[id], this.bounds.items[id + 1]);
  }

  intern({ items, length }: IntList): number {
    let hash = length;
    for (let i = 0; i < length; i++) {
      hash = Math.imul(hash ^ items[i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = this.slots.length - 1;
    let slot = hash & mask;
    for (; this.slots[slot] !== VACANT; slot = (slot + 1) & mask) {
      const id = this.slots[slot];
      if (this.hashes.items[id] === hash && this.holds(id, items, length)) return id;
    }
    for (let i = 0; i < length; i++) this.pool.push(items[i]);
    this.bounds.push(this.pool.length);
    const id = this.hashes.push(hash);
    this.slots[slot] = id;
    if (this.size * 2 > this.slots.length) this.rehash();
    return id;
  }

  private holds(id: number, items: Int32Array, length: number): boolean {
    const start = this.bounds.items[id];
    if (this.bounds.items[id + 1] - start !== length) return false;
    const stored = this.pool.items;
    for (let i = 0; i < length; i++) if (stored[start + i] !== items[i]) return false;
    return true;
  }

  private rehash(): void {
    this.slots = new Int32Array(this.slots.length * 4).fill(VACANT);
    const mask = this.slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = this.hashes.items[id] & mask;
      while (this.slots[slot] !== VACANT) slot = (slot + 1) & mask;
      this.slots[slot] = id;
    }
  }
}
