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
import { inTurns } from '../../logs/events/in-turns.js';
import { addTotals, noTotals, type RecordJob, type RecordTotals } from '../../logs/job.js';
import type { Send } from '../../runtime/processor.js';
import type { BatchBuffers } from './batch-buffers.js';

export interface BatchRunner {
  /** The job reads the whole of `input`, and may gather what it writes in `output` for a while. */
  run(job: BatchJob, buffers: BatchBuffers, send: Send): Promise<BatchResult>;
  /** How many batches may be under way. */
  most: number;
  /** Buffers that no thread is using. */
  spare: BatchBuffers[];
}

export const BATCH_BYTES = 1024 * 1024;
/** A batch with more output than this stops until its turn has come. */
const OUTPUT_BYTES = 5 * BATCH_BYTES;

export async function spreadRecords(
  job: RecordJob,
  input: AnyChunks,
  send: Send,
  runner: BatchRunner,
): Promise<RecordTotals> {
  const spread = new Spread(job, send, runner);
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
  private buffers?: BatchBuffers;
  private length = 0;
  /** For each batch under way, the oldest first: resolves when it is written. */
  private readonly underWay: Promise<void>[] = [];
  private sequel = 0;
  private failure?: { error: unknown };

  constructor(
    private readonly job: RecordJob,
    private readonly send: Send,
    private readonly runner: BatchRunner,
  ) {
    this.cutter = new BlockCutter(job);
    this.totals = noTotals(job);
  }

  async add(blocks: Iterable<Block>): Promise<void> {
    for (const block of blocks) {
      const length = lengthOf(block);
      while (this.length > 0 && this.length + length > BATCH_BYTES && !this.failure) {
        if (this.underWay.length < this.runner.most) this.start();
        else await this.underWay[0];
      }
      if (this.failure) throw this.failure.error;
      this.append(block, length);
    }
    this.startIfIdle();
  }

  async finish(): Promise<void> {
    if (!this.failure) this.start();
    await this.underWay.at(-1);
    if (this.failure) throw this.failure.error;
  }

  private append({ parts, ...block }: Block, length: number): void {
    this.buffers ??= (length <= BATCH_BYTES && this.runner.spare.pop()) || {
      input: Buffer.allocUnsafeSlow(Math.max(length, BATCH_BYTES)),
      output: Buffer.allocUnsafeSlow(OUTPUT_BYTES),
    };
    for (const part of parts) {
      this.buffers.input.set(part, this.length);
      this.length += part.length;
    }
    this.blocks.push({ ...block, length });
  }

  /** An input that trickles in is answered as it comes. */
  private startIfIdle(): void {
    if (this.underWay.length === 0 && !this.failure) this.start();
  }

  private start(): void {
    const { grammar, options, input, limits, countsEvents } = this.job;
    const { buffers, length, blocks, underWay } = this;
    if (!buffers) return;
    [this.buffers, this.length, this.blocks] = [undefined, 0, []];
    const batch: BatchJob = { kind: 'batch', grammar, options, input, limits, countsEvents, blocks, sequel: 0 };
    buffers.input = buffers.input.subarray(0, length);
    const written = this.complete(batch, buffers, underWay.at(-1))
      .catch((error: unknown) => (this.failure ??= { error }))
      .then(() => {
        const input = buffers.input.buffer;
        if (input.byteLength === BATCH_BYTES) this.runner.spare.push({ ...buffers, input: new Uint8Array(input) });
        underWay.shift();
        this.startIfIdle();
      });
    underWay.push(written);
  }

  private async complete(batch: BatchJob, buffers: BatchBuffers, earlier?: Promise<void>): Promise<void> {
    const sendIfStartedWith =
      (sequel: number): Send =>
      async (output) => {
        await earlier;
        if (this.failure) throw this.failure.error;
        if (this.sequel === sequel) await this.send(this.cutter.opened(output));
      };
    let result = await this.runner.run(batch, buffers, sendIfStartedWith(0)).finally(() => earlier);
    const { sequel } = this;
    if (sequel > 0) result = await this.runner.run({ ...batch, sequel }, buffers, sendIfStartedWith(sequel));
    await inTurns(addTotals(this.totals, result.totals, batch.limits));
    this.sequel = result.sequel;
  }
}
