// A block is whole records, as many as the kernel takes in one go.
import { PIECE_BYTES } from '../runtime/protocol.js';
import { FRAME_WORDS, HAS_NOTE } from '../runtime/record-protocol.js';
import type { TextWarning } from '../runtime/summary.js';
import type { RecordError } from './faults.js';
import { LF } from './framing.js';

/** What is known of a record besides its bytes. */
export interface Note {
  error?: RecordError;
  warnings?: TextWarning[];
}

export interface Block {
  /** Its bytes, one part after the other. They may be good only until the next chunk of the input is given. */
  parts: Uint8Array[];
  /** Without these the block is lines. Otherwise each record's start, end and flags, as record-protocol.ts has them. */
  frames?: number[];
  /** By the index of their frame. */
  notes?: Map<number, Note>;
  /** Its records are written as the elements of an array. */
  isInArray?: boolean;
}

export function lengthOf({ parts }: Block): number {
  return parts.reduce((length, part) => length + part.length, 0);
}

export const LINE_END = Uint8Array.of(LF);

type OpenBlock = Required<Pick<Block, 'parts' | 'frames' | 'notes'>>;

/** Makes blocks of records that are given one by one. */
export class BlockBuilder {
  private blocks: Block[] = [];
  private open?: OpenBlock;
  private length = 0;

  add(bytes: Uint8Array, flags = 0, note?: Note): void {
    const { start, frames, notes } = this.append(bytes);
    if (note) notes.set(frames.length / FRAME_WORDS, note);
    frames.push(start, start + bytes.length, flags | (note ? HAS_NOTE : 0));
  }

  /** Their frames count from the start of these bytes. */
  addSeveral(bytes: Uint8Array, inner: Int32Array): void {
    const { start, frames } = this.append(bytes);
    for (let at = 0; at < inner.length; at += FRAME_WORDS) frames.push(start + inner[at], start + inner[at + 1], 0);
  }

  take(): Block[] {
    const { blocks } = this;
    this.blocks = [];
    this.open = undefined;
    return blocks;
  }

  private append(bytes: Uint8Array): OpenBlock & { start: number } {
    if (!this.open || this.length >= PIECE_BYTES || bytes.length > PIECE_BYTES) {
      this.open = { parts: [], frames: [], notes: new Map() };
      this.blocks.push(this.open);
      this.length = 0;
    }
    const start = this.length;
    const { parts, frames, notes } = this.open;
    // The line end keeps half a character at the end of one record from being completed by the next.
    parts.push(bytes, LINE_END);
    this.length += bytes.length + 1;
    return { parts, frames, notes, start };
  }
}
