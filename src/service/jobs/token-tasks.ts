import { type ErrorData, errorData, MaxmunchError } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { type Document, documentIn } from '../../runtime/documents.js';
import { problemOf, type TokenWriter } from '../../runtime/formats/format.js';
import { OUTPUT_FORMATS } from '../../runtime/formats/formats.js';
import { OutputBuffer } from '../../runtime/formats/output-buffer.js';
import type { TokenOptions } from '../../runtime/formats/token-options.js';
import { type Output, PAUSE } from '../../runtime/output.js';
import type { Position } from '../../runtime/position.js';
import { Scan, type ScanOptions, USED_UP } from '../../runtime/scan.js';
import type { Summary } from '../../runtime/summary.js';
import { SymbolTable } from '../../runtime/symbols.js';
import { type Pages, slicesOf } from './pages.js';

interface TokenTask {
  grammar: CompiledGrammar;
  options: TokenOptions;
  limits: Limits;
}

export interface TextTask extends TokenTask {
  kind: 'text';
  from: Position;
  /** The tokens of the pending text belong to an earlier part, and only bring the scan into step. */
  isGuess?: boolean;
  isLast: boolean;
  /** It only finds the part's symbols, and where it ends. */
  writesNothing?: boolean;
  /** The numbers that the part's symbols have in the whole text. */
  symbols?: Map<string, number>;
}

export interface TextFound {
  /** Of a guess: where it has come to before the part's own bytes, unless it has failed there. */
  entry?: Position;
  /** Unless it is the last part, or has failed. */
  end?: Position;
  failure?: ErrorData;
  summary: Summary;
  /** Where each of the summary's symbols first occurs. */
  symbolOffsets: number[];
  tallies?: number[];
}

export interface DocumentsTask extends TokenTask {
  kind: 'documents';
  /** Of each document's JSON in the input. One that was too long to hold has none: its end is before its start. */
  spans: number[];
  /** How many documents came before. */
  firstIndex: number;
}

export function scanOptionsOf({ options, limits }: TokenTask, symbols?: SymbolTable): ScanOptions {
  const { format, fields, types, channels, keepSkipped, onError, unit } = options;
  const needsPlaces = unit !== 'bytes' || fields.includes('line') || fields.includes('column');
  const trackLines = OUTPUT_FORMATS[format].hasFields && needsPlaces;
  const groupSpans = OUTPUT_FORMATS[format].hasFields && fields.includes('groupSpans') ? unit : undefined;
  return { limits, types, channels, groupSpans, keepSkipped, onError, trackLines, convert: true, symbols };
}

export function* writeText(task: TextTask, input: Pages): Generator<Uint8Array, TextFound> {
  const symbols = new SymbolTable(task.limits, task.symbols);
  const scan = new Scan(task.grammar, scanOptionsOf(task, symbols));
  try {
    const buffer = new OutputBuffer(scan.kernel);
    const writer = OUTPUT_FORMATS[task.options.format].writer(scan, buffer, task.options);
    const found: Partial<TextFound> = {};
    scan.resume(task.from);
    if (task.isGuess && (yield* scan.skipTokens())) found.entry = scan.position();
    try {
      const batches = slicesOf(input).map((bytes) => scan.write(bytes));
      if (task.isLast) batches.push(scan.end());
      for (const counts of batches) yield* written(scan, counts, task.writesNothing ? undefined : writer);
      if (!task.isLast) found.end = scan.position();
    } catch (error) {
      if (!(error instanceof MaxmunchError)) throw error;
      found.failure = errorData(error);
    }
    yield* writer.flush?.() ?? buffer.flush();
    if (task.options.format === 'counts') found.tallies = scan.tallies();
    return Object.assign(found, { summary: scan.summary(), symbolOffsets: symbols.offsets });
  } finally {
    scan.release();
  }
}

function* written(scan: Scan, counts: Iterable<number>, writer?: TokenWriter): Output {
  for (const count of counts) {
    if (count > 0 && writer) yield* writer.batch(count);
    if (scan.kernel.call.isSliceOver()) yield PAUSE;
  }
}

/** Documents are short, and the steps of the scanner are only a part of their cost. */
const DOCUMENTS_PER_SLICE = 256;

export function* writeDocuments(task: DocumentsTask, input: Pages): Generator<Uint8Array, Summary> {
  const { spans, limits, options } = task;
  const scan = new Scan(task.grammar, scanOptionsOf(task));
  try {
    const buffer = new OutputBuffer(scan.kernel);
    const writer = OUTPUT_FORMATS[options.format].writer(scan, buffer, options);
    const sum = { bytes: 0, tokens: 0, errors: 0, warnings: [], documents: spans.length / 2, failed: 0 };
    for (let index = 0; index < sum.documents; index++) {
      const [start, end] = [spans[2 * index], spans[2 * index + 1]];
      const json = end < start ? undefined : slicesOf(input, start, end);
      const read = (): Document => documentIn(scan.kernel, json, task.firstIndex + index, limits);
      const summary = yield* writeDocument(scan, writer, read);
      sum.bytes += summary?.bytes ?? 0;
      sum.tokens += summary?.tokens ?? 0;
      sum.errors += summary?.errors ?? 0;
      if (!summary) sum.failed++;
      if ((index + 1) % DOCUMENTS_PER_SLICE === 0) yield PAUSE;
    }
    yield* writer.flush?.() ?? buffer.flush();
    return sum;
  } finally {
    scan.release();
  }
}

/** One that fails must have no tokens. So unless its first batch is all of it, it is scanned to its end before it is written. */
function* writeDocument(
  scan: Scan,
  writer: TokenWriter,
  read: () => Document,
): Generator<Uint8Array, Summary | undefined> {
  const { id, error, from, text } = read();
  let count: number;
  try {
    if (error) throw error;
    scan.resume(from);
    scan.feed(text, true);
    count = scan.nextBatch();
    if (!scan.isOver) {
      yield* written(scan, scan.batches());
      const again = read();
      scan.resume(from);
      scan.feed(again.text, true);
      count = USED_UP;
    }
  } catch (failure) {
    if (!(failure instanceof MaxmunchError)) throw failure;
    yield* writer.failDocument(id, problemOf(failure));
    if (scan.kernel.call.isSliceOver()) yield PAUSE;
    return undefined;
  }
  yield* writer.openDocument(id);
  if (count > 0) yield* writer.batch(count);
  if (count === USED_UP) yield* written(scan, scan.batches(), writer);
  const summary = scan.summary();
  yield* writer.closeDocument(id, summary);
  if (scan.kernel.call.isSliceOver()) yield PAUSE;
  return summary;
}
