import { encodeUtf8, writeUtf8 } from '../../common/utf8.js';
import type { Kernel } from '../kernel.js';
import type { Output } from '../output.js';
import { OUTPUT_BYTES } from '../protocol.js';

/** The host's side of the kernel's output buffer. */
export class OutputBuffer {
  constructor(private readonly kernel: Kernel) {}

  /** Adds to the buffer, after taking back its last `retracted` bytes. */
  *append(data: string | Uint8Array, retracted = 0): Output {
    const { call } = this.kernel;
    const length = call.outputLength() - retracted;
    const mostBytes = typeof data === 'string' ? 3 * data.length : data.length;
    call.setOutputLength(length);
    if (length + mostBytes > OUTPUT_BYTES) {
      yield* this.flush();
      yield typeof data === 'string' ? encodeUtf8(data) : data;
      return;
    }
    const { bytes } = this.kernel.views;
    const address = call.outputAddress() + length;
    if (typeof data !== 'string') bytes.set(data, address);
    call.setOutputLength(length + (typeof data === 'string' ? writeUtf8(data, bytes, address) : data.length));
  }

  *flush(): Output {
    const { call, views } = this.kernel;
    const length = call.outputLength();
    if (length === 0) return;
    call.setOutputLength(0);
    yield views.bytes.subarray(call.outputAddress(), call.outputAddress() + length);
  }
}
