import type { EngineJob } from '../../logs/block-kernel.js';
import type { Block } from '../../logs/blocks.js';
import { RecordEngine } from '../../logs/engine.js';
import type { RecordJob, RecordTotals } from '../../logs/job.js';
import { PAUSE } from '../../runtime/output.js';
import { type Pages, slicesOf } from './pages.js';

/** The bytes of the blocks follow one another in the input, each after its `joined`. */
export type BlockOutline = Omit<Block, 'parts' | 'joined'> & { joinedLength: number; length: number };

export interface RecordsTask extends EngineJob, Pick<RecordJob, 'countsEvents'> {
  kind: 'records';
  blocks: BlockOutline[];
  /** The engine's `cutSecret` after the part before. */
  cutSecret: number;
  /** And its `header`. */
  header: string;
}

export interface RecordsFound extends Pick<RecordsTask, 'cutSecret' | 'header'> {
  totals: RecordTotals;
}

export function* writeRecords(task: RecordsTask, input: Pages): Generator<Uint8Array, RecordsFound> {
  const engine = new RecordEngine(task);
  try {
    engine.cutSecret = task.cutSecret;
    engine.header = task.header;
    let start = 0;
    for (const { joinedLength, length, frames, notes, isInArray } of task.blocks) {
      if (start > 0) yield PAUSE;
      const joined = joinedLength > 0 ? Buffer.concat(slicesOf(input, start, start + joinedLength)) : undefined;
      start += joinedLength;
      yield* engine.process({ frames, notes, isInArray, joined, parts: slicesOf(input, start, start + length) });
      yield* engine.flush();
      start += length;
    }
    return { totals: engine.totals, cutSecret: engine.cutSecret, header: engine.header };
  } finally {
    engine.release();
  }
}
