// Messages that have been read and not yet delivered. An inbox is a shipper of its own: it makes a batch of all that
// waits, and sends it again until the pipeline has taken it. One batch is under way at a time, which keeps the order.
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { codeOf, messageOf } from '../../common/errors.js';
import { describeLimit } from '../../common/limits.js';
import type { Note } from '../../logs/blocks.js';
import { Carry } from '../../logs/carry.js';
import { inTurns } from '../../logs/events/in-turns.js';
import { addTotals, noTotals, type RecordJob, type RecordTotals } from '../../logs/job.js';
import { LINE_MEMBER, NO_JOINING } from '../../logs/options.js';
import type { Send } from '../../runtime/output.js';
import type { Core } from '../core.js';
import type { Lease } from '../memory.js';
import type { Pipeline } from '../pipelines/pipeline.js';
import { runPipeline } from '../pipelines/run-pipeline.js';
import type { Fault } from './framer.js';

/** A sink that is down is tried for this long before the batch is scanned again, perhaps by a reloaded pipeline. */
const PATIENCE_MS = 5000;
const PAUSE_MS = 250;
/** For an error that is not known to pass. */
const MOST_TRIES = 3;
const BYTES_PER_PARCEL = 256;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const NEEDS_ESCAPES = /["\\\0-\x1f]/;

export type Means = Pick<Core, 'pipelines' | 'threads' | 'memory' | 'limits' | 'log'>;

/** What is remembered of one connection or address. */
export interface Sender {
  peer: string;
  /** The engine's, since a secret may go on in its next message, whatever others send in between. */
  sequel: number;
}

/** One sender's messages, as the lines of NDJSON in Latin-1. */
export class Parcel {
  count = 0;
  bytes = BYTES_PER_PARCEL;
  readonly faults = new Map<number, Fault>();
  private lines = '';
  private readonly sealed: Buffer[] = [];
  private readonly opening: string;

  constructor(readonly sender: Sender) {
    this.opening = `{"peer":${JSON.stringify(sender.peer)},"${LINE_MEMBER}":`;
  }

  /** Returns how many bytes that adds. */
  add(text: string, fault?: Fault): number {
    const line = `${this.opening}${NEEDS_ESCAPES.test(text) ? JSON.stringify(text) : `"${text}"`}}\n`;
    if (fault) this.faults.set(this.count, fault);
    this.lines += line;
    this.count++;
    this.bytes += line.length;
    if (this.lines.length >= 0x10000) this.seal();
    return line.length;
  }

  chunks(): Uint8Array[] {
    this.seal();
    return this.sealed;
  }

  private seal(): void {
    if (this.lines !== '') this.sealed.push(Buffer.from(this.lines, 'latin1'));
    this.lines = '';
  }
}

export class Inbox {
  /** Of what waits and what is under way. */
  bytes = 0;
  /** Resolves once it is empty. */
  delivering?: Promise<void>;
  private waiting = new Map<Sender, Parcel>();
  private waitingBytes = 0;
  private readonly awaitingRoom: (() => void)[] = [];
  private readonly lease: Lease;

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
    let bytes = parcel ? 0 : BYTES_PER_PARCEL;
    if (!parcel) {
      parcel = new Parcel(sender);
      this.waiting.set(sender, parcel);
    }
    bytes += parcel.add(text, fault);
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
    const job = jobOf(pipeline);
    const carries = parcels.map(
      ({ sender }) => job.options.masking && Object.assign(new Carry(), { firstSequel: sender.sequel }),
    );
    const scan = async (send: Send): Promise<RecordTotals> => {
      const totals = noTotals(job);
      for (const [index, parcel] of parcels.entries()) {
        const part = { ...job, carry: carries[index], notes: notesOf(parcel, job) };
        await inTurns(addTotals(totals, await threads.run(part, parcel.chunks(), send, { lease }), limits));
      }
      return totals;
    };
    const { deadline } = this.owner;
    const onRetry = (error: Error): void => {
      if (pipeline.isRetired && this.means.pipelines.findAny(pipeline.name) !== pipeline) throw error;
    };
    const patience = { ms: PATIENCE_MS, signal: deadline, gone: deadline, onRetry };
    await runPipeline(pipeline, { job, scan, patience, lease }).finally(own.close);
    for (const [index, { sender }] of parcels.entries()) sender.sequel = carries[index]?.sequel ?? 0;
  }
}

/** Each message is whole, so none is joined to another. */
function jobOf(pipeline: Pipeline): RecordJob {
  const job = pipeline.jobForDecoded('ndjson');
  return { ...job, carry: undefined, options: { ...job.options, ...NO_JOINING, fields: [LINE_MEMBER] } };
}

/** What may start or end inside a secret has an `error`, so that masking withholds it. */
function notesOf({ faults }: Parcel, { limits }: RecordJob): Map<number, Note> | undefined {
  if (faults.size === 0) return undefined;
  const code = 'invalid-frame';
  const tooLong = `The frame has more than ${describeLimit(limits, 'recordBytes')}. A far longer one comes in several parts.`;
  const notes: Record<Fault, Note> = {
    miscounted: {
      flaw: { code, message: 'The frame does not end where its count says, or has no count among frames that do.' },
    },
    unfinished: {
      flaw: { code, message: `The rest of the frame has not come within ${describeLimit(limits, 'idleSeconds')}.` },
    },
    rest: { error: { code, message: 'This is the rest of an earlier frame.' } },
    'too-long': { error: { code: 'record-too-large', message: tooLong } },
  };
  return new Map([...faults].map(([line, fault]) => [line, notes[fault]]));
}
