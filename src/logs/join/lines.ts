// The lines of a block as the kernel describes them. See assembly/join/rows.ts.

import { createHash } from 'node:crypto';
import { LINE_ROW } from '../../common/kernel-border.js';
import { BlockKernel, type EngineJob } from '../block-kernel.js';
import type { Block, Note } from '../blocks.js';
import type { SourceKey } from '../carry.js';
import { readsJson } from '../options.js';

const LONGEST_KEY = 256;

/** Copies of what the kernel has made of one block. A line that is held keeps the bytes alive, but not the rows. */
export interface LineTable {
  rows: Int32Array;
  records: Buffer;
  texts: Buffer;
}

/** What the kernel has found of one line. pieces.ts has what is joined to it. */
export class LoneLine {
  flags: number;
  /** The kind of its first token, in the mode `main`. */
  kind: number;
  readonly records: Buffer;
  readonly start: number;
  readonly end: number;
  readonly memberStart: number;
  readonly valueStart: number;
  readonly memberEnd: number;
  readonly texts: Buffer;
  readonly textStart: number;
  readonly textEnd: number;
  private readonly sourceEnd: number;
  private readonly stream: number;

  constructor(
    { rows, records, texts }: LineTable,
    row: number,
    /** How many bytes of lines came before it. */
    readonly position: number,
    public note: Note | undefined,
  ) {
    this.flags = rows[row + LINE_ROW.flags];
    this.kind = rows[row + LINE_ROW.kind];
    this.records = records;
    this.start = rows[row + LINE_ROW.start];
    this.end = rows[row + LINE_ROW.end];
    this.memberStart = rows[row + LINE_ROW.memberStart];
    this.valueStart = rows[row + LINE_ROW.valueStart];
    this.memberEnd = rows[row + LINE_ROW.memberEnd];
    this.texts = texts;
    this.textStart = rows[row + LINE_ROW.textStart];
    this.textEnd = rows[row + LINE_ROW.textEnd];
    this.sourceEnd = rows[row + LINE_ROW.sourceEnd];
    this.stream = rows[row + LINE_ROW.stream];
  }

  get isJson(): boolean {
    return this.texts !== this.records;
  }

  get hasSource(): boolean {
    return this.sourceEnd > this.textEnd;
  }

  get sourceKey(): SourceKey {
    const { stream } = this;
    if (!this.hasSource) return stream;
    const value = this.texts.toString('latin1', this.textEnd, this.sourceEnd);
    return stream + (value.length > LONGEST_KEY ? `#${createHash('sha256').update(value).digest('hex')}` : value);
  }
}

/** Its job's grammar is the one that tells where records start. It takes a kernel when it needs one, until `close`. */
export class LineReader {
  private blockKernel?: BlockKernel;

  constructor(private readonly job: EngineJob) {}

  close(): void {
    this.blockKernel?.release();
    this.blockKernel = undefined;
  }

  read(block: Block): LineTable {
    const blockKernel = this.open();
    const { kernel } = blockKernel;
    const rows = kernel.wordsOf(kernel.call.describeLines(blockKernel.load(block))).slice();
    const records = copyOf(kernel.contentsOf(kernel.call.lineRecords()));
    const isJson = readsJson(this.job.options, this.job.input);
    return { rows, records, texts: isJson ? copyOf(kernel.contentsOf(kernel.call.lineTexts())) : records };
  }

  /** The kind of the token that a text opens with; negative if there is none. */
  kindOf(text: Uint8Array, mode: number): number {
    // The kernel has room for a text only once it has begun a block.
    if (!this.blockKernel) this.open().load({ parts: [] });
    const { kernel } = this.open();
    const address = kernel.call.roomForText(text.length);
    kernel.views.bytes.set(text, address);
    return kernel.call.kindOfText(mode);
  }

  private open(): BlockKernel {
    this.blockKernel ??= new BlockKernel(this.job);
    return this.blockKernel;
  }
}

/** Buffer.from would clear the memory first. */
function copyOf(bytes: Uint8Array): Buffer {
  const copy = Buffer.allocUnsafe(bytes.length);
  copy.set(bytes);
  return copy;
}
