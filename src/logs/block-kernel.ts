// The host's side of the kernel that holds a block: its settings, its table of records, and its output.
import { FORMAT, FRAME, LIST, LOG_RECORD } from '../common/kernel-border.js';
import type { Limits } from '../common/limits.js';
import { decodeUtf8, writeUtf8 } from '../common/utf8.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import type { Kernel } from '../runtime/kernel.js';
import * as protocol from '../runtime/record-protocol.js';
import { Scan } from '../runtime/scan.js';
import type { TextWarning } from '../runtime/summary.js';
import { type Block, lengthOf } from './blocks.js';
import { DATA_WARNINGS, noTextWarning } from './faults.js';
import { grammarOfFormat } from './formats/lists.js';
import type { RecordJob } from './job.js';
import { readsJson } from './options.js';
import { timeCallsFor } from './times/calls.js';

export type EngineJob = Pick<
  RecordJob,
  'grammar' | 'options' | 'input' | 'limits' | 'hasStamps' | 'wasUnwrapped' | 'gained'
>;

/** Its places are addresses in the kernel. */
export interface KernelRecord {
  index: number;
  start: number;
  end: number;
  flags: number;
  fault: number;
  detail: number;
  textStart: number;
  textEnd: number;
  frameStart: number;
  isDropped: boolean;
  /** The one that has read its text. */
  grammar: CompiledGrammar;
}

export class BlockKernel {
  readonly kernel: Kernel;
  readonly limits: Limits;
  private readonly scan: Scan;
  private readonly flags: number;
  private readonly tallies: number;
  private drained: Uint8Array[] = [];
  private inputAddress = 0;

  constructor(private readonly job: EngineJob) {
    const { grammar, limits, options } = job;
    const labels = options.masking?.labels ?? [];
    const program = options.decisions?.program ?? [];
    const noText = options.masking ? JSON.stringify(noTextWarning(job)) : '';
    const hasData = options.include.includes('data');
    const dataWarnings = hasData ? DATA_WARNINGS : DATA_WARNINGS.map(() => '');
    const joinNames = [options.source ?? '', 'stream', 'time'];
    const strings = [
      `${JSON.stringify(options.target)}:{`,
      options.target,
      noText,
      ...dataWarnings,
      ...joinNames,
      job.gained?.clear ?? '',
      job.gained?.shown ?? '',
      ...options.fields,
      ...labels,
    ];
    const stringBytes = 8 * Math.ceil(strings.reduce((sum, { length }) => sum + 8 + 3 * length, 0) / 8);
    const settingsBytes = stringBytes + 4 * labels.length + program.length;
    this.scan = new Scan(grammar, { limits, keepSkipped: keepsSkipped(grammar), settingsBytes });
    this.limits = limits;
    this.kernel = this.scan.kernel;
    this.kernel.host = {
      drainOutput: () => void this.drained.push(this.takeBuffered().slice()),
      ...((hasData || options.decisions || grammar.list) && timeCallsFor(this.kernel, options.timezone)),
    };
    this.flags = flagsOf(job);

    const { imageEnd, views, call } = this.kernel;
    let offset = 8 * strings.length;
    for (const [index, text] of strings.entries()) {
      const length = writeUtf8(text, views.bytes, imageEnd + offset);
      views.words[imageEnd / 4 + 2 * index] = offset;
      views.words[imageEnd / 4 + 2 * index + 1] = length;
      offset += length;
    }
    this.tallies = imageEnd + stringBytes;
    views.bytes.fill(0, this.tallies, this.tallies + 4 * labels.length);
    call.tallyAt(this.tallies);
    views.bytes.set(program, this.tallies + 4 * labels.length);
    call.placeProgram(program.length > 0 ? this.tallies + 4 * labels.length : 0);
  }

  release(): void {
    this.scan.release();
  }

  /** Has the kernel find the block's records and their texts. The first becomes the current record. */
  read(block: Block): void {
    this.kernel.call.readBlock(this.load(block));
    this.kernel.call.rewindRecords();
  }

  /** Copies the block into the kernel, and returns the number of its frames. */
  load(block: Block): number {
    const { kernel } = this;
    const { call } = kernel;
    const { parts, frames = [], isInArray } = block;
    const frameCount = frames.length / FRAME.words;
    this.configure(kernel, isInArray ? protocol.WRITES_ELEMENTS : 0);
    this.inputAddress = call.beginBlock(lengthOf(block), frameCount);
    let address = this.inputAddress;
    const { bytes, words } = kernel.views;
    for (const part of parts) {
      bytes.set(part, address);
      address += part.length;
    }
    words.set(frames, call.framesAddress() / 4);
    return frameCount;
  }

  /** Its own kernel, or that of a format of its list. */
  configure({ call, imageEnd }: Kernel, moreFlags: number): void {
    const { recordBytes, recordValues, recordTokens, lexBytes } = this.limits;
    const [flags, paths] = [this.flags | moreFlags, this.job.options.fields.length];
    call.configureRecords(flags, imageEnd, paths, recordBytes, recordValues, recordTokens, lexBytes, Date.now() / 1000);
  }

  /** The one that is to be written next. */
  get record(): KernelRecord {
    const { call, views } = this.kernel;
    const first = call.recordAddress() / 4;
    const word = (number: number): number => views.words[first + number];
    return {
      index: (first - views.words[call.recordList() / 4 + LIST.start] / 4) / LOG_RECORD.words,
      start: word(LOG_RECORD.start),
      end: word(LOG_RECORD.end),
      flags: word(LOG_RECORD.flags),
      fault: word(LOG_RECORD.fault),
      detail: word(LOG_RECORD.detail),
      textStart: word(LOG_RECORD.textStart),
      textEnd: word(LOG_RECORD.textEnd),
      frameStart: word(LOG_RECORD.frameStart),
      isDropped: word(LOG_RECORD.isDropped) !== 0,
      grammar: this.grammarAt(word(LOG_RECORD.textFormat)),
    };
  }

  /** A text that no format of a list has read has the tokens of the last. */
  private grammarAt(format: number): CompiledGrammar {
    const { grammar } = this.job;
    const found = grammar.list?.formats.at(format === 0 ? -1 : this.kernel.views.words[format / 4 + FORMAT.index]);
    return found ? grammarOfFormat(found) : grammar;
  }

  /** Where the records of a block of lines are, once it is read. */
  framesOfLines(): number[] {
    const records = this.kernel.wordsOf(this.kernel.call.recordList());
    const frames: number[] = [];
    for (let at = 0; at < records.length; at += LOG_RECORD.words)
      frames.push(
        records[at + LOG_RECORD.frameStart] - this.inputAddress,
        records[at + LOG_RECORD.end] - this.inputAddress,
        0,
      );
    return frames;
  }

  /** A copy. In it, each invalid byte reads as one U+FFFD. */
  bytes(start: number, end: number): Buffer {
    return Buffer.from(this.kernel.views.bytes.subarray(start, end));
  }

  /** From one of the kernel's lists, in which each has a comma before it. */
  warningsIn(list: number): TextWarning[] {
    const json = this.kernel.contentsOf(list);
    return json.length === 0 ? [] : JSON.parse(`[${decodeUtf8(json, 1, json.length)}]`);
  }

  /** Adds the counts of masks since the last call. */
  takeTallies(sums: number[]): void {
    const { words } = this.kernel.views;
    for (let label = 0; label < sums.length; label++) {
      sums[label] += words[this.tallies / 4 + label];
      words[this.tallies / 4 + label] = 0;
    }
  }

  /** `roomFor` is the kernel's call that gives an address for so many bytes. */
  give(json: string, roomFor: (bytes: number) => number): void {
    const address = roomFor(Buffer.byteLength(json));
    writeUtf8(json, this.kernel.views.bytes, address);
  }

  get hasDrained(): boolean {
    return this.drained.length > 0;
  }

  /** What has been written since the last call. The last part is good only until the next write. */
  takeOutput(): Uint8Array[] {
    const parts = [...this.drained, this.takeBuffered()];
    this.drained = [];
    return parts;
  }

  private takeBuffered(): Uint8Array {
    const { call, views } = this.kernel;
    const output = views.bytes.subarray(call.outputAddress(), call.outputAddress() + call.outputLength());
    call.setOutputLength(0);
    return output;
  }
}

export function keepsSkipped({ kinds }: CompiledGrammar): boolean {
  return kinds.some(({ skip, variable }) => skip && variable);
}

function flagsOf({ grammar, input, options, hasStamps, wasUnwrapped }: EngineJob): number {
  const { include, masking, unwrap, decisions, separator } = options;
  const hasColumns = separator !== undefined || grammar.list?.hasHeaders;
  // grok's captures and columns may be masked, and a mode that is left open gives a warning.
  const parses = include.length > 0 || decisions || grammar.lazy.isGrok || grammar.modeNames.length > 1 || hasColumns;
  return (
    (readsJson(options, input) ? protocol.READS_JSON : 0) |
    (unwrap === 'cri' ? protocol.UNWRAPS_CRI : 0) |
    (unwrap === 'docker' ? protocol.UNWRAPS_DOCKER : 0) |
    (input === 'lines' ? protocol.TAKES_BARE_LINES : 0) |
    (include.includes('fields') ? protocol.WRITES_FIELDS : 0) |
    (include.includes('template') ? protocol.WRITES_TEMPLATE : 0) |
    (include.includes('data') ? protocol.WRITES_DATA : 0) |
    (include.includes('event') ? protocol.WRITES_EVENT : 0) |
    (include.length > 0 ? protocol.WRITES_WARNINGS : 0) |
    (include.includes('tokens') ? protocol.WRITES_TOKENS : 0) |
    (hasStamps ? protocol.READS_STAMPS : 0) |
    (wasUnwrapped ? protocol.ALL_WERE_WRAPPED : 0) |
    (decisions || grammar.list ? protocol.LOOKS_AT_FIELDS : 0) |
    (grammar.list?.textPaths ? protocol.READS_OBJECTS : 0) |
    (decisions?.countsGroups ? protocol.COUNTS_GROUPS : 0) |
    (options.showsDropped ? protocol.SHOWS_DROPPED : 0) |
    (decisions?.writesRows ? protocol.WRITES_ROWS : 0) |
    (masking?.masks ? protocol.MASKS : 0) |
    (masking?.redacts === false && !parses ? protocol.ONLY_MASKS : 0) |
    (masking?.redacts ? protocol.REDACTS : 0) |
    (masking?.undoesEscapes ? protocol.UNDOES_ESCAPES : 0) |
    (masking?.hashKey === undefined ? 0 : protocol.HASHES)
  );
}
