// The record engine. A block becomes a table of records in the kernel, which takes it through each stage as a whole:
// read, parse, resolve, decide, mask, write.
import { createHmac } from 'node:crypto';
import { MaxmunchError } from '../common/errors.js';
import { type Output, PAUSE } from '../runtime/output.js';
import { BLOCK_WRITTEN, CUT_SECRET_COUNT, CUT_SECRET_RECORDS, REMARKS_NEEDED } from '../runtime/record-protocol.js';
import { checkSteps } from '../runtime/scan.js';
import { BlockKernel, type EngineJob } from './block-kernel.js';
import { type Block, givenUp, joinedBlocksOf, oneByOne } from './blocks.js';
import { addBlockCounts } from './events/block-counts.js';
import { keepWithin } from './events/tally.js';
import { MASKED_HEADER, mostTelling } from './faults.js';
import { Chooser } from './formats/chooser.js';
import { noTotals, type RecordJob, type RecordTotals } from './job.js';
import { Captures } from './masking/captures.js';
import { RunningFinder } from './masking/finder.js';
import { Redaction } from './masking/redaction.js';
import { Remarks } from './remarks.js';
import { withRows } from './rows.js';
import { addBlockGroups } from './stats/tally.js';

const HASH_DIGITS = 16;

export class RecordEngine {
  readonly totals: RecordTotals;
  /** The secrets that are still open, such as a PEM block: see record-protocol.ts. */
  cutSecret = 0;
  /** What names the columns of the next records, as the kernel keeps it; or nothing. */
  header = '';
  private readonly hasColumns: boolean;
  private readonly chooser?: Chooser;
  private readonly captures?: Captures;
  private readonly table: BlockKernel;
  private readonly finders: RunningFinder[];
  private readonly remarks: Remarks;

  constructor(private readonly job: EngineJob & Pick<RecordJob, 'countsEvents'>) {
    const { finders = [], hashKey, redacts } = job.options.masking ?? {};
    this.totals = noTotals(job);
    this.table = new BlockKernel(job);
    this.remarks = new Remarks(job, this.table, this.totals, redacts ? new Redaction(job, this.table) : undefined);
    const { kernel } = this.table;
    this.finders = finders.map((finder, order) => new RunningFinder(finder, order, job.limits, kernel));
    this.chooser = job.grammar.list && new Chooser(this.table, job.grammar.list);
    this.hasColumns = job.options.separator !== undefined || job.grammar.list?.hasHeaders === true;
    this.captures = job.options.masking && new Captures(job.options.masking, kernel);
    if (hashKey === undefined) return;
    kernel.host.digest = (start, length, digits) => {
      const { bytes } = kernel.views;
      const hex = createHmac('sha256', hashKey)
        .update(bytes.subarray(start, start + length))
        .digest('hex');
      for (let i = 0; i < HASH_DIGITS; i++) bytes[digits + i] = hex.charCodeAt(i);
    };
  }

  release(): void {
    this.table.release();
    this.chooser?.release();
    for (const finder of this.finders) finder.release();
  }

  /** The end of its output is kept back until `flush`. */
  *process(block: Block): Output {
    for (const joined of joinedBlocksOf(block)) {
      yield* this.process(joined);
      yield PAUSE;
    }
    if (!(yield* this.examine(block))) return yield* this.write(block);
    // Some record is too costly, and must fail alone.
    for (const alone of oneByOne(block, block.frames ?? this.table.framesOfLines())) {
      const error = yield* this.examine(alone);
      const written = error ? givenUp(alone, error) : alone;
      if (error) {
        yield* this.examine(written);
        // It may have opened a secret.
        if (this.finders.length > 0) this.cutSecret = CUT_SECRET_RECORDS;
      }
      yield* this.write(written);
      yield PAUSE;
    }
  }

  flush(): Uint8Array[] {
    const { kernel } = this.table;
    const output = this.table.takeOutput();
    if (!this.job.options.decisions?.writesRows) return output;
    const rows = kernel.contentsOf(kernel.call.finishedRows());
    kernel.call.forgetFinishedRows();
    return withRows(rows, output);
  }

  /** All stages before the records are written. Yields only pauses, and returns the limit that has stopped it. */
  private *examine(block: Block): Generator<Uint8Array, MaxmunchError | undefined> {
    const { table, finders, job } = this;
    const { call } = table.kernel;
    try {
      table.read(block);
      call.beginCounts(this.totals.tally !== undefined);
      call.beginSpans();
      if (this.chooser) yield* this.chooser.parse();
      while (!this.chooser && !call.listSpans()) {
        checkSteps(table.kernel, job.limits);
        yield PAUSE;
      }
      if (this.hasColumns) {
        const room = call.roomForHeader(this.header.length);
        table.kernel.views.bytes.set(Buffer.from(this.header, 'latin1'), room);
        call.nameColumns(job.options.separator ?? 0);
      }
      if (job.options.decisions?.decides) call.decideRecords();
      if (finders.length === 0) return undefined;
      for (const [index, { piece }] of block.notes ?? [])
        if (piece) table.give(piece.lead, (bytes) => call.markPiece(index, piece.isCutOff, bytes));
      call.buildView();
      for (const finder of finders) yield* finder.find((this.cutSecret & CUT_SECRET_COUNT) > 0);
      for (const { field, wanted, rank } of this.captures?.inBlock() ?? []) call.maskCaptures(field, wanted, rank);
      this.cutSecret = call.placeMasks(this.cutSecret);
      return undefined;
    } catch (error) {
      if (!(error instanceof MaxmunchError)) throw error;
      return error;
    }
  }

  private *write(block: Block): Output {
    const { table, totals, job } = this;
    const { call } = table.kernel;
    if (this.hasColumns) {
      if (call.isHeaderMasked()) throw MASKED_HEADER;
      this.header = Buffer.from(table.kernel.contentsOf(call.headerList())).toString('latin1');
    }
    for (let status = call.writeRecords(); status !== BLOCK_WRITTEN; status = call.writeRecords()) {
      if (status === REMARKS_NEEDED) yield* this.remarks.add(block);
      else yield* this.flush();
    }
    // The rows do not outlast their block.
    if (table.hasDrained || job.options.decisions?.writesRows) yield* this.flush();
    totals.records += call.recordsWritten() + call.recordsDropped();
    totals.dropped += call.recordsDropped();
    totals.warnings += call.recordsWarned();
    if (call.recordsWarned() > 0) totals.firstWarning ??= mostTelling(table.warningsIn(call.firstWarnings()));
    table.takeTallies(totals.masked);
    if (totals.groups) addBlockGroups(totals.groups, table.kernel, job.limits);
    if (!totals.tally) return;
    addBlockCounts(totals.tally, table.kernel);
    yield* keepWithin(totals.tally, job.limits.events);
    yield PAUSE;
  }
}
