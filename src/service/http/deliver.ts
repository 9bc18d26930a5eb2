import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import type { FastifyReply } from 'fastify';
import type { RecordJob } from '../../logs/job.js';
import type { Pipeline } from '../pipelines/pipeline.js';
import { type Delivered, runPipeline } from '../pipelines/run-pipeline.js';
import type { TextBody } from './body.js';
import { runnerFor, type Services, sayGrammar } from './services.js';

/** How long a part is tried again before the sender is asked to. It is well within what shippers wait. */
const PATIENCE_MS = 5000;
const LONGEST_CHECK_MS = 1000;

/** Runs a pipeline for a request. */
export async function deliver(
  reply: FastifyReply,
  services: Services,
  pipeline: Pipeline,
  job: RecordJob,
  { chunks, upload }: Pick<TextBody, 'chunks' | 'upload'>,
): Promise<Delivered> {
  const { lease, socket } = reply.request;
  sayGrammar(reply, job.grammar);
  const gone = new AbortController();
  const leave = (): void => gone.abort();
  socket.once('end', leave).once('close', leave);
  if (socket.destroyed) leave();
  let read: Promise<unknown> | undefined;
  try {
    return await runPipeline(pipeline, {
      job,
      scan: (send) => runnerFor(reply, services)(job, chunks, send),
      patience: { ms: PATIENCE_MS, signal: gone.signal, gone: gone.signal },
      // The end of a connection comes behind its body, and is seen in the next poll.
      async checkSender() {
        read ??= upload && Promise.race([upload.readToEnd(), sleep(LONGEST_CHECK_MS, undefined, { ref: false })]);
        await read;
        await turn();
        await turn();
      },
      lease,
    });
  } finally {
    socket.off('end', leave).off('close', leave);
  }
}
