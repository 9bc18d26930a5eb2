// A finished block that has to wait. Its frames and notes would take many times the bytes of short records.
import { FRAME } from '../../common/kernel-border.js';
import type { Block, Note } from '../blocks.js';

type Numbers = Uint8Array | Uint16Array | Uint32Array;

/** For blocks in which one line end follows each record. */
export class PackedBlock {
  private readonly bytes: Buffer;
  private readonly joined?: Uint8Array;
  private readonly lengths: Numbers;
  /** For each record, an index into `marks`, of which there are few. */
  private readonly markIndexes: Numbers;
  private readonly marks: { flags: number; note?: Note }[] = [];

  constructor({ parts, frames = [], notes, joined }: Block) {
    const lengths: number[] = [];
    const markIndexes: number[] = [];
    const known = new Map<number | string, number>();
    for (let at = 0; at < frames.length; at += FRAME.words) {
      const flags = frames[at + FRAME.flags];
      const note = notes?.get(at / FRAME.words);
      const key = note ? flags + JSON.stringify(note) : flags;
      const index = known.get(key) ?? this.marks.push({ flags, note }) - 1;
      known.set(key, index);
      markIndexes.push(index);
      lengths.push(frames[at + FRAME.end] - frames[at + FRAME.start]);
    }
    this.bytes = Buffer.concat(parts);
    this.joined = joined;
    this.lengths = narrowest(lengths);
    this.markIndexes = narrowest(markIndexes);
  }

  unpack(): Block {
    const frames: number[] = [];
    const notes = new Map<number, Note>();
    let start = 0;
    for (const [index, length] of this.lengths.entries()) {
      const { flags, note } = this.marks[this.markIndexes[index]];
      frames.push(start, start + length, flags);
      if (note) notes.set(index, note);
      start += length + 1;
    }
    return { parts: [this.bytes], frames, notes, joined: this.joined };
  }
}

function narrowest(numbers: number[]): Numbers {
  const most = numbers.reduce((a, b) => Math.max(a, b), 0);
  return new (most <= 0xff ? Uint8Array : most <= 0xffff ? Uint16Array : Uint32Array)(numbers);
}
