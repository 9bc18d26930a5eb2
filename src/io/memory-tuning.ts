// Node allocates a buffer for each chunk of a body, and frees them by the hundred. Neither V8 nor glibc is set up for that.
import { setFlagsFromString } from 'node:v8';

const MIB = 1024 * 1024;
const AMPLE_BYTES = 512 * MIB;
const PRIMER_BYTES = 16 * MIB;

/** Trades memory for speed, or with a small budget the other way round. Call it before the service's code is loaded. */
export function tuneMemory(memoryBytes: number): void {
  if (memoryBytes < AMPLE_BYTES) {
    // The young generation would grow to 32 MB. V8 undoes this setting whenever it sets up the heap of a thread.
    const keepYoungSmall = (): void => setFlagsFromString('--semi-space-growth-factor=1');
    keepYoungSmall();
    process.on('worker', (worker) => worker.once('online', keepYoungSmall));
    return;
  }
  // V8 counts dead buffers against the room that it has left the heap. With its usual room, it goes through the whole heap
  // for each 16 MB of a body, which costs more than the scan.
  setFlagsFromString('--heap-growing-percent=200');
  // glibc would hand the pages back each time and fault them in again. Once it has seen a block of this size freed, it
  // keeps twice as much at hand (M_TRIM_THRESHOLD in mallopt(3)). The block is never touched, so it takes no memory.
  Buffer.allocUnsafeSlow(PRIMER_BYTES);
}
