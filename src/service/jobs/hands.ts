// Who does the tasks: scan threads, which start when they are first needed, and perhaps this thread.
import type { Pages } from './pages.js';
import { ScanThread } from './scan-thread.js';
import { Seats } from './seats.js';
import type { Task } from './tasks.js';
import { type Step, type Work, WorkHere } from './work.js';

/** One task to work on, and one to go on with. */
const SEATS_PER_THREAD = 2;
/** Handing less than this to a thread costs more than scanning it. */
export const SMALL_PART_BYTES = 16 * 1024;
/** A thread that works too is done with less than this before another has started. */
const WORTH_A_THREAD_BYTES = 8 * 1024 * 1024;

export class Hands {
  /** It has only this thread, and no other client: so a task may keep its kernels while its output is written. */
  readonly isAlone: boolean;
  readonly threads = new Set<ScanThread>();
  /** The jobs that have a part under way. */
  busyJobs = 0;
  /** Tests lower it, so that tiny parts go to the threads. */
  smallBytes = SMALL_PART_BYTES;
  private readonly seats = new Seats<ScanThread | 'here'>();
  private readonly mostThreads: number;
  private readonly worksHere: boolean;
  private bytesSeen = 0;
  private isClosed = false;

  /** With `worksToo`, this thread is one of the `size`. A server's must stay free for its sockets. */
  constructor(size: number, worksToo: boolean) {
    this.mostThreads = Math.max(0, size - Number(worksToo));
    this.isAlone = worksToo && !this.hasThreads;
    this.worksHere = worksToo || size === 0;
    if (this.worksHere) this.seats.add('here', 1);
  }

  get hasThreads(): boolean {
    return this.mostThreads > 0;
  }

  /** How many parts one job may have under way: its share of the seats, and of one more for each thread to be written. */
  get partsPerJob(): number {
    const hands = this.mostThreads + Number(this.worksHere);
    return this.hasThreads ? Math.ceil(((SEATS_PER_THREAD + 1) * hands) / Math.max(1, this.busyJobs)) : 1;
  }

  /** Takes the first step of a task of this size. `onBegin` is given its work, and `mayStand` is as for Seats. */
  start(
    task: Task,
    input: Pages,
    bytes: number,
    onBegin: (work: Work) => void,
    mayStand: () => Promise<void> | void,
  ): Promise<Step> {
    const firstStep = (hand: ScanThread | 'here'): Promise<Step> => {
      const work = hand === 'here' ? new WorkHere(task, input, this.isAlone) : hand.begin(task, input);
      const step = work.step();
      onBegin(work);
      return step;
    };
    if (bytes <= this.smallBytes) return firstStep('here');
    this.bytesSeen += bytes;
    if (this.worksHere) this.expect(this.bytesSeen);
    else if (![...this.threads].some(({ isIdle }) => isIdle)) this.startThread();
    return this.seats.use(async (hand) => {
      // First the input is read on, so that the other threads have work for as long as this one is busy.
      if (hand === 'here' && this.threads.size > 0) await new Promise(setImmediate);
      return firstStep(hand);
    }, mayStand);
  }

  /** Starts the threads if an input of this size is worth it. */
  expect(bytes = 0): void {
    if (bytes >= WORTH_A_THREAD_BYTES) for (let i = this.threads.size; i < this.mostThreads; i++) this.startThread();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    // What still waits for a seat must come to an end.
    this.seats.add('here', 1);
    await Promise.all([...this.threads].map(({ worker }) => worker.terminate()));
  }

  private startThread(): void {
    const { threads, seats } = this;
    if (threads.size >= this.mostThreads || this.isClosed) return;
    const thread = new ScanThread();
    threads.add(thread);
    if (this.worksHere) thread.ready.then(() => seats.add(thread, SEATS_PER_THREAD));
    else seats.add(thread, SEATS_PER_THREAD);
    thread.worker.once('exit', () => {
      threads.delete(thread);
      seats.remove(thread);
      if (seats.isWaitedFor) this.startThread();
    });
  }
}
