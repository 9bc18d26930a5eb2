const PRIMER_BYTES = 16 * 1024 * 1024;
/** Each of Node's threads may keep as much, which a small budget cannot spare. */
const LEAST_MEMORY_BYTES = 512 * 1024 * 1024;

/**
 * Node allocates a buffer for each chunk of a body, and frees them by the hundred. glibc would hand their pages back each
 * time and fault them in again, which can cost as much as the scan. Once it has seen a block of this size freed, it keeps
 * twice as much at hand (M_TRIM_THRESHOLD in mallopt(3)). The block is never touched, so it takes no memory.
 */
export function primeAllocator(memoryBytes: number): void {
  if (memoryBytes >= LEAST_MEMORY_BYTES) Buffer.allocUnsafeSlow(PRIMER_BYTES);
}
