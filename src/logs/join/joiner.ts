// Joins the parts of split lines, and the lines of one record. Blocks of lines go in, and blocks of records come out.
//
// Every line waits in one queue, so records keep the order of their first lines. Its source decides what it belongs
// to. The line at the front leaves once no source holds it.
//
// Millions of records may be set free at once, so blocks are made only as they are asked for. Take all that one call
// gives before the next.
import { LINE_ROW } from '../../common/kernel-border.js';
import * as protocol from '../../runtime/record-protocol.js';
import type { EngineJob } from '../block-kernel.js';
import type { Block } from '../blocks.js';
import type { Carry, SourceKey } from '../carry.js';
import { checkJoining } from '../options.js';
import { NOT_WRAPPED, warn } from './notes.js';
import { PackedBlock } from './packed-block.js';
import { Line } from './pieces.js';
import { Queue } from './queue.js';
import { RecordWriter } from './record-writer.js';
import { type Joining, joiningFor, Source } from './source.js';

/** A record waits for its source's next line while so many bytes of other lines pass. */
export const PATIENCE_BYTES = 2 * 1024 * 1024;
/** And in a live input, for at least this long and at most twice that. */
const PATIENCE_MS = 1000;
/** The queue may span this many times recordBytes. One record needs less, even if each character that counts takes three bytes. */
const MOST_HELD_RECORDS = 4;
/** The queue may have about this many entries that cannot be packed. Fewer sources than that fit in PATIENCE_BYTES. */
const MOST_UNPACKED = 120_000;
/** A held byte may be in its block, in that block's texts, and in its record. */
const HELD_COPIES = 3;
/** Sources that hold nothing are remembered up to this many, for the sake of their warnings. */
const MOST_SOURCES = 10_000;

export class Joiner {
  private readonly joining: Joining;
  private readonly sources = new Map<SourceKey, Source>();
  private mostSources = MOST_SOURCES;
  private readonly queue: Queue;
  /** What has left the queue, and is not in a block yet. */
  private readonly settled: (Line | PackedBlock)[] = [];
  private position = 0;
  /** The position of the latest line, and of that at the front of the queue. */
  private lastStart = 0;
  private heldFrom = 0;
  private readonly mostHeldBytes: number;
  /** In a live input: a source with no line since this position is given up once PATIENCE_MS have passed since this time. */
  private mark = { time: performance.now(), position: 0 };
  private isInArray?: boolean;

  constructor(
    private readonly job: EngineJob,
    carry?: Carry,
  ) {
    const { options, input, limits } = job;
    checkJoining(options, options.target, input);
    this.joining = joiningFor(job, carry);
    this.queue = new Queue(job);
    this.mostHeldBytes = MOST_HELD_RECORDS * limits.recordBytes + PATIENCE_BYTES;
  }

  /** An estimate of the memory that it holds between calls. */
  get heldBytes(): number {
    return this.queue.front ? HELD_COPIES * (this.position - this.heldFrom) + this.queue.entryBytes : 0;
  }

  /** Yields the records that these blocks complete. */
  *add(blocks: Block[]): Generator<Block> {
    for (const block of blocks) yield* this.after(() => this.addBlock(block));
    if (!this.job.options.isLive || performance.now() - this.mark.time < PATIENCE_MS) return;
    const { position } = this.mark;
    this.mark = { time: performance.now(), position: this.position };
    yield* this.after(() => this.settle(position, this.waitsForParts));
  }

  /** Yields what is held, since the input has fallen silent. */
  idle(): Generator<Block> {
    return this.after(() => this.settle(this.position + 1, this.waitsForParts));
  }

  *end(blocks: Block[]): Generator<Block> {
    yield* this.add(blocks);
    yield* this.after(() => this.settle(this.position + 1, false));
  }

  /** Yields what a step has settled. The kernel is given back first, since the job may wait at any block. */
  private *after(step: () => void): Generator<Block> {
    try {
      step();
    } finally {
      this.joining.reader.close();
    }
    this.queue.tidy();
    const { isInArray } = this;
    for (const block of blocksOf(this.settled.splice(0), this.job)) yield { ...block, isInArray };
  }

  /** Half a line is masked less exactly than the whole, so time alone does not give it up. */
  private get waitsForParts(): boolean {
    return this.job.options.masking !== undefined;
  }

  private addBlock(block: Block): void {
    const { input, options } = this.job;
    const table = this.joining.reader.read(block);
    const { notes } = block;
    this.isInArray = block.isInArray;
    for (let row = 0; row < table.rows.length; row += LINE_ROW.words) {
      const line = new Line(table, row, this.position, notes?.get(row / LINE_ROW.words));
      const { flags } = line;
      const source = this.sourceOf(line.sourceKey);
      const isBare = options.unwrap !== undefined && flags & protocol.HAS_TEXT && !(flags & protocol.WAS_WRAPPED);
      if (flags & protocol.IS_BLANK || (isBare && input === 'lines' && flags & protocol.HAS_BLANK_TEXT)) {
        if (input === 'lines') source.addBlank();
        continue;
      }
      if (isBare && options.unwrap) warn(line, NOT_WRAPPED[options.unwrap]);
      this.lastStart = line.position;
      this.position += line.end - line.start + 1;
      source.add(line);
      if (!line.isTaken) this.queue.push({ line, source });
      this.settle(line.position - PATIENCE_BYTES, false);
    }
  }

  private sourceOf(key: SourceKey): Source {
    const { sources } = this;
    const known = sources.get(key);
    if (known) return known;
    if (sources.size >= this.mostSources) {
      for (const [other, { isEmpty }] of sources) if (isEmpty) sources.delete(other);
      this.mostSources = Math.max(MOST_SOURCES, 2 * sources.size);
    }
    const source = new Source(this.joining, key);
    sources.set(key, source);
    return source;
  }

  /** Takes from the front of the queue. A source that has had no line since `silentSince` is not waited for. */
  private settle(silentSince: number, waitsForParts: boolean): void {
    const { queue } = this;
    for (let entry = queue.front; entry; entry = queue.front) {
      if (entry instanceof PackedBlock) {
        this.settled.push(entry);
        queue.shift();
        continue;
      }
      const { line, source } = entry;
      this.heldFrom = line.position;
      if (!line.isTaken && source.holds(line)) {
        const hasRoom = this.lastStart - line.position <= this.mostHeldBytes && queue.unpacked <= MOST_UNPACKED;
        if (source.lastPosition >= silentSince && hasRoom) return;
        if (line === source.firstPart && waitsForParts) return;
        // The parts may be the next line of the record.
        if (!waitsForParts && (line === source.firstPart || source.lastPosition < silentSince)) source.closeParts();
        if (source.holds(line)) source.closeEarly();
        continue;
      }
      if (!line.isTaken) this.settled.push(line);
      queue.shift();
    }
  }
}

function* blocksOf(settled: (Line | PackedBlock)[], job: EngineJob): Generator<Block> {
  const writer = new RecordWriter(job);
  for (let at = 0; at < settled.length; at++) {
    at = writeLines(writer, settled, at);
    yield* writer.take();
    const packed = settled[at];
    if (packed instanceof PackedBlock) yield packed.unpack();
  }
}

/** Up to the next packed block, whose place it returns. A loop inside a generator is optimized late. */
function writeLines(writer: RecordWriter, settled: (Line | PackedBlock)[], from: number): number {
  for (let at = from; at < settled.length; at++) {
    const next = settled[at];
    if (next instanceof PackedBlock) return at;
    writer.write(next);
  }
  return settled.length;
}
