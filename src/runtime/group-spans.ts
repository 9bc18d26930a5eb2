// Gives the places of groups in any unit. The kernel's own count only moves forward, and its writers need it too.
import { INVALID_BYTE } from '../compiler/automata/bytes.js';
import { isContinuation } from '../compiler/automata/examples.js';
import type { Kernel } from './kernel.js';
import type { Span, Unit } from './token.js';

/** Its places are in the kernel's buffer. */
export class SpanCounter {
  private place = 0;
  private units = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly unit: Unit,
  ) {}

  /** Comes before anything else has read the batch. */
  beginBatch(): void {
    const { call, views } = this.kernel;
    this.place = views.starts[0];
    this.units = this.unit === 'bytes' ? call.textOffset() + this.place : call.utf16At(this.place);
    if (this.unit === 'codePoints') this.units = call.lastCodePoints();
  }

  spanOf(start: number, end: number): Span {
    this.units += start < this.place ? -this.lengthOf(start, this.place) : this.lengthOf(this.place, start);
    this.place = start;
    return [this.units, this.lengthOf(start, end)];
  }

  private lengthOf(start: number, end: number): number {
    if (this.unit === 'bytes') return end - start;
    const text = this.kernel.call.textAddress();
    let length = 0;
    for (const byte of this.kernel.views.bytes.subarray(text + start, text + end)) {
      const isPair = this.unit === 'utf16' && byte >= 0xf0 && byte !== INVALID_BYTE;
      if (!isContinuation(byte)) length += isPair ? 2 : 1;
    }
    return length;
  }
}
