import type { Send } from '../../runtime/processor.js';

/** They move to a batch's thread and back, so handing it over copies nothing. The members are new objects afterwards. */
export interface BatchBuffers {
  input: Uint8Array<ArrayBuffer>;
  output: Uint8Array<ArrayBuffer>;
}

export function memoryOf(buffers?: BatchBuffers): ArrayBuffer[] {
  return buffers ? [buffers.input.buffer, buffers.output.buffer] : [];
}

/** Keeps output in a buffer for as long as all of it fits. Beyond that it is sent on. */
export class Gatherer {
  /** How much is in the buffer, and has not been sent. */
  length = 0;
  private hasOverflowed = false;

  constructor(
    private readonly buffer: Uint8Array,
    private readonly sendOn: Send,
  ) {}

  readonly send: Send = (bytes) => {
    if (this.hasOverflowed) return this.sendOn(bytes);
    if (this.length + bytes.length > this.buffer.length) return this.overflow(bytes);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return undefined;
  };

  private async overflow(bytes: Uint8Array): Promise<void> {
    const gathered = this.buffer.subarray(0, this.length);
    this.hasOverflowed = true;
    this.length = 0;
    if (gathered.length > 0) await this.sendOn(gathered);
    await this.sendOn(bytes);
  }
}
