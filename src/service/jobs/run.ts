import type { AnyChunks } from '../../io/chunks.js';
import type { RecordJob, RecordTotals } from '../../logs/job.js';
import type { Send } from '../../runtime/output.js';
import type { Summary } from '../../runtime/summary.js';
import { UNCOUNTED } from '../memory.js';
import { ALWAYS_WAITING } from '../waiter.js';
import { runDocuments } from './documents-job.js';
import { Hands } from './hands.js';
import { runRecords } from './records-job.js';
import type { Means } from './spread.js';
import { TextJob } from './text-job.js';
import { TokenAnswer, type TokenJob } from './token-answer.js';

/** One input to be turned into one answer, as plain data. */
export type Job = TokenJob | RecordJob;
export type ResultOf<J extends Job> = J extends TokenJob ? Summary : RecordTotals;

export type Runner = <J extends Job>(job: J, input: AnyChunks, send: Send) => Promise<ResultOf<J>>;

export function runJob<J extends Job>(job: J, input: AnyChunks, send: Send, means: Means): Promise<ResultOf<J>> {
  const result = job.kind === 'records' ? runRecords(job, input, send, means) : runTokens(job, input, send, means);
  return result as Promise<ResultOf<J>>;
}

function runTokens(job: TokenJob, input: AnyChunks, send: Send, means: Means): Promise<Summary> {
  const answer = new TokenAnswer(job, send);
  if (job.options.input === 'documents') return runDocuments(job, input, answer, means);
  return new TextJob(job, answer, means).run(input);
}

const HERE: Means = { hands: new Hands(0, true), waiter: ALWAYS_WAITING, lease: UNCOUNTED };

/** Runs a job on this thread, taking turns with the others. */
export const runHere: Runner = (job, input, send) => runJob(job, input, send, HERE);
