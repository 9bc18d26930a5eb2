import type { Limits } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { Decoder } from '../io/decode.js';
import { type Output, PAUSE, type Processor } from '../runtime/processor.js';
import { PIECE_BYTES } from '../runtime/protocol.js';
import { Enricher } from './enricher.js';
import { type Frame, type Framer, isLineEnd, LineFramer } from './framing.js';
import { type Incoming, isBlank, RecordReader } from './incoming.js';
import { Joiner } from './joiner.js';
import { JsonFramer } from './json-framer.js';
import type { Input, RecordOptions } from './options.js';

export interface RecordJob {
  kind: 'records';
  grammar: CompiledGrammar;
  options: RecordOptions;
  input: Input;
  /** Answer a JSON array with an array. All else is one record a line. */
  keepsShape: boolean;
  limits: Limits;
  encoding?: string;
  /** Off, every record takes the general way. For tests. */
  wholeLines?: boolean;
}

export interface RecordTotals {
  bytes: number;
  records: number;
  /** The records that were passed on with an error. */
  errors: number;
  /** Those that have a warning, and the message of the first. */
  warnings: number;
  firstWarning?: string;
}

export function framerFor(input: Input, { recordBytes }: Limits): Framer {
  // A record somewhat beyond the limit is not scanned, but still goes on in one piece.
  const capacity = 2 * recordBytes;
  return input === 'json' ? new JsonFramer(capacity) : new LineFramer(capacity);
}

export class RecordProcessor implements Processor<RecordTotals> {
  private readonly decoder: Decoder;
  private readonly framer: Framer;
  private readonly reader: RecordReader;
  private readonly joiner?: Joiner;
  private readonly enricher: Enricher;
  /** Set where records are plain lines that the kernel can write by itself: the JSON between a text and its members. */
  private readonly plainOpening?: Uint8Array;
  private readonly totals: RecordTotals = { bytes: 0, records: 0, errors: 0, warnings: 0 };

  constructor(private readonly job: RecordJob) {
    const { grammar, options, input, limits } = job;
    this.decoder = new Decoder(job.encoding);
    this.framer = framerFor(input, limits);
    this.enricher = new Enricher(grammar, options, limits);
    const { scan } = this.enricher;
    this.reader = new RecordReader(input, options, limits, scan);
    const isPlain =
      input === 'lines' &&
      options.redact.length + options.startsWith.length === 0 &&
      !options.include.includes('tokens');
    if (isPlain && job.wholeLines !== false && limits.recordBytes >= PIECE_BYTES)
      this.plainOpening = Buffer.from(`",${this.enricher.lexOpening}`);
    if (options.startsWith.length > 0) this.joiner = new Joiner(grammar, options.startsWith, limits.recordBytes, scan);
  }

  *write(chunk: Uint8Array): Output {
    const text = this.counted(this.decoder.write(chunk));
    if (this.plainOpening && this.decoder.warnings.length === 0) yield* this.writePlain(text, this.plainOpening);
    else yield* this.process(this.framer.write(text));
    yield* this.enricher.scan.takeOutput();
  }

  *idle(): Output {
    const held = this.joiner?.flush();
    if (held) yield* this.emit(held);
    yield* this.enricher.scan.takeOutput();
  }

  *end(): Output {
    yield* this.process([...this.framer.write(this.counted(this.decoder.end())), ...this.framer.end()]);
    yield* this.idle();
    if (this.writesArray) yield Buffer.from(this.totals.records === 0 ? '[]\n' : '\n]\n');
  }

  result(): RecordTotals {
    return this.totals;
  }

  release(): void {
    this.enricher.release();
  }

  private get writesArray(): boolean {
    return this.job.keepsShape && this.framer.isArray;
  }

  private counted(text: Uint8Array): Uint8Array {
    this.decoder.refuseUnmarkedUtf16();
    this.totals.bytes += text.length;
    return text;
  }

  /** The kernel takes the whole lines of each piece. The framer keeps those that are cut, and gets those that it declines. */
  private *writePlain(text: Uint8Array, opening: Uint8Array): Output {
    const { scan, kernelMembers } = this.enricher;
    for (let start = 0; start < text.length; start += PIECE_BYTES) {
      const piece = text.subarray(start, start + PIECE_BYTES);
      const end = piece.findLastIndex(isLineEnd) + 1;
      scan.loadLines(piece.subarray(0, end), opening);
      for (let at = 0; at < end; ) {
        const lineEnd = at + piece.subarray(at).findIndex(isLineEnd) + 1;
        yield* this.process(this.framer.write(piece.subarray(at, lineEnd)));
        const { reached, records } = scan.writeLines(lineEnd, end, opening.length, kernelMembers);
        this.totals.records += records;
        at = reached;
        if (scan.isSliceOver) yield PAUSE;
      }
      yield* this.process(this.framer.write(piece.subarray(end)));
    }
  }

  private *process(frames: Frame[]): Output {
    const { joiner, reader } = this;
    const [undecodable] = this.decoder.warnings;
    for (const frame of frames) {
      const line = reader.read(frame);
      if (!line) continue;
      if (undecodable && Buffer.from(frame.bytes).includes('\ufffd')) line.warnings = [undecodable];
      const record = joiner ? joiner.add(line) : line;
      if (record && !isBlank(record)) yield* this.emit(record);
    }
  }

  private *emit(record: Incoming): Output {
    const { enricher, totals, writesArray } = this;
    if (writesArray) enricher.scan.write(totals.records === 0 ? '[\n' : ',\n');
    totals.records++;
    const { error, warnings } = yield* enricher.enrich(record, writesArray ? '' : '\n');
    if (error) totals.errors++;
    if (warnings?.length) {
      totals.warnings++;
      totals.firstWarning ??= warnings[0].message;
    }
    if (enricher.scan.hasMuchOutput) yield* enricher.scan.takeOutput();
  }
}
