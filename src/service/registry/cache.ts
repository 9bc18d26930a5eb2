import { LRUCache } from 'lru-cache';
import { codeOf } from '../../common/errors.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { Waiter } from '../waiter.js';

// Sources, kinds and warnings are JavaScript objects, several times the size of their text.
const HEAP_BYTES_PER_CHARACTER = 8;

function sizeOf({ image, source }: CompiledGrammar): number {
  return image.length + HEAP_BYTES_PER_CHARACTER * JSON.stringify(source).length;
}

/** The waiter for what the operator's own files call for. What it is given stays in the cache until it is released. */
export interface Pins extends Waiter {
  pin(key: string): void;
  release(): void;
}

/** Those who share one load. It is wanted while any of them is left. */
class Waiters implements Waiter {
  private all: Waiter[] = [];

  add(waiter: Waiter): void {
    this.all = [...this.all.filter((other) => !other.destroyed && other !== waiter), waiter];
  }

  get destroyed(): boolean {
    return this.all.every(({ destroyed }) => destroyed);
  }
}

/** Compiled grammars, each loaded once however many ask. The least recently used make room, but never a pinned one. */
export class GrammarCache {
  private readonly recent: LRUCache<string, CompiledGrammar>;
  private readonly pinnedKeys = new Map<string, number>();
  private readonly pinned: LRUCache<string, CompiledGrammar>;
  private readonly loading = new Map<string, { result: Promise<CompiledGrammar>; waiters: Waiters }>();

  constructor(mostBytes: number) {
    this.recent = new LRUCache({ maxSize: mostBytes, sizeCalculation: sizeOf });
    this.pinned = new LRUCache({ maxSize: Number.MAX_SAFE_INTEGER, sizeCalculation: sizeOf });
  }

  get bytes(): number {
    return this.recent.calculatedSize + this.pinned.calculatedSize;
  }

  keys(): string[] {
    return [...this.recent.keys(), ...this.pinned.keys()];
  }

  /** A pin holds for the key, also after a delete. */
  pins(): Pins {
    const keys = new Set<string>();
    return {
      destroyed: false,
      pin: (key) => {
        if (!keys.has(key)) this.countPin(key, 1);
        keys.add(key);
      },
      release: () => {
        for (const key of keys) this.countPin(key, -1);
        keys.clear();
      },
    };
  }

  isPinned(key: string): boolean {
    return this.pinnedKeys.has(key);
  }

  peek(key: string): CompiledGrammar | undefined {
    return this.placeOf(key).peek(key);
  }

  set(key: string, grammar: CompiledGrammar): void {
    this.placeOf(key).set(key, grammar);
  }

  delete(key: string): void {
    this.placeOf(key).delete(key);
    this.loading.delete(key);
  }

  async get(
    key: string,
    waiter: Waiter | Pins,
    load: (waiters: Waiter) => Promise<CompiledGrammar>,
  ): Promise<CompiledGrammar> {
    if ('pin' in waiter) waiter.pin(key);
    const known = this.placeOf(key).get(key);
    if (known) return known;
    const shared = this.loading.get(key);
    if (shared) {
      shared.waiters.add(waiter);
      return shared.result.catch((error: unknown) =>
        // It may have been dropped just before this waiter came.
        codeOf(error) === 'client-gone' && !waiter.destroyed ? this.get(key, waiter, load) : Promise.reject(error),
      );
    }
    const waiters = new Waiters();
    waiters.add(waiter);
    const loading = { result: load(waiters), waiters };
    this.loading.set(key, loading);
    try {
      const grammar = await loading.result;
      // It may have been deleted meanwhile.
      if (this.loading.get(key) === loading) this.set(key, grammar);
      return grammar;
    } finally {
      if (this.loading.get(key) === loading) this.loading.delete(key);
    }
  }

  private countPin(key: string, more: number): void {
    const count = (this.pinnedKeys.get(key) ?? 0) + more;
    const grammar = this.peek(key);
    this.placeOf(key).delete(key);
    if (count > 0) this.pinnedKeys.set(key, count);
    else this.pinnedKeys.delete(key);
    if (grammar) this.set(key, grammar);
  }

  private placeOf(key: string): LRUCache<string, CompiledGrammar> {
    return this.isPinned(key) ? this.pinned : this.recent;
  }
}
