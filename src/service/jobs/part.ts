// One part of a job's input, from when it is cut until its output is written.
import { clientGone, MaxmunchError } from '../../common/errors.js';
import { KERNEL_WORK_BYTES } from '../../runtime/kernel.js';
import type { Send } from '../../runtime/output.js';
import type { Lease } from '../memory.js';
import { type Hands, SMALL_PART_BYTES } from './hands.js';
import { memoryOf, type Pages, recycle, slicesOf } from './pages.js';
import { type Found, grammarsOf, type Task } from './tasks.js';
import { MOST_OUTPUT_BYTES, type Step, type Work } from './work.js';

/** A long token or record lies in the kernel several times over, with lists of what it holds. */
const LONG_ITEM_BYTES = 3 * 1024 * 1024;
const MEMORY_PER_BYTE_OF_LONG_ITEM = 6;

export interface PartSetting {
  hands: Hands;
  lease: Lease;
  /** About how many bytes are written for each that is read. */
  expansion: number;
  /** The tasks also go through so many bytes of an earlier part. */
  repeatedBytes(): number;
}

export class Part<Note = unknown> {
  /** How long its last task took to its first output. */
  ms = 0;
  private work?: Work;
  private step?: Step;
  private isStopped = false;

  constructor(
    private readonly setting: PartSetting,
    readonly input: Pages,
    /** One for each piece that it was given in. */
    readonly notes: Note[],
    readonly isLast: boolean,
    /** Resolves once all earlier parts are written, and rejects if one has failed. */
    readonly turn: Promise<void> | undefined,
  ) {}

  /** Runs a task in place of any earlier one. Resolves to what it has found, unless it has failed or has more to write. */
  async run<T extends Task>(task: T): Promise<Found<T> | undefined> {
    const { input, setting } = this;
    const { hands, lease } = setting;
    if (this.step) throwIfCrashed(await this.drop());
    const bytes = input.length + setting.repeatedBytes();
    const outputBytes = Math.min(bytes * setting.expansion, MOST_OUTPUT_BYTES);
    const needed = memoryOf(input) + outputBytes + (bytes > LONG_ITEM_BYTES ? MEMORY_PER_BYTE_OF_LONG_ITEM * bytes : 0);
    const withKernels = (): number =>
      grammarsOf(task).reduce((sum, { image }) => sum + image.length + KERNEL_WORK_BYTES, needed + MOST_OUTPUT_BYTES);
    // A small request never waits behind the large ones.
    if (bytes > SMALL_PART_BYTES) await lease.hold(this, needed);
    if (this.isStopped) throw clientGone();
    let start = 0;
    const onBegin = (work: Work): void => {
      [this.work, start] = [work, performance.now()];
      if (this.isStopped) work.stop();
    };
    const step = await hands.start(task, input, bytes, onBegin, () => lease.hold(this, withKernels()));
    [this.step, this.ms] = [step, performance.now() - start];
    lease.note(this, step.ending ? memoryOf(input) + memoryOf(step.output) : withKernels());
    throwIfCrashed(step);
    return step.ending && 'found' in step.ending ? (step.ending.found as Found<T>) : undefined;
  }

  /** Sends the output of the task when its turn has come. Resolves to what it has found, or throws its error. */
  async write<T extends Task>(send: Send): Promise<Found<T>> {
    await this.turn;
    for (let { step, work } = this; step && work; this.step = step = await work.step()) {
      for (const bytes of slicesOf(step.output)) await send(bytes);
      recycle(step.output.buffers);
      if (step.lent) await send(step.lent);
      if (step.ending && 'error' in step.ending) throw step.ending.error;
      if (step.ending) return step.ending.found as Found<T>;
    }
    throw new Error('The part has no task.');
  }

  /** Cuts its work short. */
  stop(): void {
    this.isStopped = true;
    this.work?.stop();
  }

  /** After a failed write, the socket may not be done with the output. */
  async close(hasFailed: boolean): Promise<void> {
    if (hasFailed) this.step?.output.buffers.splice(0);
    await this.drop();
    recycle(this.input.buffers);
    for (const holder of [this, this.notes]) this.setting.lease.note(holder, 0);
  }

  /** Returns the last step. */
  private async drop(): Promise<Step | undefined> {
    let { step, work } = this;
    this.step = this.work = undefined;
    if (!step?.ending) work?.stop();
    for (; step && work; step = await work.step()) {
      recycle(step.output.buffers);
      if (step.ending) break;
    }
    return step;
  }
}

/** A thread that has stopped has taken the input with it, so nothing can be tried again. */
function throwIfCrashed(step?: Step): void {
  if (step?.ending && 'error' in step.ending && !(step.ending.error instanceof MaxmunchError)) throw step.ending.error;
}
