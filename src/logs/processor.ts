import type { AnyChunks } from '../io/chunks.js';
import type { Output, Send } from '../runtime/output.js';
import type { Block } from './blocks.js';
import { BlockCutter } from './cutter.js';
import { RecordEngine } from './engine.js';
import type { RecordJob, RecordTotals } from './job.js';

/** Takes an input through all stages on one thread, without ever waiting. */
export class RecordProcessor {
  private readonly cutter: BlockCutter;
  private readonly engine: RecordEngine;

  constructor(job: RecordJob) {
    this.cutter = new BlockCutter(job);
    this.engine = new RecordEngine(job);
  }

  write(chunk: Uint8Array): Output {
    return this.written(this.cutter.write(chunk));
  }

  idle(): Output {
    return this.written(this.cutter.idle());
  }

  *end(): Output {
    yield* this.written(this.cutter.end());
    if (this.cutter.writesArray) yield this.cutter.closing();
  }

  result(): RecordTotals {
    return { ...this.engine.totals, bytes: this.cutter.bytes };
  }

  release(): void {
    this.engine.release();
  }

  private *written(blocks: Iterable<Block>): Output {
    for (const block of blocks) for (const bytes of this.engine.process(block)) yield this.cutter.opened(bytes);
    for (const bytes of this.engine.flush()) yield this.cutter.opened(bytes);
  }
}

/** For a thread that has nothing else to do, and so needs no parts. An empty chunk says that a live input is idle. */
export async function processAll(job: RecordJob, input: AnyChunks, send: Send): Promise<RecordTotals> {
  const processor = new RecordProcessor(job);
  const sendAll = async (output: Output): Promise<void> => {
    for (const bytes of output) if (bytes.length > 0) await send(bytes);
  };
  try {
    for await (const chunk of input)
      await sendAll(chunk.length === 0 && job.options.isLive ? processor.idle() : processor.write(chunk));
    await sendAll(processor.end());
    return processor.result();
  } finally {
    processor.release();
  }
}
