// Scans a document's passages one after the other, as the chunks of a stream.
import { kindFactsOf } from '../runtime/kind-facts.js';
import { placeIn, START } from '../runtime/position.js';
import { DEBT_BYTES } from '../runtime/protocol.js';
import { type Scan, USED_UP } from '../runtime/scan.js';
import { addExtras, type Extras } from '../runtime/tokens.js';
import type { Checkpoint, Passage } from './passages.js';

export const TOKEN_WORDS = 3;
export const AT_START: Checkpoint = { back: 0, before: START.place.before, state: START.state };

function isSameState(a: Uint8Array, b: Uint8Array): boolean {
  return a === b || (a.length === b.length && a.every((byte, at) => byte === b[at]));
}

export function isSameCheckpoint(a: Checkpoint, b: Checkpoint): boolean {
  return a.back === b.back && a.before === b.before && isSameState(a.state, b.state);
}

let gathered = new Int32Array(0x1000);

export class PassageScan {
  /** For the next passage. */
  entry: Checkpoint;

  /** `start` is the index of the first passage, and `pending` what its checkpoint has left before it. */
  constructor(
    private readonly scan: Scan,
    entry: Checkpoint,
    public start: number,
    private pending: string,
  ) {
    const offset = start - entry.back;
    this.entry = entry;
    scan.resume({
      ...START,
      place: { ...START.place, offset, utf16: offset, before: entry.before },
      state: entry.state,
    });
  }

  read(text: string, isLast: boolean): Passage {
    const { scan, entry, start } = this;
    const { kernel } = scan;
    // A byte-order mark makes `back` negative.
    scan.feedString(this.pending + text.slice(Math.max(0, -entry.back)), isLast);
    this.pending = '';
    let words = 0;
    let extras: Passage['extras'];
    for (let count = scan.nextBatch(); count !== USED_UP; count = scan.nextBatch()) {
      this.copyBatch(count, words);
      if (kindFactsOf(scan.grammar).someHaveExtras) extras = this.addExtras(count, words, extras);
      words += TOKEN_WORDS * count;
    }
    this.start += text.length;
    if (!isLast) {
      // A debt of steps changes no token.
      const state = kernel.contentsOf(kernel.call.saveState()).fill(0, 0, DEBT_BYTES);
      this.entry = {
        back: this.start - kernel.call.utf16At(kernel.call.pendingFrom()),
        before: placeIn(kernel, false).before,
        state: isSameState(state, entry.state) ? entry.state : state.slice(),
      };
    }
    return { text, entry, tokens: gathered.slice(0, words), extras, start, own: undefined, first: undefined };
  }

  // As in collectTokens.
  private copyBatch(count: number, first: number): void {
    if (gathered.length < first + TOKEN_WORDS * count) {
      const larger = new Int32Array(2 * (first + TOKEN_WORDS * count));
      larger.set(gathered);
      gathered = larger;
    }
    const { call, views } = this.scan.kernel;
    const { kinds, starts, ends } = views;
    const [tokens, base] = [gathered, this.start];
    let [plainEnd, toIndex] = [-1, 0];
    for (let i = 0, at = first; i < count; i++, at += TOKEN_WORDS) {
      const start = starts[i] | 0;
      const end = ends[i] | 0;
      if (start > plainEnd) {
        plainEnd = call.plainUntil(start);
        toIndex = (call.utf16At(start) - base - start) | 0;
      }
      tokens[at] = kinds[i];
      tokens[at + 1] = start + toIndex;
      tokens[at + 2] = end > plainEnd ? call.utf16At(end) - base : end + toIndex;
    }
  }

  private addExtras(count: number, first: number, all: Passage['extras']): Passage['extras'] {
    const { hasExtras } = kindFactsOf(this.scan.grammar);
    let found = all;
    for (let i = 0, at = first; i < count; i++, at += TOKEN_WORDS) {
      if (!hasExtras[gathered[at]]) continue;
      const extras: Extras = {};
      addExtras(this.scan, i, extras);
      for (const span of Object.values(extras.groupSpans ?? {})) span[0] -= this.start + gathered[at + 1];
      found ??= [];
      found[at / TOKEN_WORDS] = extras;
    }
    return found;
  }
}
