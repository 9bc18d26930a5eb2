// Spreads the records of one input over several threads, and writes them in order. This thread cuts the input into
// batches; the output of a batch waits until those before it are written.
//
// A batch does not know whether the one before it ends inside a secret, such as a PEM block. It is started as if not,
// which is nearly always so, and done again otherwise.
import type { AnyChunks } from '../../io/chunks.js';
import { awaitedTurn } from '../../io/turns.js';
import type { BatchJob, BatchResult } from '../../logs/batch.js';
import { type Block, lengthOf } from '../../logs/blocks.js';
import { BlockCutter } from '../../logs/cutter.js';
import { addTotals, noTotals, type RecordJob, type RecordTotals } from '../../logs/job.js';
import type { Send } from '../../runtime/processor.js';

type RunBatch = (job: BatchJob, bytes: Uint8Array, send: Send) => Promise<BatchResult>;

export interface BatchRunners {
  /** Starts a batch before its turn, on another thread. Its `send` may keep the bytes. Undefined leaves it to `inTurn`. */
  early(...values: Parameters<RunBatch>): Promise<BatchResult> | undefined;
  inTurn: RunBatch;
  /** How many batches may be under way. */
  most: number;
}

const BATCH_BYTES = 1024 * 1024;
/** A batch with more output than this stops until its turn has come. */
const MOST_WAITING_BYTES = 8 * BATCH_BYTES;

export async function spreadRecords(
  job: RecordJob,
  input: AnyChunks,
  send: Send,
  runners: BatchRunners,
): Promise<RecordTotals> {
  const spread = new Spread(job, send, runners);
  const { cutter } = spread;
  try {
    for await (const chunk of input) {
      await awaitedTurn();
      await spread.add(cutter.write(chunk));
    }
    await spread.add(cutter.end());
  } finally {
    // Also where the input has failed, the records before the fault are written.
    await spread.finish();
  }
  if (cutter.writesArray) await send(cutter.closing());
  return { ...spread.totals, bytes: cutter.bytes };
}

class Spread {
  readonly cutter: BlockCutter;
  readonly totals: RecordTotals;
  private blocks: BatchJob['blocks'] = [];
  private bytes = new Uint8Array(0);
  private length = 0;
  private readonly spareBytes: Uint8Array<ArrayBuffer>[] = [];
  /** For each batch under way, the oldest first: resolves when it is written. */
  private readonly underWay: Promise<void>[] = [];
  private sequel = 0;
  private failure?: { error: unknown };

  constructor(
    private readonly job: RecordJob,
    private readonly send: Send,
    private readonly runners: BatchRunners,
  ) {
    this.cutter = new BlockCutter(job);
    this.totals = noTotals(job);
  }

  async add(blocks: Block[]): Promise<void> {
    for (const block of blocks) {
      const length = lengthOf(block);
      while (this.length > 0 && this.length + length > BATCH_BYTES && !this.failure) {
        if (this.underWay.length < this.runners.most) this.start();
        else await this.underWay[0];
      }
      if (this.failure) throw this.failure.error;
      this.append(block, length);
    }
    this.startIfIdle();
  }

  async finish(): Promise<void> {
    if (this.blocks.length > 0 && !this.failure) this.start();
    await this.underWay.at(-1);
    if (this.failure) throw this.failure.error;
  }

  private append({ parts, ...block }: Block, length: number): void {
    if (this.length + length > this.bytes.length)
      this.bytes =
        length > BATCH_BYTES ? new Uint8Array(length) : (this.spareBytes.pop() ?? new Uint8Array(BATCH_BYTES));
    for (const part of parts) {
      this.bytes.set(part, this.length);
      this.length += part.length;
    }
    this.blocks.push({ ...block, length });
  }

  /** An input that trickles in is answered as it comes. */
  private startIfIdle(): void {
    if (this.underWay.length === 0 && this.blocks.length > 0 && !this.failure) this.start();
  }

  private start(): void {
    const { grammar, options, input, limits } = this.job;
    const { bytes, length, blocks, underWay } = this;
    [this.bytes, this.length, this.blocks] = [new Uint8Array(0), 0, []];
    const batch: BatchJob = { kind: 'batch', grammar, options, input, limits, blocks, sequel: 0 };
    const written = this.complete(batch, bytes.subarray(0, length), underWay.at(-1))
      .catch((error: unknown) => {
        this.failure ??= { error };
      })
      .then(() => {
        underWay.shift();
        if (bytes.length === BATCH_BYTES) this.spareBytes.push(bytes);
        this.startIfIdle();
      });
    underWay.push(written);
  }

  private async complete(batch: BatchJob, bytes: Uint8Array, earlier?: Promise<void>): Promise<void> {
    const send: Send = (output) => this.send(this.cutter.opened(output));
    const waiting: Uint8Array[] = [];
    let waitingBytes = 0;
    let isNext = false;
    // Resolves to whether the early run is of use.
    const turn = (async (): Promise<boolean> => {
      await earlier;
      const isRight = this.sequel === 0 && !this.failure;
      for (let output = waiting.shift(); output && isRight; output = waiting.shift()) await send(output);
      isNext = true;
      return isRight;
    })();
    const sendInTurn: Send = async (output) => {
      waitingBytes += output.length;
      if (!isNext && waitingBytes <= MOST_WAITING_BYTES) waiting.push(output);
      else if (await turn) await send(output);
    };

    const [early, verdict] = await Promise.allSettled([this.runners.early(batch, bytes, sendInTurn), turn]);
    if (verdict.status === 'rejected') throw verdict.reason;
    if (early.status === 'rejected') throw early.reason;
    if (this.failure) return;
    const result =
      (verdict.value && early.value) || (await this.runners.inTurn({ ...batch, sequel: this.sequel }, bytes, send));
    addTotals(this.totals, result.totals);
    this.sequel = result.sequel;
  }
}
