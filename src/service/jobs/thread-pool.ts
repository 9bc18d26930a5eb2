import type { AnyChunks } from '../../io/chunks.js';
import type { Send } from '../../runtime/output.js';
import { UNCOUNTED } from '../memory.js';
import { ALWAYS_WAITING } from '../waiter.js';
import { Hands } from './hands.js';
import { type Job, type ResultOf, runJob } from './run.js';
import type { Means } from './spread.js';
import { tidyUp } from './tidy.js';

/** Spreads jobs over the cores. */
export class ThreadPool {
  jobCount = 0;
  readonly hands: Hands;

  /** With `worksToo`, this thread is one of the `size`. */
  constructor(size: number, worksToo = false) {
    this.hands = new Hands(size, worksToo);
  }

  async run<J extends Job>(job: J, input: AnyChunks, send: Send, means?: Partial<Means>): Promise<ResultOf<J>> {
    this.jobCount++;
    try {
      return await runJob(job, input, send, { hands: this.hands, waiter: ALWAYS_WAITING, lease: UNCOUNTED, ...means });
    } finally {
      this.jobCount--;
    }
  }

  tidyUp(): void {
    for (const thread of this.hands.threads) thread.tidyUp();
    tidyUp();
  }

  close(): Promise<void> {
    return this.hands.close();
  }
}
