// Messages that have been read and not yet delivered. An inbox is a shipper of its own: it makes a batch of all that
// waits, and sends it again until the pipeline has taken it. One batch is under way at a time, which keeps the order.
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { codeOf, messageOf } from '../../common/errors.js';
import { inTurns } from '../../logs/events/in-turns.js';
import { addTotals, noTotals, type RecordJob, type RecordTotals } from '../../logs/job.js';
import type { Send } from '../../runtime/output.js';
import type { Core } from '../core.js';
import type { Lease } from '../memory.js';
import type { Pipeline } from '../pipelines/pipeline.js';
import { Resends } from '../pipelines/resends.js';
import { runPipeline } from '../pipelines/run-pipeline.js';
import type { Fault } from './framer.js';
import { Parcel, type Sender } from './parcel.js';

/** A sink that is down is tried for this long before the batch is scanned again, perhaps by a reloaded pipeline. */
const PATIENCE_MS = 5000;
const PAUSE_MS = 250;
/** For an error that is not known to pass. */
const MOST_TRIES = 3;
const BYTES_PER_PARCEL = 1024;
const BYTES_PER_NOTE = 256;

export type Means = Pick<Core, 'pipelines' | 'threads' | 'memory' | 'limits' | 'log'>;

export class Inbox {
  /** Of what waits and what is under way. */
  bytes = 0;
  /** Resolves once it is empty. */
  delivering?: Promise<void>;
  private waiting = new Map<Sender, Parcel>();
  private waitingBytes = 0;
  private readonly awaitingRoom: (() => void)[] = [];
  private readonly lease: Lease;
  /** The same lines of another sender are other records, and a reload may give it another pipeline. */
  private readonly resends = new Resends();

  constructor(
    private readonly means: Means,
    /** It has room while less than this waits. */
    private readonly batchBytes: number,
    private readonly owner: { pipeline: string; deadline: AbortSignal; lose(count: number, cause: string): void },
  ) {
    this.lease = means.memory.lease();
  }

  get hasRoom(): boolean {
    return this.waitingBytes < this.batchBytes;
  }

  /** Resolves when it may have room again. */
  room(): Promise<void> {
    return new Promise((resolve) => this.awaitingRoom.push(resolve));
  }

  add(sender: Sender, text: string, fault?: Fault): void {
    let parcel = this.waiting.get(sender);
    const bytes = text.length + (parcel ? 1 : BYTES_PER_PARCEL) + (fault ? BYTES_PER_NOTE : 0);
    if (!parcel) {
      parcel = new Parcel(sender, this.means.limits);
      this.waiting.set(sender, parcel);
    }
    parcel.add(text, fault);
    this.waitingBytes += bytes;
    this.bytes += bytes;
    this.delivering ??= this.run();
  }

  /** For after some calls of `add`. */
  noteMemory(): void {
    this.lease.note(this, this.bytes);
  }

  private async run(): Promise<void> {
    // What else has come in this turn joins the batch.
    for (await turn(); this.waiting.size > 0; await turn()) {
      const [parcels, bytes] = [[...this.waiting.values()], this.waitingBytes];
      [this.waiting, this.waitingBytes] = [new Map(), 0];
      for (const resolve of this.awaitingRoom.splice(0)) resolve();
      await this.deliver(parcels);
      this.bytes -= bytes;
      this.noteMemory();
    }
    this.delivering = undefined;
  }

  private async deliver(parcels: Parcel[]): Promise<void> {
    const { owner, means } = this;
    const count = parcels.reduce((sum, parcel) => sum + parcel.count, 0);
    for (let [tries, isFirst] = [0, true]; !owner.deadline.aborted; isFirst = false) {
      const { pipeline } = owner;
      try {
        return await means.pipelines.use(pipeline, (current) => this.offer(current, parcels));
      } catch (error) {
        if (owner.deadline.aborted) break;
        const mayPass = codeOf(error)?.endsWith('-unavailable');
        if (!mayPass && ++tries === MOST_TRIES) return owner.lose(count, messageOf(error));
        if (isFirst) means.log.warn({ pipeline, code: codeOf(error) }, `Syslog has to wait. ${messageOf(error)}`);
        await sleep(PAUSE_MS, undefined, { signal: owner.deadline }).catch(() => {});
      }
    }
    owner.lose(count, 'The time to drain is over.');
  }

  private async offer(pipeline: Pipeline, parcels: Parcel[]): Promise<void> {
    const { threads, memory, limits } = this.means;
    const own = memory.lease();
    // Only a delivery frees what the inbox holds, so it never waits for memory. Its size is bounded.
    const lease = { ...own, hold: own.note };
    const jobs: RecordJob[] = [];
    for (const parcel of parcels) jobs.push(await parcel.jobIn(pipeline));
    const job = { ...jobs[0], carry: undefined };
    const scan = async (send: Send): Promise<RecordTotals> => {
      const totals = noTotals(job);
      for (const part of jobs) await inTurns(addTotals(totals, await threads.run(part, [], send, { lease }), limits));
      return totals;
    };
    const { deadline } = this.owner;
    const onRetry = (error: Error): void => {
      if (pipeline.isRetired && this.means.pipelines.findAny(this.owner.pipeline) !== pipeline) throw error;
    };
    const patience = { ms: PATIENCE_MS, signal: deadline, gone: deadline, onRetry };
    await runPipeline(pipeline, { job, scan, patience, lease, resends: this.resends }).finally(own.close);
    for (const [index, { sender }] of parcels.entries()) sender.cutSecret = jobs[index].carry?.cutSecret ?? 0;
  }
}
