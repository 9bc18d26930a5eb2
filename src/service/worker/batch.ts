// Reads a message of the queue as the input of a job.
import type { JsMsg } from '@nats-io/jetstream';
import { bounded, type Chunks, chunksOf } from '../../io/chunks.js';
import { parseLabel } from '../../io/content-type.js';
import { codingOf, decompress } from '../../io/decompress.js';
import type { RecordJob, RecordTotals } from '../../logs/job.js';
import { INPUTS } from '../../logs/options.js';
import type { Send } from '../../runtime/output.js';
import type { Core } from '../core.js';
import { CUT_SECRET_HEADER, INPUT_HEADER } from '../nats/enqueue.js';
import type { Pipeline } from '../pipelines/pipeline.js';

const LABELS = ['Content-Type', 'Content-Encoding', INPUT_HEADER, CUT_SECRET_HEADER];

export interface BatchScan {
  job: RecordJob;
  /** Runs the pipeline on the batch, without its sink. It may be called more than once. */
  run(send: Send): Promise<RecordTotals>;
}

export function prepareScan({ threads, memory, limits }: Core, pipeline: Pipeline, message: JsMsg): BatchScan {
  const labels = labelsOf(message);
  const input = INPUTS.find((name) => name === labels[INPUT_HEADER]);
  const job = input ? pipeline.jobForDecoded(input) : pipeline.jobFor(parseLabel(labels['Content-Type']));
  if (job.carry && labels[CUT_SECRET_HEADER]) job.carry.firstCutSecret = Number(labels[CUT_SECRET_HEADER]) & 0x7fffffff;
  const coding = codingOf(labels['Content-Encoding']);
  const chunks = (): Chunks =>
    bounded(
      input && !coding ? chunksOf(message.data) : decompress(chunksOf(message.data), coding),
      limits,
      'bodyBytes',
    );
  const run = (send: Send): Promise<RecordTotals> => {
    const lease = memory.lease();
    return threads.run(job, chunks(), send, { lease }).finally(lease.close);
  };
  return { job, run };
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
