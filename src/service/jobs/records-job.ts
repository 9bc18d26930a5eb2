// A part does not know whether the one before it ends inside a secret, such as a PEM block. It is started as if not,
// which is nearly always so, and done again otherwise. So it is with a header, which is taken to be the last that is known.

import type { AnyChunks } from '../../io/chunks.js';
import { awaitedTurn } from '../../io/turns.js';
import { lengthOf } from '../../logs/blocks.js';
import { BlockCutter } from '../../logs/cutter.js';
import { inTurns } from '../../logs/events/in-turns.js';
import { addTotals, noTotals, type RecordJob, type RecordTotals } from '../../logs/job.js';
import type { Send } from '../../runtime/output.js';
import type { BlockOutline, RecordsTask } from './records-task.js';
import { type Means, Spread } from './spread.js';

const EXPANSION = 4;
/** An event of a tally, with its example. */
const BYTES_PER_EVENT = 1024;
/** A block's frames and notes are there once more on its thread. */
const BYTES_PER_NUMBER = 16;
const BYTES_PER_NOTE = 200;
const NONE = new Uint8Array();

/** An empty chunk says that a live input is idle. */
export async function runRecords(job: RecordJob, input: AnyChunks, send: Send, means: Means): Promise<RecordTotals> {
  const { options, limits, carry } = job;
  const cutter = new BlockCutter(job);
  const totals = noTotals(job);
  let cutSecret = carry?.firstCutSecret ?? 0;
  let header = '';
  const sent = carry || job.precut ? { ...job, carry: undefined, precut: undefined } : job;
  carry?.restart();
  const spread = new Spread<BlockOutline>(means, {
    expansion: EXPANSION,
    heldBytes: () =>
      cutter.heldBytes + BYTES_PER_EVENT * (totals.tally?.events.size ?? 0) + (totals.groups?.bytes ?? 0),
    async complete(part) {
      const blocks = part.notes;
      if (blocks.length === 0) return part.turn;
      // Node 20 is slow to add a member after a spread, which a small request would notice.
      const task: RecordsTask = { blocks, cutSecret: part.turn ? 0 : cutSecret, header, ...sent };
      await part.run(task);
      await part.turn;
      if (cutSecret !== task.cutSecret || header !== task.header) await part.run({ ...task, cutSecret, header });
      const found = await part.write<RecordsTask>((bytes) => send(cutter.opened(bytes)));
      await inTurns(addTotals(totals, found.totals, limits));
      ({ cutSecret, header } = found);
    },
  });
  await spread.run(input, async (chunk) => {
    const blocks = !chunk
      ? (job.precut ?? cutter.end())
      : chunk.length === 0 && options.isLive
        ? cutter.idle()
        : cutter.write(chunk);
    for (const block of blocks) {
      const { parts, joined = NONE, frames, notes, isInArray } = block;
      const noteBytes = BYTES_PER_NUMBER * (frames?.length ?? 0) + BYTES_PER_NOTE * (notes?.size ?? 0);
      const note = { frames, notes, isInArray, joinedLength: joined.length, length: lengthOf(block) };
      await spread.add([joined, ...parts], note, noteBytes);
      await awaitedTurn();
    }
  });
  if (carry) carry.cutSecret = cutSecret;
  if (cutter.writesArray) await send(cutter.closing());
  return { ...totals, bytes: cutter.bytes };
}
