import type { AnyChunks, Chunks } from '../../io/chunks.js';
import { Spool, type SpoolSpace } from '../../io/spool.js';
import type { Send } from '../../runtime/output.js';
import type { Summary } from '../../runtime/summary.js';
import type { TokenJob } from './token-answer.js';

type RunTokens = (job: TokenJob, input: AnyChunks, send: Send) => Promise<Summary>;

/** With onError=fail an error must leave no tokens, however late it comes: so the whole text is checked first, and kept. */
export async function streamTokens(
  run: RunTokens,
  job: TokenJob,
  input: AnyChunks,
  send: Send,
  space: SpoolSpace,
): Promise<Summary> {
  if (job.options.onError !== 'fail' || job.options.format === 'counts' || job.options.input === 'documents')
    return run(job, input, send);

  const spool = new Spool(space);
  const kept = async function* (): Chunks {
    for await (const chunk of input) {
      await spool.push(Buffer.from(chunk));
      yield chunk;
    }
  };
  try {
    await run({ ...job, isTrial: true, options: { ...job.options, format: 'counts' } }, kept(), () => {});
    return await run(job, spool.drain(), send);
  } finally {
    spool.close();
  }
}
