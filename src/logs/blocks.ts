// A block is whole records, as many as the kernel takes in one go.
import { FRAME } from '../common/kernel-border.js';
import { PIECE_BYTES } from '../runtime/protocol.js';
import { HAS_NOTE, IS_GIVEN_UP, IS_JOINED, IS_MEASURED } from '../runtime/record-protocol.js';
import type { TextWarning } from '../runtime/summary.js';
import { LF } from './framing.js';

export interface RecordError {
  code: string;
  message: string;
}

/** What is known of a record besides its bytes. */
export interface Note {
  error?: RecordError;
  /** An error that leaves the record fit to be read and masked. */
  flaw?: RecordError;
  warnings?: TextWarning[];
  /** For masking: its text is a piece of a line, which began with `lead` or goes on. */
  piece?: { lead: string; isCutOff: boolean };
}

export interface Block {
  /** Its bytes, one part after the other. They may be good only until the next chunk of the input is given. */
  parts: Uint8Array[];
  /** Without these the block is lines. Otherwise each record's start, end and flags, as FRAME has them. */
  frames?: number[];
  /** By the index of their frame. */
  notes?: Map<number, Note>;
  /** Its records are written as the elements of an array. */
  isInArray?: boolean;
  /** Records that are joined to its first one, where they are too many for one block. Each is followed by JOINED_END. */
  joined?: Uint8Array;
}

/** No JSON has a raw NUL. */
export const JOINED_END = 0;
const JOINED_FLAGS = IS_MEASURED | IS_JOINED | HAS_NOTE;

/** The start and end of each. */
export function* joinedRecordsIn(joined: Uint8Array): Generator<[number, number]> {
  for (let start = 0; start < joined.length; ) {
    const end = joined.indexOf(JOINED_END, start);
    yield [start, end];
    start = end + 1;
  }
}

/** The blocks that one engine must be given just before this one. */
export function* joinedBlocksOf({ joined }: Block): Generator<Block> {
  for (let start = 0; joined && start < joined.length; ) {
    const end = joined.indexOf(JOINED_END, start + PIECE_BYTES) + 1 || joined.length;
    const bytes = joined.subarray(start, end);
    yield { parts: [bytes], frames: [...joinedRecordsIn(bytes)].flatMap((place) => [...place, JOINED_FLAGS]) };
    start = end;
  }
}

/** A block for each record. */
export function* oneByOne({ parts, notes, isInArray }: Block, frames: number[]): Generator<Block> {
  const bytes = Buffer.concat(parts);
  for (let at = 0; at < frames.length; at += FRAME.words) {
    const record = bytes.subarray(frames[at + FRAME.start], frames[at + FRAME.end]);
    const note = notes?.get(at / FRAME.words);
    const frame = [0, record.length, frames[at + FRAME.flags]];
    yield { parts: [record, LINE_END], frames: frame, notes: note && new Map([[0, note]]), isInArray };
  }
}

/** Such a block, whose record is to be passed on with this error. */
export function givenUp(alone: Block, { code, message }: RecordError): Block {
  const frames = alone.frames?.with(FRAME.flags, alone.frames[FRAME.flags] | IS_GIVEN_UP | HAS_NOTE);
  return { ...alone, frames, notes: new Map([[0, { ...alone.notes?.get(0), error: { code, message } }]]) };
}

export function lengthOf({ parts }: Block): number {
  return parts.reduce((length, part) => length + part.length, 0);
}

export const LINE_END = Uint8Array.of(LF);

type OpenBlock = Required<Pick<Block, 'parts' | 'frames' | 'notes'>> & Block;

/** Makes blocks of records that are given one by one. */
export class BlockBuilder {
  private readonly blocks: Block[] = [];
  private open: OpenBlock = emptyBlock();
  private length = 0;
  /** Records that lie side by side in one buffer, and are not among the open block's parts yet. */
  private run?: Uint8Array;
  private runStart = 0;
  private runEnd = 0;
  /** Joined records come before the one that they belong to, and must be in its block. */
  private isInGroup = false;

  add(bytes: Uint8Array, flags = 0, note?: Note): void {
    this.addFrame(this.append(bytes), bytes.length, flags, note);
  }

  /** For a record that is followed by LF in its buffer. Neighbours become one part, which is copied in one go. */
  addStretch(buffer: Uint8Array, start: number, end: number, flags: number, note?: Note): void {
    const offset = this.place(end - start);
    if (buffer !== this.run || start !== this.runEnd) {
      this.endRun();
      this.run = buffer;
      this.runStart = start;
    }
    this.runEnd = end + 1;
    this.addFrame(offset, end - start, flags, note);
  }

  /** Their frames count from the start of these bytes. */
  addSeveral(bytes: Uint8Array, inner: Int32Array): void {
    const start = this.append(bytes);
    const { frames } = this.open;
    for (let at = 0; at < inner.length; at += FRAME.words)
      frames.push(start + inner[at + FRAME.start], start + inner[at + FRAME.end], 0);
  }

  /** For the record that is added next. Each is followed by JOINED_END. */
  addJoined(joined: Uint8Array): void {
    if (joined.length <= PIECE_BYTES) {
      for (const [start, end] of joinedRecordsIn(joined)) this.add(joined.subarray(start, end), JOINED_FLAGS);
      return;
    }
    this.endBlock();
    this.open.joined = joined;
  }

  take(): Block[] {
    this.endBlock();
    return this.blocks.splice(0);
  }

  private addFrame(start: number, length: number, flags: number, note?: Note): void {
    const { frames, notes } = this.open;
    if (note) notes.set(frames.length / FRAME.words, note);
    frames.push(start, start + length, flags | (note ? HAS_NOTE : 0));
    this.isInGroup = (flags & IS_JOINED) !== 0;
  }

  private append(bytes: Uint8Array): number {
    const start = this.place(bytes.length);
    this.endRun();
    // The line end keeps half a character at the end of one record from being completed by the next.
    this.open.parts.push(bytes, LINE_END);
    return start;
  }

  /** Where so many bytes and a line end will start in the open block. */
  private place(length: number): number {
    if (!this.isInGroup && (this.length >= PIECE_BYTES || length > PIECE_BYTES)) this.endBlock();
    this.length += length + 1;
    return this.length - length - 1;
  }

  private endRun(): void {
    if (this.run) this.open.parts.push(this.run.subarray(this.runStart, this.runEnd));
    this.run = undefined;
  }

  private endBlock(): void {
    if (this.length === 0) return;
    this.endRun();
    this.blocks.push(this.open);
    this.open = emptyBlock();
    this.length = 0;
  }
}

function emptyBlock(): OpenBlock {
  return { parts: [], frames: [], notes: new Map() };
}
