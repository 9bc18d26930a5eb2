// The lines of a block as the kernel describes them. See assembly/join/rows.ts.
import { createHash } from 'node:crypto';
import * as protocol from '../../runtime/record-protocol.js';
import { checkSteps } from '../../runtime/scan.js';
import { BlockKernel, type EngineJob } from '../block-kernel.js';
import type { Block, Note } from '../blocks.js';
import { readsJson } from '../options.js';
import type { Pieces } from './pieces.js';

/** Lines are joined only if this is the same: their stream, or with `source` a text made of both. */
export type SourceKey = number | string;

const LONGEST_KEY = 256;

/** Copies of what the kernel has made of one block. A line that is held keeps the bytes alive, but not the rows. */
export interface Sheet {
  rows: Int32Array;
  records: Buffer;
  texts: Buffer;
}

export class Line {
  flags: number;
  /** The kind of its first token, in the mode `main`. */
  kind: number;
  /** The later parts of a line that the runtime has split, and the lines that are joined to this one. */
  pieces?: Pieces;
  /** The blank lines that come before it, which count if it is joined. */
  blanksBefore = 0;
  /** It has become a piece of an earlier line's record. */
  isTaken = false;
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
    { rows, records, texts }: Sheet,
    row: number,
    /** How many bytes of lines came before it. */
    readonly position: number,
    public note: Note | undefined,
  ) {
    this.flags = rows[row + protocol.ROW_FLAGS];
    this.kind = rows[row + protocol.ROW_KIND];
    this.records = records;
    this.start = rows[row + protocol.ROW_START];
    this.end = rows[row + protocol.ROW_END];
    this.memberStart = rows[row + protocol.ROW_MEMBER_START];
    this.valueStart = rows[row + protocol.ROW_VALUE_START];
    this.memberEnd = rows[row + protocol.ROW_MEMBER_END];
    this.texts = texts;
    this.textStart = rows[row + protocol.ROW_TEXT_START];
    this.textEnd = rows[row + protocol.ROW_TEXT_END];
    this.sourceEnd = rows[row + protocol.ROW_SOURCE_END];
    this.stream = rows[row + protocol.ROW_STREAM];
  }

  get isJson(): boolean {
    return this.texts !== this.records;
  }

  get text(): Buffer {
    return this.pieces?.text.bytes ?? this.texts.subarray(this.textStart, this.textEnd);
  }

  get textLength(): number {
    return this.pieces?.text.length ?? this.textEnd - this.textStart;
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
  private host?: BlockKernel;

  constructor(private readonly job: EngineJob) {}

  close(): void {
    this.host?.release();
    this.host = undefined;
  }

  read(block: Block): Sheet {
    const host = this.open();
    const { kernel } = host;
    const rows = kernel.wordsOf(kernel.call.describeLines(host.load(block))).slice();
    checkSteps(kernel, this.job.limits);
    const records = copyOf(kernel.contentsOf(kernel.call.lineRecords()));
    const isJson = readsJson(this.job.options, this.job.input);
    return { rows, records, texts: isJson ? copyOf(kernel.contentsOf(kernel.call.lineTexts())) : records };
  }

  /** The kind of the token that a text opens with; negative if there is none. */
  kindOf(text: Uint8Array, mode: number): number {
    // The kernel has room for a text only once it has begun a block.
    if (!this.host) this.open().load({ parts: [] });
    const { kernel } = this.open();
    const address = kernel.call.roomForText(text.length);
    kernel.views.bytes.set(text, address);
    const kind = kernel.call.kindOfText(mode);
    checkSteps(kernel, this.job.limits);
    return kind;
  }

  private open(): BlockKernel {
    this.host ??= new BlockKernel(this.job);
    return this.host;
  }
}

/** Buffer.from would clear the memory first. */
function copyOf(bytes: Uint8Array): Buffer {
  const copy = Buffer.allocUnsafe(bytes.length);
  copy.set(bytes);
  return copy;
}
