// Joins each line that does not start with a token of some types to the record before it, as a stack trace needs. It
// stands between the cutter and the engine: blocks of lines go in, and blocks of joined records come out.
import * as protocol from '../runtime/record-protocol.js';
import type { TextWarning } from '../runtime/summary.js';
import { BlockKernel, type EngineJob } from './block-kernel.js';
import { type Block, BlockBuilder, LINE_END, type Note } from './blocks.js';
import { AMBIGUOUS_TEXT, invalidBytesWarning } from './faults.js';
import { CR, LF } from './framing.js';
import { onOneLine, spelled, withoutMembers } from './json-text.js';

const NO_START: TextWarning = {
  code: 'no-start',
  message: 'These lines were joined, though not even the first starts with a token of the types in "startsWith".',
  path: '',
};

interface Line {
  bytes: Buffer;
  flags: number;
  note?: Note;
  /** Absent if the record has an error. */
  text?: Buffer;
  /** A JSON record, cut around the member that holds its text. */
  json?: { before: string; name: string; after: string };
  /** What it takes of a record's limit. */
  size: number;
}

export class Joiner {
  private readonly host: BlockKernel;
  private readonly opens: boolean[];
  private readonly builder = new BlockBuilder();
  private isInArray?: boolean;
  private lines: Line[] = [];
  private headOpens = false;
  private parts: Uint8Array[] = [];
  private size = 0;
  /** Blank lines count only once a further line has made them part of a record. */
  private blankLines = 0;

  constructor(private readonly job: EngineJob) {
    const { kinds, types } = job.grammar;
    this.opens = kinds.map(({ type }) => job.options.startsWith.includes(types[type]));
    this.host = new BlockKernel(job);
  }

  release(): void {
    this.host.release();
  }

  /** Returns the records that this block completes. */
  add(block: Block): Block[] {
    const { host } = this;
    const { call } = host.kernel;
    this.isInArray = block.isInArray;
    host.read(block);
    for (let isLeft = call.recordCount() > 0; isLeft; isLeft = call.nextRecord() !== 0) {
      const { flags, index } = host.record;
      if (!(flags & protocol.IS_BLANK)) this.addLine(this.currentLine(block.notes?.get(index)));
      else if (this.job.input === 'lines') this.blankLines++;
    }
    return this.take();
  }

  flush(): Block[] {
    this.complete();
    return this.take();
  }

  private take(): Block[] {
    return this.builder.take().map((block) => ({ ...block, isInArray: this.isInArray }));
  }

  private currentLine(note?: Note): Line {
    const { host } = this;
    const { call } = host.kernel;
    const { frameStart: start, end, flags, textStart, textEnd } = host.record;
    const bytes = host.bytes(start, end);
    if (!(flags & protocol.HAS_TEXT)) return { bytes, flags, note, size: 0 };
    if (this.job.input === 'lines') return { bytes, flags, note, text: bytes, size: bytes.length };

    const text = host.bytes(textStart, textEnd);
    const [member, value, rest] = [call.textMemberStart(), call.textValueStart(), call.textMemberEnd()].map(
      (at) => at - start,
    );
    const json = {
      before: bytes.toString('utf8', 0, member),
      name: bytes.toString('utf8', member, value),
      after: bytes.toString('utf8', rest),
    };
    const whole = bytes.toString().trimStart();
    const size = text.length + (flags & protocol.HAS_LINE_ENDS ? onOneLine(whole) : whole).length;
    return { bytes, flags, note, text, json, size };
  }

  private addLine(line: Line): void {
    const { text } = line;
    const size = this.blankLines + 1 + line.size;
    const opens = text !== undefined && (this.opens[this.host.kernel.call.firstKind()] ?? false);
    if (opens || !text || !this.lines[0]?.text || this.size + size > this.job.limits.recordBytes) {
      this.complete();
      this.headOpens = opens;
      this.size = line.size;
    } else {
      // Docker's records keep their own line ends.
      const lastByte = this.parts[this.parts.length - 1].at(-1);
      if (lastByte !== LF && lastByte !== CR) this.parts.push(LINE_END);
      if (this.blankLines > 0) this.parts.push(Buffer.alloc(this.blankLines, LF));
      this.size += size;
    }
    this.lines.push(line);
    if (text) this.parts.push(text);
    this.blankLines = 0;
  }

  private complete(): void {
    const { lines, parts } = this;
    if (lines.length === 1) this.builder.add(lines[0].bytes, lines[0].flags & protocol.IS_UNREAD, lines[0].note);
    else if (lines.length > 1) this.addJoined(lines, Buffer.concat(parts));
    this.lines = [];
    this.parts = [];
    this.blankLines = 0;
  }

  private addJoined(lines: Line[], text: Buffer): void {
    const [{ json }, ...others] = lines;
    const warnings = [...(lines.map(warningsOf).find(Boolean) ?? []), ...(this.headOpens ? [] : [NO_START])];
    if (!json) {
      this.builder.add(text, protocol.IS_MEASURED, warnings.length > 0 ? { warnings } : undefined);
      return;
    }
    for (const { json: other = json } of others)
      this.builder.add(withoutText(other), protocol.IS_MEASURED | protocol.IS_JOINED, {});
    const isAmbiguous =
      this.job.options.masking?.redacts && lines.some(({ flags }) => flags & protocol.HAS_AMBIGUOUS_TEXT);
    const record = Buffer.from(json.before + json.name + spelled(text.toString()) + json.after);
    this.builder.add(record, protocol.IS_MEASURED, { warnings, error: isAmbiguous ? AMBIGUOUS_TEXT : undefined });
  }
}

/** The invalid bytes of joined plain lines are still there for the engine to find. */
function warningsOf({ note, json, flags, bytes }: Line): TextWarning[] | undefined {
  return note?.warnings ?? (json && flags & protocol.HAS_INVALID_BYTES ? [invalidBytesWarning(bytes)] : undefined);
}

function withoutText({ before, after }: NonNullable<Line['json']>): Buffer {
  const place = { start: before.length, valueStart: before.length, end: before.length };
  return Buffer.from(withoutMembers(before + after, [place]));
}
