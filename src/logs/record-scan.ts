import { type Limits, limitError } from '../common/limits.js';
import { writeUtf8 } from '../common/utf8.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import type { Kernel } from '../runtime/kernel.js';
import * as protocol from '../runtime/protocol.js';
import { Scan } from '../runtime/scan.js';
import type { TextWarning } from '../runtime/summary.js';

/** A stretch of a record, in bytes. `what` is SPAN_VARIABLE, above it for a field, or ~kind for a wanted token. */
export interface Span {
  what: number;
  start: number;
  end: number;
}

export interface RecordScanOptions {
  limits: Limits;
  withFields?: boolean;
  /** The kinds whose tokens are listed as spans. */
  wanted?: readonly boolean[];
  lanes?: boolean;
}

/** Scans log records, each by itself, and gathers the JSON that is written about them. */
export class RecordScan {
  private readonly scan: Scan;
  private readonly kernel: Kernel;
  private readonly limits: Limits;
  private length = 0;
  private drained: Uint8Array[] = [];

  constructor(grammar: CompiledGrammar, { limits, withFields = false, wanted, lanes }: RecordScanOptions) {
    const keepSkipped = grammar.kinds.some(({ skip, variable }, kind) => skip && (variable || wanted?.[kind]));
    this.limits = limits;
    this.scan = new Scan(grammar, { limits, keepSkipped, lanes });
    this.kernel = this.scan.kernel;
    this.kernel.markWanted(wanted ?? grammar.kinds.map(() => false));
    this.kernel.call.beginRecords(limits.recordTokens, limits.lexBytes, withFields);
    this.kernel.onOutputFull = () => this.drain();
  }

  release(): void {
    this.scan.release();
  }

  /** Makes this the current text. */
  load(text: Uint8Array | string, mode = 0): void {
    const { call } = this.kernel;
    this.length = typeof text === 'string' ? Buffer.byteLength(text) : text.length;
    const address = call.beginRecord(this.length, mode);
    if (typeof text === 'string') writeUtf8(text, this.kernel.views.bytes, address);
    else this.kernel.views.bytes.set(text, address);
    call.receive(this.length, true);
  }

  /** The kind of the text's first token, or a negative number. The text must be loaded again to be scanned. */
  firstKind(): number {
    return this.kernel.call.firstKind();
  }

  /** Lists the text's spans. Returns false at the end of a slice of work, to be called again. Throws at a limit. */
  findSpans(): boolean {
    const status = this.kernel.call.scanRecord();
    if (status === protocol.SCAN_FAILED) throw this.scan.failure();
    if (status === protocol.TOO_MANY_SPANS)
      throw limitError('record-too-large', 'The record has', this.limits, 'recordTokens');
    if (status === protocol.SPANS_TOO_LONG) throw this.tooLong();
    return status === protocol.SCAN_DONE;
  }

  spans(): Span[] {
    const { call, views } = this.kernel;
    const spans: Span[] = [];
    const first = call.spanAt(0);
    for (let index = 0, count = call.countSpans(); index < count; index++) {
      const word = (first + index * protocol.SPAN_BYTES) / 4;
      const [start, end] = [views.words[word + protocol.SPAN_START / 4], views.words[word + protocol.SPAN_END / 4]];
      spans.push({ what: views.words[word], start, end });
    }
    return spans;
  }

  /** Takes the place of `findSpans`, for a text whose spans are known. */
  setSpans(spans: Span[]): void {
    for (const { what, start, end } of spans) this.kernel.call.addSpan(what, start, end);
    if (this.kernel.call.areSpansTooLong()) throw this.tooLong();
  }

  private tooLong(): Error {
    return limitError('record-too-large', 'The record needs', this.limits, 'lexBytes');
  }

  warnings(): TextWarning[] {
    return this.scan.textWarnings();
  }

  /** The current text, in which each invalid byte is one U+FFFD. */
  text(): string {
    return this.scan.text(0, this.length);
  }

  /** A copy of the current text. */
  bytes(): Buffer {
    const start = this.kernel.call.textAddress();
    return Buffer.from(this.kernel.views.bytes.subarray(start, start + this.length));
  }

  write(json: string): void {
    const { call } = this.kernel;
    if (call.outputLength() + 3 * json.length > protocol.OUTPUT_BYTES) {
      this.drain();
      this.drained.push(Buffer.from(json));
      return;
    }
    const length = call.outputLength();
    call.setOutputLength(length + writeUtf8(json, this.kernel.views.bytes, call.outputAddress() + length));
  }

  /** Writes the current text as the inside of a JSON string. */
  writeText(): void {
    this.kernel.call.writeRecordText();
  }

  writeLexMembers(members: number): void {
    this.kernel.call.writeLexMembers(members);
  }

  /** Hands over whole lines, at most PIECE_BYTES of them, and the JSON that goes between a line and its members. */
  loadLines(lines: Uint8Array, lexOpening: Uint8Array): void {
    this.kernel.views.bytes.set(lines, protocol.LINES);
    this.kernel.views.bytes.set(lexOpening, protocol.LINES + lines.length);
  }

  /** Writes records up to the end of those lines, or up to one that needs more than the kernel does. */
  writeLines(from: number, to: number, lexBytes: number, members: number): { reached: number; records: number } {
    const { call } = this.kernel;
    return { reached: call.writeLines(from, to, lexBytes, members), records: call.linesWritten() };
  }

  get isSliceOver(): boolean {
    return this.kernel.call.isSliceOver() !== 0;
  }

  get hasMuchOutput(): boolean {
    return this.drained.length > 0;
  }

  /** What has been written since the last call. The last part is good only until the next write. */
  takeOutput(): Uint8Array[] {
    const parts = [...this.drained, this.takeBuffered()];
    this.drained = [];
    return parts;
  }

  private drain(): void {
    this.drained.push(Buffer.from(this.takeBuffered()));
  }

  private takeBuffered(): Uint8Array {
    const { call, views } = this.kernel;
    const output = views.bytes.subarray(call.outputAddress(), call.outputAddress() + call.outputLength());
    call.setOutputLength(0);
    return output;
  }
}
