/**
 * Bytes to send. They may lie in the kernel's memory, so they are good only until the next are asked for. PAUSE is
 * yielded between slices of work that has nothing to show yet.
 */
export type Output = Generator<Uint8Array>;

export const PAUSE = new Uint8Array(0);

/** Resolves when it is done with the bytes, which are overwritten afterwards. */
export type Send = (bytes: Uint8Array) => Promise<void> | void;

/** Turns one input into one answer, chunk by chunk. If it throws, what it has yielded, with a flush, ends between two items. */
export interface Processor<Result> {
  write(chunk: Uint8Array): Output;
  /** Only where `write` keeps output back, since a few large writes cost less than many small ones: gives it up. */
  flush?(): Output;
  /** No input has come for a while: gives up what is held only in case more of it follows. */
  idle(): Output;
  end(): Output;
  /** After `end`. */
  result(): Result;
  release(): void;
}
