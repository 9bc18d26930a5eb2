// Cuts an input into blocks. This is all the work that has to be done in order, so it is kept light: for lines it only
// looks for the last line end of each block. Where lines are joined, that is done here too.
import { Decoder } from '../io/decode.js';
import { PIECE_BYTES } from '../runtime/protocol.js';
import { IS_UNREAD } from '../runtime/record-protocol.js';
import { type Block, BlockBuilder, LINE_END } from './blocks.js';
import { CUT_OFF, tooLong } from './faults.js';
import { type Frame, LineFramer } from './framing.js';
import type { RecordJob } from './job.js';
import { Joiner } from './join/joiner.js';
import { JsonFramer } from './json-framer.js';
import { type Input, type JoinOptions, joinsLines } from './options.js';

const OPEN_ARRAY = 0x5b;

export function framerFor(input: Input, recordBytes: number, { unwrap }: JoinOptions = {}): JsonFramer | LineFramer {
  // A record somewhat beyond the limit is not scanned, but still goes on in one piece.
  const capacity = 2 * recordBytes;
  return input === 'json' ? new JsonFramer(capacity) : new LineFramer(capacity, input !== 'lines' || unwrap !== 'cri');
}

export class BlockCutter {
  /** Of the decoded input. */
  bytes = 0;
  private readonly decoder?: Decoder;
  private readonly framer: JsonFramer | LineFramer;
  private readonly joiner?: Joiner;
  private hasOpenedArray = false;

  constructor(private readonly job: RecordJob) {
    if (!job.isDecoded) this.decoder = new Decoder(job.encoding);
    this.framer = framerFor(job.input, job.limits.recordBytes, job.options);
    if (joinsLines(job.options)) this.joiner = new Joiner(job, job.carry);
  }

  write(chunk: Uint8Array): Iterable<Block> {
    const blocks = this.cut(this.decoder?.write(chunk) ?? chunk);
    return this.joiner?.add(blocks) ?? blocks;
  }

  /** The records that wait for further lines, when the input has fallen silent. */
  idle(): Iterable<Block> {
    return this.joiner?.idle() ?? [];
  }

  end(): Iterable<Block> {
    const blocks = [...(this.decoder ? this.cut(this.decoder.end()) : []), ...this.blocksOf(this.framer.end())];
    return this.joiner?.end(blocks) ?? blocks;
  }

  get heldBytes(): number {
    return this.framer.heldBytes + (this.joiner?.heldBytes ?? 0);
  }

  get writesArray(): boolean {
    return this.job.keepsShape && this.framer.isArray;
  }

  /** For each piece of the output. Every element of an array is written after a comma, and the first needs a bracket. */
  opened(output: Uint8Array): Uint8Array {
    if (this.hasOpenedArray || output.length === 0 || !this.writesArray) return output;
    this.hasOpenedArray = true;
    output[0] = OPEN_ARRAY;
    return output;
  }

  /** The last piece of the output. */
  closing(): Uint8Array {
    return Buffer.from(this.writesArray ? (this.hasOpenedArray ? '\n]\n' : '[]\n') : '');
  }

  private cut(text: Uint8Array): Block[] {
    const { decoder, framer } = this;
    decoder?.refuseUnmarkedUtf16();
    this.bytes += text.length;
    // Each record that the decoder has damaged needs a warning, so they are looked at one by one.
    if (decoder?.warnings.length) return this.blocksOf(framer.write(text));

    const blocks: Block[] = [];
    for (let start = 0; start < text.length; start += PIECE_BYTES) {
      const piece = text.subarray(start, start + PIECE_BYTES);
      blocks.push(
        ...(framer instanceof JsonFramer
          ? this.blocksOf(framer.writeInBulk(piece))
          : this.blocksOfLines(framer.writeInBulk(piece))),
      );
    }
    return blocks;
  }

  private blocksOfLines({ frames, lines }: ReturnType<LineFramer['writeInBulk']>): Block[] {
    const [first] = frames;
    if (first && !first.isFragment && first.bytes.length < PIECE_BYTES)
      return [{ parts: [first.bytes, LINE_END, lines] }];
    return [...this.blocksOf(frames), ...(lines.length > 0 ? [{ parts: [lines] }] : [])];
  }

  private blocksOf(frames: Frame[]): Block[] {
    const [undecodable] = this.decoder?.warnings ?? [];
    const builder = new BlockBuilder();
    for (const { bytes, isFragment, isCutOff, inner } of frames) {
      const warnings = undecodable && Buffer.from(bytes).includes('\ufffd') ? [undecodable] : undefined;
      if (inner) builder.addSeveral(bytes, inner);
      else if (isCutOff) builder.add(bytes, IS_UNREAD, { error: CUT_OFF });
      else if (isFragment) builder.add(bytes, IS_UNREAD, { error: tooLong(this.job, true), warnings });
      else builder.add(bytes, 0, warnings && { warnings });
    }
    return builder.take().map((block) => Object.assign(block, { isInArray: this.writesArray }));
  }
}
