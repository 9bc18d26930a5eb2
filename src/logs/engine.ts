// The record engine. The kernel does each stage for a whole block: it reads the records, scans their texts, searches them
// for what to mask, and writes them. Only a record that it cannot finish, such as a broken one, comes to the host.
import { createHmac } from 'node:crypto';
import { type Output, PAUSE } from '../runtime/output.js';
import { BLOCK_WRITTEN, HOST_NEEDED } from '../runtime/record-protocol.js';
import { checkSteps } from '../runtime/scan.js';
import { BlockKernel, type EngineJob } from './block-kernel.js';
import { type Block, joinedBlocksOf } from './blocks.js';
import { addBlockCounts } from './events/block-counts.js';
import { keepWithin } from './events/tally.js';
import { mostTelling, noTextWarning } from './faults.js';
import { noTotals, type RecordJob, type RecordTotals } from './job.js';
import { RunningFinder } from './masking/finder.js';
import { RareRecords } from './rare-records.js';

const HASH_DIGITS = 16;

export class RecordEngine {
  readonly totals: RecordTotals;
  /** For how many more records a secret that is still open, such as a PEM block, is looked for. */
  sequel = 0;
  private readonly host: BlockKernel;
  private readonly finders: RunningFinder[];
  private readonly rare: RareRecords;

  constructor(private readonly job: EngineJob & Pick<RecordJob, 'countsEvents'>) {
    const { finders = [], hashKey } = job.options.masking ?? {};
    this.totals = noTotals(job);
    this.host = new BlockKernel(job);
    this.rare = new RareRecords(job, this.host, this.totals);
    const { kernel } = this.host;
    this.finders = finders.map((finder, order) => new RunningFinder(finder, order, job.grammar, job.limits, kernel));
    if (hashKey === undefined) return;
    kernel.onDigest = (start, length, digits) => {
      const { bytes } = kernel.views;
      const hex = createHmac('sha256', hashKey)
        .update(bytes.subarray(start, start + length))
        .digest('hex');
      for (let i = 0; i < HASH_DIGITS; i++) bytes[digits + i] = hex.charCodeAt(i);
    };
  }

  release(): void {
    this.host.release();
    for (const finder of this.finders) finder.release();
  }

  /** The end of its output is kept back until `flush`. */
  *process(block: Block): Output {
    const { host, totals } = this;
    const { call } = host.kernel;
    for (const joined of joinedBlocksOf(block)) {
      yield* this.process(joined);
      yield PAUSE;
    }
    host.read(block);
    call.beginCounts(totals.tally !== undefined);
    call.beginSpans();
    while (!call.listSpans()) {
      checkSteps(host.kernel, this.job.limits);
      yield PAUSE;
    }
    if (this.finders.length > 0) {
      call.buildView();
      for (const finder of this.finders) yield* finder.find(this.sequel > 0);
      for (const { group, wanted, rank } of this.job.options.masking?.captures ?? [])
        call.maskCaptures(group, wanted, rank);
      this.sequel = call.placeMasks(this.sequel);
    }

    for (let status = call.writeRecords(); status !== BLOCK_WRITTEN; status = call.writeRecords()) {
      if (status === HOST_NEEDED) {
        yield* this.rare.write(block);
        call.nextRecord();
      }
      if (status !== HOST_NEEDED || host.hasDrained) yield* this.flush();
    }
    if (host.hasDrained) yield* this.flush();
    totals.records += call.recordsWritten();
    totals.warnings += call.recordsWithoutText() + call.recordsWarned();
    if (call.recordsWarned() > 0) totals.firstWarning ??= mostTelling(host.warningsIn(call.firstWarnings()));
    if (call.recordsWithoutText() > 0) totals.firstWarning ??= noTextWarning(this.job).message;
    host.takeTallies(totals.masked);
    if (!totals.tally) return;
    addBlockCounts(totals.tally, host.kernel);
    yield* keepWithin(totals.tally, this.job.limits.events);
    yield PAUSE;
  }

  flush(): Uint8Array[] {
    const output = this.host.takeOutput();
    // A job that counts has no use for the few records that are written all the same.
    return this.totals.tally ? [] : output;
  }
}
