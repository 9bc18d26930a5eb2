// The records that wait, in the order of their first lines. Those that only wait for an earlier one are packed.
import type { EngineJob } from '../block-kernel.js';
import { PackedBlock } from './packed-block.js';
import type { Line } from './pieces.js';
import { RecordWriter } from './record-writer.js';
import type { Source } from './source.js';

export type Entry = { line: Line; source: Source } | PackedBlock;

/** The objects of one entry, with those of a source that has no other. */
const ENTRY_BYTES = 600;
const FEWEST_TO_LOOK_AT = 1024;
/** A packed block has objects of its own. */
const FEWEST_TO_PACK = 8;

export class Queue {
  /** The entries that could not be packed when that was last tried. It falls as they leave. */
  unpacked = 0;
  /** The queue is this list from `first` on. */
  private entries: Entry[] = [];
  private first = 0;
  private packsAt = FEWEST_TO_LOOK_AT;

  constructor(private readonly job: EngineJob) {}

  get front(): Entry | undefined {
    return this.first < this.entries.length ? this.entries[this.first] : undefined;
  }

  get entryBytes(): number {
    return ENTRY_BYTES * (this.entries.length - this.first);
  }

  push(entry: Entry): void {
    this.entries.push(entry);
  }

  shift(): void {
    this.first++;
    if (this.unpacked > 0) this.unpacked--;
  }

  /** Each step is taken only once it is due for half the entries, so that a long queue is not copied again and again. */
  tidy(): void {
    if (2 * this.first >= this.entries.length) {
      this.entries.splice(0, this.first);
      this.first = 0;
      this.packsAt = Math.min(this.packsAt, this.entries.length + Math.max(this.unpacked, FEWEST_TO_LOOK_AT));
    }
    if (this.entries.length - this.first >= this.packsAt) this.pack();
  }

  private pack(): void {
    const kept: Entry[] = [];
    let settled: { line: Line; source: Source }[] = [];
    const endStretch = (): void => {
      if (settled.length < FEWEST_TO_PACK) kept.push(...settled);
      else {
        const writer = new RecordWriter(this.job);
        for (const { line } of settled) writer.write(line);
        for (const block of writer.take()) kept.push(new PackedBlock(block));
      }
      settled = [];
    };
    for (const entry of this.entries.slice(this.first)) {
      if (entry instanceof PackedBlock || entry.source.holds(entry.line)) {
        if (settled.length > 0) endStretch();
        kept.push(entry);
      } else if (!entry.line.isTaken) settled.push(entry);
    }
    endStretch();
    this.entries = kept;
    this.first = 0;
    this.unpacked = kept.length;
    this.packsAt = Math.max(FEWEST_TO_LOOK_AT, 1.5 * kept.length);
  }
}
