import { MaxmunchError } from '../common/errors.js';
import { DEFAULT_LIMITS, type Limits, limitError } from '../common/limits.js';
import { decodeUtf8, writeUtf8 } from '../common/utf8.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { DEFAULT_CHANNEL, ERROR_TYPE, type JsonValue } from '../compiler/grammar/grammar.js';
import { FAULTS } from '../compiler/grammar/kinds.js';
import { GROUP_UNSET, KIND_TALLY } from '../compiler/tables/layout.js';
import { SpanCounter } from './group-spans.js';
import { Kernel } from './kernel.js';
import { kindFactsOf } from './kind-facts.js';
import { KindWarnings } from './kind-warnings.js';
import { PAUSE } from './output.js';
import { feed, type Position, placeIn, resume } from './position.js';
import * as protocol from './protocol.js';
import type { Summary, TextWarning } from './summary.js';
import { SymbolTable } from './symbols.js';
import type { Span, Unit } from './token.js';
import { Values } from './values.js';

export const ERROR_POLICIES = ['token', 'skip', 'fail'] as const;
export type ErrorPolicy = (typeof ERROR_POLICIES)[number];

export interface ScanOptions {
  limits?: Limits;
  keepSkipped?: boolean;
  /** Only tokens of these types are delivered. */
  types?: readonly string[];
  channels?: readonly string[];
  onError?: ErrorPolicy;
  /** Needed for lines, columns, and offsets that do not count bytes. */
  trackLines?: boolean;
  /** Needed for `valueAt`, the symbol table and warnings about conversions. */
  convert?: boolean;
  /** Needed for `groupSpansAt`: what they count. */
  groupSpans?: Unit;
  /** In place of an empty one. */
  symbols?: SymbolTable;
  /** Kernels that learn different things of the same tables are kept apart by this. */
  purpose?: string;
  /** Off, `indentation` adds and changes no token. */
  indents?: boolean;
  /** See MARK_PIECES. */
  marksPieces?: boolean;
  /** Room to leave behind the tables, from `kernel.imageEnd` on, for what else the kernel is to know. */
  settingsBytes?: number;
  /** Off, with `prune` off too, the exact scanner does everything. For tests and benchmarks. */
  lanes?: boolean;
  /** Whether the lanes read two bytes a step. By default they do once that pays. */
  pairs?: boolean;
  /** Whether a backward pass spares the scan its back-ups. By default it does where that pays. */
  prune?: boolean;
}

const NO_BYTES = new Uint8Array(0);
export const USED_UP = -1;
const LONGEST_EXCERPT = 40;

/** Errors and the warnings of indents name their line, whether or not the tokens do. */
export function tracksLines({ source }: CompiledGrammar, { trackLines, onError }: ScanOptions): boolean {
  return trackLines || onError === 'fail' || source.indentation !== undefined;
}

/**
 * The scan of one UTF-8 text. `write` and `end` yield the size of each batch of tokens; the batch, and the methods
 * that read it, are good until the next is asked for. A costly stretch yields empty batches, as chances to pause.
 */
export class Scan {
  readonly kernel: Kernel;
  readonly limits: Limits;
  private readonly wanted?: boolean[];
  private readonly tracksLines: boolean;
  private readonly spans?: SpanCounter;
  private values?: Values;
  private kindWarnings?: KindWarnings;
  private readonly batchValues: (JsonValue | undefined)[] = [];
  private totals = { bytes: 0, tokens: 0, errors: 0 };
  private hasEnded = false;
  private readonly screens: boolean;
  private released = false;

  constructor(
    readonly grammar: CompiledGrammar,
    private readonly options: ScanOptions = {},
  ) {
    const { limits = DEFAULT_LIMITS, keepSkipped, onError, types, channels, convert } = options;
    // The fast paths read a whole table.
    const { lanes = true, pairs, prune } = grammar.lazy.tokens ? { ...options, lanes: false, prune: false } : options;
    this.limits = limits;
    this.screens = grammar.lazy.isGrok || (grammar.lazy.groups && convert === true);
    this.kernel = Kernel.acquire(grammar.image, options.purpose);
    this.spans = options.groupSpans && new SpanCounter(this.kernel, options.groupSpans);
    const { kinds } = grammar;
    this.tracksLines = tracksLines(grammar, options);
    // A skipped token that warns has to be seen, and is dropped afterwards.
    const dropsSkipped = !keepSkipped && kindFactsOf(grammar).someSkippedWarn;
    const flags =
      (keepSkipped || dropsSkipped ? protocol.KEEP_SKIPPED : 0) |
      (this.tracksLines ? protocol.TRACK_LINES : 0) |
      (options.indents === false ? protocol.NO_INDENTS : 0) |
      (options.marksPieces ? protocol.MARK_PIECES : 0) |
      (lanes ? protocol.USE_LANES : 0) |
      (pairs === false ? 0 : protocol.USE_PAIRS) |
      (pairs ? protocol.PAIRS_AT_ONCE : 0) |
      (prune === false ? 0 : protocol.USE_PRUNING) |
      (prune ? protocol.PRUNE_AT_ONCE : 0);
    const outputBytes = protocol.OUTPUT_BYTES + protocol.OUTPUT_SLACK + grammar.longestTypeBytes;
    const free = this.kernel.imageEnd + 8 * Math.ceil((options.settingsBytes ?? 0) / 8);
    this.kernel.call.begin(free, outputBytes, flags, limits.tokenBytes, limits.modeDepth, limits.scanSteps);

    this.beginFindings();
    if (types || channels || onError === 'skip' || dropsSkipped) {
      const names = new Set(types ?? grammar.types);
      if (onError === 'skip') names.delete(ERROR_TYPE);
      this.wanted = kinds.map(
        ({ type, skip, channel = DEFAULT_CHANNEL }) =>
          names.has(grammar.types[type]) && (channels?.includes(channel) ?? true) && !(skip && dropsSkipped),
      );
      this.kernel.markWanted(this.wanted);
    }
  }

  *write(bytes: Uint8Array): Generator<number> {
    for (let start = 0; start < bytes.length; start += protocol.PIECE_BYTES) {
      this.feed(
        bytes.length <= protocol.PIECE_BYTES ? bytes : bytes.subarray(start, start + protocol.PIECE_BYTES),
        false,
      );
      yield* this.batches();
    }
  }

  *end(): Generator<number> {
    this.feed(NO_BYTES, true);
    yield* this.batches();
  }

  /** For a caller that has used `feed`. */
  *batches(): Generator<number> {
    for (let count = this.nextBatch(); count !== USED_UP; count = this.nextBatch()) yield count;
  }

  /** Whether the current batch is the last of a text that has ended, and no failure follows it. */
  get isOver(): boolean {
    return this.kernel.call.isScanOver() !== 0 && this.kernel.call.failureReason() === 0;
  }

  /** Forgets the text so far, and goes on from a position in any other. The summary counts from there. */
  resume({ place, state, pending }: Position): void {
    const { kernel } = this;
    resume(kernel, place);
    if (state.length > 0) {
      const address = kernel.call.roomForState(state.length);
      kernel.views.bytes.set(state, address);
      kernel.call.restoreState(address);
    }
    if (pending.length > 0) feed(kernel, pending, false);
    kernel.call.forgetInvalidBytes();
    this.totals = { bytes: 0, tokens: 0, errors: 0 };
    this.hasEnded = false;
    this.beginFindings();
  }

  /** Passes over the tokens that the text so far decides. Yields only pauses, and returns false if the scan has failed. */
  *skipTokens(): Generator<Uint8Array, boolean> {
    const { call } = this.kernel;
    while (call.scan() > 0 || (call.isSliceOver() && call.failureReason() === 0)) if (call.isSliceOver()) yield PAUSE;
    return call.failureReason() === 0;
  }

  /** Once the text so far is used up. */
  position(): Position {
    const { kernel } = this;
    const { call } = kernel;
    const state = kernel.contentsOf(call.saveState()).slice();
    const text = call.textAddress();
    const pending = kernel.views.bytes.slice(text + call.pendingFrom(), text + call.pendingTo());
    return { place: placeIn(kernel, this.tracksLines), state, pending };
  }

  private beginFindings(): void {
    const { grammar, options } = this;
    const { watched } = kindFactsOf(grammar);
    if (watched.length > 0) this.kindWarnings = new KindWarnings(watched, this.kernel, this.tracksLines);
    if (options.convert && grammar.conversions.length > 0)
      this.values = new Values(grammar.types, options.symbols ?? new SymbolTable(this.limits));
  }

  /** Gives the kernel back. Nothing may be asked of this scan afterwards. */
  release(): void {
    if (!this.released) this.kernel.release();
    this.released = true;
  }

  feed(piece: Uint8Array, isLast: boolean): void {
    feed(this.kernel, piece, isLast);
    this.totals.bytes += piece.length;
    this.hasEnded = isLast;
  }

  /**
   * For a caller that has a string, and draws on `nextBatch` itself. The piece is of whole characters, and of any length.
   * Returns its length in bytes.
   */
  feedString(piece: string, isLast: boolean): number {
    const address = this.kernel.call.reserve(3 * piece.length);
    const length = writeUtf8(piece, this.kernel.views.bytes, address);
    this.kernel.call.receive(length, isLast);
    this.totals.bytes += length;
    this.hasEnded = isLast;
    return length;
  }

  /** The size of the next batch, or USED_UP. */
  nextBatch(): number {
    const { call } = this.kernel;
    const count = call.scan();
    if (count === 0 && call.failureReason() !== 0)
      throw scanFailure(call.failureReason(), this.base + call.failurePosition(), this.limits);
    if (count === 0) return call.isSliceOver() ? 0 : USED_UP;
    if (this.screens) this.screenBatch();
    const errors = call.countKind(this.grammar.types.length - 1) + (this.kindWarnings?.noteBatch() ?? 0);
    if (errors > 0 && this.options.onError === 'fail') throw this.unmatchedText();
    if (this.values) this.convertBatch(this.values, count);
    const delivered = this.wanted ? call.dropUnwanted() : count;
    if (delivered > 0) this.spans?.beginBatch();
    this.totals.errors += errors;
    this.totals.tokens += delivered;
    return delivered;
  }

  private screenBatch(): void {
    this.kernel.call.screenBatch();
    if (this.kernel.call.hasOverspent()) throw tooCostly(`The text from offset ${this.base} on needs`, this.limits);
  }

  // Unwanted tokens are converted too, so that a filter changes no symbol's number.
  private convertBatch(values: Values, count: number): void {
    const { kinds, starts, ends } = this.kernel.views;
    const { base } = this;
    let delivered = 0;
    for (let i = 0; i < count; i++) {
      const kind = this.grammar.kinds[kinds[i]];
      if (kind.skip && !this.options.keepSkipped) continue;
      const value = kind.convert && values.convert(kind, this.text(starts[i], ends[i]), base + starts[i]);
      if (!this.wanted || this.wanted[kinds[i]]) this.batchValues[delivered++] = value;
    }
  }

  /** The offset in the text that the batch's starts and ends count from. */
  get base(): number {
    return this.kernel.call.textOffset();
  }

  /** The batch's column of indices into the grammar's types. */
  typeColumn(): Uint16Array {
    if (this.grammar.kinds.length === this.grammar.types.length) return this.kernel.views.kinds;
    this.kernel.call.fillTypes();
    return this.kernel.views.types;
  }

  text(start: number, end: number): string {
    const address = this.kernel.call.textAddress();
    return decodeUtf8(this.kernel.views.bytes, address + start, address + end);
  }

  valueAt(index: number): JsonValue | undefined {
    const { value, convert } = this.grammar.kinds[this.kernel.views.kinds[index]];
    return convert ? this.batchValues[index] : value;
  }

  channelAt(index: number): string | undefined {
    return this.grammar.kinds[this.kernel.views.kinds[index]].channel;
  }

  /** The named groups that took part in a token's match, if its rule has any. */
  groupsAt(index: number): Record<string, string> | undefined {
    return this.mapGroups(index, (start, end) => this.text(start, end));
  }

  groupSpansAt(index: number): Record<string, Span> | undefined {
    const { spans } = this;
    return spans && this.mapGroups(index, (start, end) => spans.spanOf(start, end));
  }

  private mapGroups<Value>(
    index: number,
    valueFor: (start: number, end: number) => Value,
  ): Record<string, Value> | undefined {
    const names = this.grammar.kinds[this.kernel.views.kinds[index]].groups;
    if (names.length === 0) return undefined;
    const slots = this.kernel.call.findGroups(index) / 4;
    const { words } = this.kernel.views;
    const found = new Map<string, Value>();
    names.forEach((name, group) => {
      const start = words[slots + 2 * group];
      // In grok, two groups of one name may both take part.
      if (start !== GROUP_UNSET && !found.has(name)) found.set(name, valueFor(start, words[slots + 2 * group + 1]));
    });
    return Object.fromEntries(found);
  }

  /** Starts the count that the kernel's `tallyKinds` adds a batch to. */
  beginTally(): void {
    for (const kind of this.grammar.kinds.keys())
      this.kernel.views.tallies[(this.kernel.kindRecord(kind) + KIND_TALLY) / 8] = 0n;
  }

  /** That count for each type. */
  tallies(): number[] {
    const counts = this.grammar.types.map(() => 0);
    for (const [kind, { type }] of this.grammar.kinds.entries())
      counts[type] += Number(this.kernel.views.tallies[(this.kernel.kindRecord(kind) + KIND_TALLY) / 8]);
    return counts;
  }

  /** About the text as a whole. */
  private textWarnings(): TextWarning[] {
    const { call } = this.kernel;
    const warnings: TextWarning[] = [];
    if (call.invalidByteCount() > 0)
      warnings.push(invalidUtf8Warning(call.firstInvalidOffset(), call.invalidByteCount()));
    if (this.hasEnded && call.modeDepth() > 0)
      warnings.push(unclosedModeWarning(this.grammar.modeNames[call.currentMode()]));
    return warnings;
  }

  summary(): Summary {
    const warnings = this.textWarnings();
    if (this.kindWarnings) warnings.push(...this.kindWarnings.list);
    if (this.values) warnings.push(...this.values.warnings);
    const { bytes, tokens, errors } = this.totals;
    const summary: Summary = { bytes, tokens, errors, warnings };
    if (this.values && this.grammar.conversions.includes('symbol')) summary.symbols = this.values.symbols.texts;
    return summary;
  }

  private placeOf(position: number): { offset: number; line: number; column: number } {
    const { call } = this.kernel;
    return { offset: this.base + position, line: call.lineAt(position), column: call.lastColumn() };
  }

  private unmatchedText(): MaxmunchError {
    const { kinds, starts, ends } = this.kernel.views;
    const index = kinds.findIndex((kind) => this.grammar.kinds[kind].type === this.grammar.types.length - 1);
    const place = this.placeOf(starts[index]);
    const { fault } = this.grammar.kinds[kinds[index]];
    if (fault) return new MaxmunchError('unmatched-text', `Line ${place.line}: ${FAULTS[fault]}`, place);
    const opening = this.text(starts[index], Math.min(ends[index], starts[index] + 4 * LONGEST_EXCERPT));
    const excerpt = JSON.stringify([...opening].slice(0, LONGEST_EXCERPT).join(''));
    return new MaxmunchError(
      'unmatched-text',
      `No rule matches ${excerpt} at line ${place.line}, column ${place.column}.`,
      place,
    );
  }
}

export function scanFailure(reason: number, offset: number, limits: Limits): MaxmunchError {
  const subject = `The text at offset ${offset} needs`;
  if (reason === protocol.TOO_MANY_STEPS) return tooCostly(subject, limits, { offset });
  return reason === protocol.TOKEN_TOO_LONG
    ? limitError('token-too-long', subject, limits, 'tokenBytes', { offset })
    : limitError('modes-too-deep', subject, limits, 'modeDepth', { offset });
}

/** For a kernel that scans blocks of records. */
export function checkSteps(kernel: Kernel, limits: Limits): void {
  if (kernel.call.hasOverspent()) throw tooCostly('The record needs', limits);
}

function tooCostly(subject: string, limits: Limits, details = {}): MaxmunchError {
  const hint =
    'A rule keeps reading far ahead and backing up, or a lazy automaton keeps meeting new states. Use * or + in place of a large {n,m}.';
  return limitError('scan-too-costly', subject, limits, 'scanSteps', details, hint);
}

export function invalidUtf8Warning(offset: number, count: number): TextWarning {
  const message =
    `The text is not valid UTF-8 at offset ${offset}; each invalid byte reads as U+FFFD. ` +
    'If it is in another encoding, such as Latin-1, name it with ?encoding= or --encoding.';
  return { code: 'invalid-utf8', message, path: '', offset, count };
}

export function unclosedModeWarning(mode: string): TextWarning {
  const message = `The text ends inside the pushed mode "${mode}": something is not closed.`;
  return { code: 'unclosed-mode', message, path: '' };
}
