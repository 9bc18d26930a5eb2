import { messageOf } from '../src/common/errors.js';

/** Long enough to let a burst of keys pass. */
const SETTLE_MS = 100;

/** Runs one task at a time: a new one aborts the last, whether it is waiting or under way. */
export class Latest {
  private controller = new AbortController();

  constructor(private readonly onFailure: (message: string) => void) {}

  cancel(): void {
    this.controller.abort();
  }

  run(task: (signal: AbortSignal) => Promise<void>): void {
    this.cancel();
    this.controller = new AbortController();
    const { signal } = this.controller;
    setTimeout(async () => {
      try {
        if (!signal.aborted) await task(signal);
      } catch (error) {
        if (!signal.aborted) this.onFailure(messageOf(error));
      }
    }, SETTLE_MS);
  }
}
