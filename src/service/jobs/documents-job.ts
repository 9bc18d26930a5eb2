// The tokens of many texts that come in one input, as JSON.
import { MaxmunchError } from '../../common/errors.js';
import { FRAME } from '../../common/kernel-border.js';
import type { AnyChunks } from '../../io/chunks.js';
import { Decoder } from '../../io/decode.js';
import type { Frame } from '../../logs/framing.js';
import { JsonFramer } from '../../logs/json-framer.js';
import { OUTPUT_FORMATS } from '../../runtime/formats/formats.js';
import { PIECE_BYTES } from '../../runtime/protocol.js';
import { addSummary, type Summary } from '../../runtime/summary.js';
import { type Means, Spread } from './spread.js';
import type { TokenAnswer, TokenJob } from './token-answer.js';
import type { DocumentsTask } from './token-tasks.js';

/** Some neighbouring documents: how many bytes they have, and where in those each starts and ends. */
interface Run {
  length: number;
  spans: number[];
}

const TOO_LONG: Run = { length: 0, spans: [0, -1] };
/** What the ID and the summary of a short document add. */
const EXTRA_EXPANSION = 2;
/** In a run, in its task, and on the thread. */
const BYTES_PER_NUMBER = 24;

export async function runDocuments(
  job: TokenJob,
  input: AnyChunks,
  answer: TokenAnswer,
  means: Means,
): Promise<Summary> {
  const { grammar, options, limits } = job;
  const decoder = new Decoder(job.encoding);
  const framer = new JsonFramer(limits.inlineBytes);
  const sum = { bytes: 0, tokens: 0, errors: 0, warnings: [], documents: 0, failed: 0 };
  const spread = new Spread<Run>(means, {
    expansion: OUTPUT_FORMATS[options.format].expansion + EXTRA_EXPANSION,
    heldBytes: () => framer.heldBytes,
    async complete(part) {
      const spans: number[] = [];
      let start = 0;
      for (const run of part.notes) {
        for (const offset of run.spans) spans.push(start + offset);
        start += run.length;
      }
      const firstIndex = sum.documents;
      sum.documents += spans.length / 2;
      await part.run({ kind: 'documents', grammar, options, limits, spans, firstIndex });
      const found = await part.write<DocumentsTask>(answer.send);
      addSummary(sum, found);
      sum.failed += found.failed ?? 0;
    },
  });

  const add = async (frames: Frame[]): Promise<void> => {
    for (const { bytes, inner, isFragment, goesOn, isCutOff } of frames) {
      if (isCutOff)
        throw new MaxmunchError('invalid-request', 'The array of documents ends without its closing bracket.');
      if (goesOn) continue;
      const run = isFragment ? TOO_LONG : { length: bytes.length, spans: inner ? spansOf(inner) : [0, bytes.length] };
      await spread.add(isFragment ? [] : [bytes], run, BYTES_PER_NUMBER * run.spans.length);
    }
  };
  await spread.run(input, async (chunk) => {
    const text = chunk ? decoder.write(chunk) : decoder.end();
    decoder.refuseUnmarkedUtf16();
    for (let start = 0; start < text.length; start += PIECE_BYTES)
      await add(framer.writeInBulk(text.subarray(start, start + PIECE_BYTES)));
    if (!chunk) await add(framer.end());
  });
  const summary = { ...job.labels, ...sum, warnings: decoder.warnings };
  await answer.close(summary);
  return summary;
}

function spansOf(frames: Int32Array): number[] {
  const spans: number[] = [];
  for (let at = 0; at < frames.length; at += FRAME.words) spans.push(frames[at + FRAME.start], frames[at + FRAME.end]);
  return spans;
}
