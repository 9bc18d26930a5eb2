import { messageOf } from '../src/common/errors.js';

/** Long enough to let a burst of keys pass. */
const SETTLE_MS = 100;

/** Runs one task at a time: a new one aborts the last, whether it is waiting or under way. Meanwhile `output` is marked as old. */
export class Latest {
  private controller = new AbortController();

  constructor(
    private readonly output: HTMLElement,
    private readonly onFailure: (message: string) => void,
  ) {}

  cancel(): void {
    this.controller.abort();
    this.output.ariaBusy = null;
  }

  run(task: (signal: AbortSignal) => Promise<void>): void {
    this.cancel();
    this.controller = new AbortController();
    const { signal } = this.controller;
    this.output.ariaBusy = 'true';
    setTimeout(async () => {
      try {
        if (!signal.aborted) await task(signal);
      } catch (error) {
        if (!signal.aborted) this.onFailure(messageOf(error));
      }
      if (!signal.aborted) this.output.ariaBusy = null;
    }, SETTLE_MS);
  }
}
