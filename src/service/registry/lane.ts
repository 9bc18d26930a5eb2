import { Piscina } from 'piscina';
import { clientGone, codeOf } from '../../common/errors.js';
import { type Limits, limitError, tooComplex } from '../../common/limits.js';
import { packageFile } from '../../io/package-files.js';
import type { Waiter } from '../waiter.js';
import type { Task, TaskResult } from './tasks.js';

const MIB = 1024 * 1024;
// Ending an idle thread is the sure way to give back what a costly grammar has allocated.
const IDLE_MS = 10_000;
const WATCH_MS = 10;
const FULL_SHARE = 0.92;
/** A thread and an ordinary compile take less. */
const HARMLESS_BYTES = 96 * MIB;

interface Queued {
  waiter: Waiter;
  start(): void;
  drop(error: Error): void;
}

/** One thread, and a bounded queue before it. A task that nobody waits for any more is not started. */
export class Lane {
  private readonly pool: Piscina<Task, TaskResult>;
  // A queue of our own, so that a task's clock starts when the task does.
  private queue: Queued[] = [];
  private isBusy = false;

  constructor(
    private readonly limits: Limits,
    private readonly keepsWithinMemory: boolean,
  ) {
    this.pool = new Piscina({
      filename: packageFile('dist/service/registry/tasks.js'),
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: IDLE_MS,
      resourceLimits: { maxOldGenerationSizeMb: Math.ceil(limits.compileHeapBytes / MIB) },
    });
  }

  async run(task: Task, waiter: Waiter): Promise<TaskResult> {
    const { limits } = this;
    await this.turnOf(waiter);
    const stopper = new AbortController();
    const [start, memoryAtStart] = [performance.now(), process.memoryUsage.rss()];
    const watch = setInterval(() => {
      const memory = this.keepsWithinMemory ? process.memoryUsage.rss() : 0;
      const isToBlame = memory > FULL_SHARE * limits.memoryBytes && memory > memoryAtStart + HARMLESS_BYTES;
      if (isToBlame) stopper.abort(tooComplex(limits, 'memoryBytes', ''));
      if (performance.now() - start > 1000 * limits.compileSeconds)
        stopper.abort(tooComplex(limits, 'compileSeconds', ''));
    }, WATCH_MS);
    try {
      return await this.pool.run(task, { signal: stopper.signal });
    } catch (error) {
      if (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY') throw tooComplex(limits, 'compileHeapBytes', '');
      throw stopper.signal.reason ?? error;
    } finally {
      clearInterval(watch);
      this.dropAbandoned();
      this.isBusy = this.queue.length > 0;
      this.queue.shift()?.start();
    }
  }

  close(): Promise<void> {
    this.queue = [];
    return this.pool.destroy();
  }

  private async turnOf(waiter: Waiter): Promise<void> {
    if (waiter.destroyed) throw clientGone();
    this.dropAbandoned();
    if (this.queue.length >= this.limits.queuedCompiles)
      throw limitError('overloaded', 'There would be', this.limits, 'queuedCompiles');
    if (this.isBusy) await new Promise<void>((start, drop) => this.queue.push({ waiter, start, drop }));
    this.isBusy = true;
  }

  private dropAbandoned(): void {
    for (const { waiter, drop } of this.queue) if (waiter.destroyed) drop(clientGone());
    this.queue = this.queue.filter(({ waiter }) => !waiter.destroyed);
  }
}
