// A task under way on this thread.
import { clientGone, MaxmunchError } from '../../common/errors.js';
import { awaitedTurn } from '../../io/turns.js';
import { Kernel } from '../../runtime/kernel.js';
import { PAUSE } from '../../runtime/output.js';
import { append, noPages, type Pages } from './pages.js';
import { begin, type Task } from './tasks.js';

/** With more output than this a task waits, and keeps its kernels, until that has been written. */
export const MOST_OUTPUT_BYTES = 4 * 1024 * 1024;

const WORTH_LENDING_BYTES = 8 * 1024;

export interface Step<Found = unknown> {
  output: Pages;
  /** It follows `output`, and is good only until the next step. */
  lent?: Uint8Array;
  /** Absent while there is more to come. */
  ending?: { found: Found } | { error: unknown };
}

export interface Work {
  step(): Promise<Step>;
  /** The step under way, or else the next, ends the work with an error. */
  stop(): void;
}

export class WorkHere implements Work {
  private readonly pieces: Generator<Uint8Array, unknown>;
  private isStopped = false;

  /** With `lends`, a step ends at each large piece of output, which is then not copied. */
  constructor(
    task: Task,
    input: Pages,
    private readonly lends = false,
  ) {
    this.pieces = begin(task, input);
  }

  async step(): Promise<Step> {
    const output = noPages();
    try {
      for (let turn = awaitedTurn(); output.length < MOST_OUTPUT_BYTES; ) {
        if (turn) await turn;
        if (this.isStopped) {
          this.pieces.return(undefined);
          throw clientGone();
        }
        const { done, value } = this.pieces.next();
        if (done) return { output, ending: { found: value } };
        if (this.lends && value.length >= WORTH_LENDING_BYTES) return { output, lent: value };
        append(output, value);
        turn = value === PAUSE ? awaitedTurn() : undefined;
      }
      return { output };
    } catch (error) {
      // A fault of our own may have left a kernel in the middle of a record.
      if (!(error instanceof MaxmunchError)) Kernel.dropIdle(0);
      return { output, ending: { error } };
    }
  }

  stop(): void {
    this.isStopped = true;
  }
}
