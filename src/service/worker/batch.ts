// Reads a message of the queue as the input of a job.
import type { JsMsg } from '@nats-io/jetstream';
import { bounded, type Chunks, chunksOf } from '../../io/chunks.js';
import { parseLabel } from '../../io/content-type.js';
import { codingOf, decompress } from '../../io/decompress.js';
import { LF } from '../../logs/framing.js';
import type { RecordTotals } from '../../logs/job.js';
import { INPUTS } from '../../logs/options.js';
import type { Send } from '../../runtime/processor.js';
import type { Core } from '../core.js';
import { INPUT_HEADER } from '../nats/enqueue.js';
import type { Pipeline } from '../pipelines/pipelines.js';

const LABELS = ['Content-Type', 'Content-Encoding', INPUT_HEADER];
/**
 * Compression, a byte-order mark and unmarked UTF-16 are all told from a text's first 64 bytes. A batch that is decoded
 * already starts at any record of its body, so these blank lines go before it.
 */
const PLAIN_OPENING = Buffer.alloc(64, LF);

/** Runs the pipeline on a batch, without its sink. It may be called more than once. */
export type BatchScan = (send: Send) => Promise<RecordTotals>;

export async function prepareScan(
  { pipelines, threads, limits }: Core,
  pipeline: Pipeline,
  message: JsMsg,
): Promise<BatchScan> {
  const labels = labelsOf(message);
  const job = await pipelines.jobFor(pipeline, parseLabel(labels['Content-Type']));
  const { signal } = new AbortController();
  const input = INPUTS.find((name) => name === labels[INPUT_HEADER]);
  const coding = codingOf(labels['Content-Encoding']);
  const chunks = (): Chunks =>
    bounded(
      input && !coding ? chunksOf(message.data) : decompress(chunksOf(message.data), coding),
      limits,
      'bodyBytes',
    );
  if (!input) return (send) => threads.run(job, chunks(), send, signal);
  return async (send) => {
    const totals = await threads.run({ ...job, input, encoding: undefined }, opened(chunks()), send, signal);
    return { ...totals, bytes: totals.bytes - PLAIN_OPENING.length };
  };
}

async function* opened(chunks: Chunks): Chunks {
  yield Buffer.from(PLAIN_OPENING);
  yield* chunks;
}

/** NATS tells the cases of a header's name apart, and publishers differ. */
export function labelsOf({ headers }: JsMsg): Record<string, string> {
  const labels: Record<string, string> = {};
  for (const given of headers?.keys() ?? []) {
    const name = LABELS.find((label) => label.toLowerCase() === given.toLowerCase());
    if (name && headers) labels[name] = headers.get(given);
  }
  return labels;
}
