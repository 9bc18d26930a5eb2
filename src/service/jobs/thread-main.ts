// A thread that runs the jobs that thread-pool.ts hands it, several at a time, in slices.

import { type MessagePort, parentPort } from 'node:worker_threads';
import { type ErrorData, errorData, MaxmunchError } from '../../common/errors.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { Chunks } from '../../io/chunks.js';
import { lowerThreadPriority } from '../../io/turns.js';
import { type BatchBuffers, Gatherer, memoryOf } from './batch-buffers.js';
import { Channel } from './channel.js';
import { type Job, runHere, withGrammars } from './run.js';

export interface Assignment {
  /** Each of its grammars is either whole or, if this thread has it, just an ID. */
  job: Job;
  forget: string[];
  port: MessagePort;
  buffers?: BatchBuffers;
}

export type InputEnd = 'complete' | 'failed';
export type Outcome =
  { result: unknown; gathered: number; buffers?: BatchBuffers } | { error: ErrorData } | { crash: unknown };

const grammars = new Map<string, CompiledGrammar>();

async function run({ job, forget, port, buffers }: Assignment): Promise<void> {
  const whole = withGrammars(job, (grammar) => {
    if (grammar.image) grammars.set(grammar.id, grammar);
    return grammars.get(grammar.id) ?? grammar;
  });
  for (const id of forget) grammars.delete(id);

  const channel = new Channel<Outcome, InputEnd>(port);
  const input = async function* (): Chunks {
    yield* channel;
    if (channel.closing?.closing !== 'complete') throw new Error('The input has failed.');
  };
  try {
    const gatherer = buffers && new Gatherer(buffers.output, channel.send);
    const result = await runHere(whole, buffers ? [buffers.input] : input(), gatherer?.send ?? channel.send, channel);
    channel.finish({ result, gathered: gatherer?.length ?? 0, buffers }, memoryOf(buffers));
  } catch (error) {
    channel.finish(error instanceof MaxmunchError ? { error: errorData(error) } : { crash: error });
  }
}

lowerThreadPriority();
parentPort?.on('message', run);
parentPort?.postMessage('ready');
