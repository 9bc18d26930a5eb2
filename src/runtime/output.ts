/**
 * Bytes to send. They may lie in the kernel's memory, so they are good only until the next are asked for. PAUSE is
 * yielded between slices of work that has nothing to show yet.
 */
export type Output = Generator<Uint8Array>;

export const PAUSE = new Uint8Array(0);

/** Resolves when it is done with the bytes, which are overwritten afterwards. */
export type Send = (bytes: Uint8Array) => Promise<void> | void;
