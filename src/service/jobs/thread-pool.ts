import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { MessageChannel, Worker } from 'node:worker_threads';
import { clientGone, errorFrom } from '../../common/errors.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { AnyChunks } from '../../io/chunks.js';
import { packageFile } from '../../io/package-files.js';
import { awaitedTurn } from '../../io/turns.js';
import type { RecordJob, RecordTotals } from '../../logs/job.js';
import type { Send } from '../../runtime/processor.js';
import { Channel } from './channel.js';
import { type Job, type ResultOf, runHere, withGrammars } from './run.js';
import type { Assignment, InputEnd, Outcome } from './scan-thread.js';
import { type BatchRunners, spreadRecords } from './spread.js';

const MOST_GRAMMARS_PER_THREAD = 32;
const MOST_TABLE_BYTES_PER_THREAD = 64 * 1024 * 1024;
/** Little of a scan's garbage lives long, and the default would keep 48 MB for it on each thread. */
const YOUNG_HEAP_MIB = 12;
/** One to work on, and one to go on with. */
const BATCHES_PER_THREAD = 2;
/** A longer batch is one long record, which is not cut into slices and would hold up the event loop. */
const LONGEST_OWN_BATCH = 1024 * 1024;

/** The cores that this process may use. Node 20 does not know of a container's CPU quota. */
export function availableCores(): number {
  const read = (file: string): string => {
    try {
      return readFileSync(`/sys/fs/cgroup/${file}`, 'utf8').trim();
    } catch {
      return '';
    }
  };
  const [quota, period] = (read('cpu.max') || `${read('cpu/cpu.cfs_quota_us')} ${read('cpu/cpu.cfs_period_us')}`)
    .split(' ')
    .map(Number);
  return Math.min(availableParallelism(), quota > 0 && period > 0 ? Math.ceil(quota / period) : Infinity);
}

/** Spreads large jobs over the cores. Threads start when they are first needed. */
export class ThreadPool {
  private readonly threads = new Set<ScanThread>();
  private jobs = 0;

  constructor(private readonly size: number) {}

  get jobCount(): number {
    return this.jobs;
  }

  get threadCount(): number {
    return this.threads.size;
  }

  async run<J extends Job>(job: J, input: AnyChunks, send: Send, signal: AbortSignal): Promise<ResultOf<J>> {
    const isAlone = this.jobs === 0;
    this.jobs++;
    try {
      // Tokens are made about as fast as they can be copied to another thread, so a lone such job stays where its bytes are.
      if (this.size === 0 || (isAlone && job.kind === 'tokens')) return await runHere(job, input, send, signal);
      if (isAlone && job.kind === 'records' && canBeSpread(job))
        return (await this.spread(job, input, send, signal)) as ResultOf<J>;
      return await this.leastBusy().run(job, input, send, signal);
    } finally {
      this.jobs--;
    }
  }

  /** This thread is one of the `size` that work on the batches. It takes its share when their turn comes, so that is not copied. */
  private spread(job: RecordJob, input: AnyChunks, send: Send, signal: AbortSignal): Promise<RecordTotals> {
    let batches = 0;
    const runners: BatchRunners = {
      most: BATCHES_PER_THREAD * this.size,
      early: (batch, bytes, sendInTurn) => {
        const isOwnShare = batches++ % this.size === 0;
        if (isOwnShare && bytes.length <= LONGEST_OWN_BATCH) return undefined;
        const thread = this.leastBusy(Math.max(1, this.size - 1));
        return thread.isReady || bytes.length > LONGEST_OWN_BATCH
          ? thread.run(batch, [bytes], sendInTurn, signal)
          : undefined;
      },
      inTurn: (batch, bytes, sendNow) => runHere(batch, [bytes], sendNow, signal),
    };
    return spreadRecords(job, input, send, runners);
  }

  async close(): Promise<void> {
    await Promise.all([...this.threads].map(({ worker }) => worker.terminate()));
  }

  private leastBusy(mostThreads = this.size): ScanThread {
    const [least] = [...this.threads].sort((a, b) => a.jobs - b.jobs);
    if (least && (least.jobs === 0 || this.threads.size >= mostThreads)) return least;
    const thread = new ScanThread();
    this.threads.add(thread);
    thread.worker.once('exit', () => this.threads.delete(thread));
    return thread;
  }
}

/** Joining lines must be done in order, and is most of such a job's work. */
function canBeSpread({ options }: RecordJob): boolean {
  return options.startsWith.length === 0;
}

class ScanThread {
  readonly worker = new Worker(packageFile('dist/service/jobs/scan-thread.js'), {
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MIB },
  });
  jobs = 0;
  /** It has loaded its code. */
  isReady = false;
  /** The sizes of the grammars that the thread has, the least recently used first. */
  private readonly held = new Map<string, number>();
  private crash?: unknown;

  constructor() {
    this.worker.on('error', (error) => (this.crash = error));
    this.worker.once('message', () => (this.isReady = true));
  }

  async run<J extends Job>(job: J, input: AnyChunks, send: Send, signal: AbortSignal): Promise<ResultOf<J>> {
    const { port1, port2 } = new MessageChannel();
    const assignment: Assignment = {
      job: withGrammars(job, (grammar) => this.portable(grammar)),
      forget: this.evict(),
      port: port2,
    };
    this.worker.postMessage(assignment, [port2]);
    const channel = new Channel<InputEnd, Outcome>(port1);
    const abort = (): void => channel.close();
    signal.addEventListener('abort', abort);
    this.jobs++;

    // The thread is told of a failed input rather than cut off, so that its output still ends between two items.
    let inputError: unknown;
    const feed = async (): Promise<void> => {
      for await (const chunk of input) {
        await awaitedTurn();
        await channel.send(chunk);
      }
    };
    feed().then(
      () => channel.finish('complete'),
      (error: unknown) => {
        if (!channel.aborted) inputError = error;
        channel.finish('failed');
      },
    );
    try {
      for await (const bytes of channel) {
        await awaitedTurn();
        await send(bytes);
      }
      const outcome = channel.closing?.closing;
      if (!outcome)
        throw signal.aborted ? clientGone() : new Error('A scan thread has stopped.', { cause: this.crash });
      if ('result' in outcome) return outcome.result as ResultOf<J>;
      throw 'error' in outcome ? errorFrom(outcome.error) : (inputError ?? outcome.crash);
    } finally {
      this.jobs--;
      signal.removeEventListener('abort', abort);
      channel.close();
    }
  }

  private portable(grammar: CompiledGrammar): CompiledGrammar {
    const { id, image } = grammar;
    const isHeld = this.held.delete(id);
    this.held.set(id, image.length);
    // A scan needs neither the source nor the warnings.
    return isHeld ? ({ id } as CompiledGrammar) : { ...grammar, source: { rules: [] }, warnings: [] };
  }

  private evict(): string[] {
    const evicted: string[] = [];
    let bytes = [...this.held.values()].reduce((sum, size) => sum + size, 0);
    for (const [id, size] of this.held) {
      if (this.held.size <= MOST_GRAMMARS_PER_THREAD && (bytes <= MOST_TABLE_BYTES_PER_THREAD || this.held.size === 1))
        break;
      this.held.delete(id);
      evicted.push(id);
      bytes -= size;
    }
    return evicted;
  }
}
