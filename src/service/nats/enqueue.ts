import { randomUUID } from 'node:crypto';
import { MaxmunchError } from '../../common/errors.js';
import { describeLimit, type Limits } from '../../common/limits.js';
import type { AnyChunks } from '../../io/chunks.js';
import { Decoder } from '../../io/decode.js';
import { awaitedTurn } from '../../io/turns.js';
import type { EngineJob } from '../../logs/block-kernel.js';
import { framerFor } from '../../logs/cutter.js';
import { CR, type Frame, isLineEnd, LF } from '../../logs/framing.js';
import { type Input, joinsLines } from '../../logs/options.js';
import type { TextWarning } from '../../runtime/summary.js';
import { Batches } from './batches.js';
import type { Nats } from './connection.js';
import {
  type DeadLetter,
  publish,
  publishDeadLetter,
  RESULT_FIELDS,
  subjectOf,
  tooLargeForMessage,
  withheld,
} from './subjects.js';

/** Marks a batch that is UTF-8 and has this `input`, whatever the pipeline says of what shippers send. */
export const INPUT_HEADER = 'Maxmunch-Input';

/** Marks a batch that starts inside a secret of several lines. */
export const CUT_SECRET_HEADER = 'Maxmunch-Sequel';

const NEWLINE = Buffer.from('\n');
const OPEN_ARRAY = Buffer.from('[');
const SPACE = 0x20;

export interface Enqueued {
  batches: number;
  /** Records too large for a message, or pieces of one too long to hold, which went to the dead letters. */
  errors: number;
  /** Only here is the declared encoding known, so no worker can give these. */
  warnings?: TextWarning[];
}

export interface QueuedBody {
  chunks: AnyChunks;
  input: Input;
  encoding?: string;
  /** The pipeline's job, which says whether lines belong together. */
  job?: EngineJob;
}

/** Runs a masking pipeline on some lines, without its sinks. */
export type MaskRecord = (
  lines: Buffer,
  input: Input,
  cutSecret: number,
) => Promise<{ records: Buffer; cutSecret: number }>;

/** Unless a batch has this or starts inside a secret, its last line tells whether it ends inside one. */
const PEM_MARK = 'PRIVATE KEY';

/** Cuts a body between its records into batches that fit in a message, and queues them for the workers. With `mask`, no dead letter holds clear text. */
export async function enqueue(
  nats: Nats,
  pipeline: string,
  body: QueuedBody,
  limits: Limits,
  mask?: MaskRecord,
): Promise<Enqueued> {
  if (body.job?.options.separator !== undefined)
    throw new MaxmunchError(
      'invalid-request',
      'A pipeline with "header" cannot queue, since only the first batch would have that row.',
    );
  const queuedInput = body.input === 'lines' ? 'lines' : 'ndjson';
  const fields = { [INPUT_HEADER]: queuedInput };
  const totals = { batches: 0, errors: 0 };
  const setAside = async (letter: Omit<DeadLetter, 'id'>): Promise<void> => {
    await publishDeadLetter(nats, pipeline, { id: randomUUID(), ...letter });
    totals.errors++;
  };
  const mostBytes = await nats.payloadBytesFor(subjectOf(nats, 'batches', pipeline));
  let cutSecret = 0;
  const deliver = async (lines: Buffer): Promise<void> => {
    const headers = cutSecret > 0 ? { ...fields, [CUT_SECRET_HEADER]: String(cutSecret) } : fields;
    const needsMasking = lines.length > mostBytes || cutSecret > 0 || lines.includes(PEM_MARK);
    const searched = needsMasking ? lines : lines.subarray(lines.lastIndexOf(LF, -2) + 1);
    const masked = await mask?.(searched, queuedInput, cutSecret);
    cutSecret = masked?.cutSecret ?? 0;
    if (lines.length > mostBytes) {
      const content = masked ? { payload: masked.records, fields: RESULT_FIELDS } : { payload: lines, fields };
      return setAside({ ...content, ...tooLargeForMessage(nats, pipeline, mostBytes) });
    }
    await publish(nats, subjectOf(nats, 'batches', pipeline), lines, headers);
    totals.batches++;
  };
  const { job } = body;
  const batches = new Batches(
    mostBytes,
    deliver,
    job && joinsLines(job.options) ? { ...job, input: queuedInput } : undefined,
  );
  const oneLine = ({ bytes }: Frame): Uint8Array =>
    body.input !== 'lines' && (bytes.includes(LF) || bytes.includes(CR))
      ? bytes.map((byte) => (isLineEnd(byte) ? SPACE : byte))
      : bytes;
  const send = async (frames: Frame[]): Promise<void> => {
    // A worker would take a fragment for a record, and miss a secret that the cut runs through.
    const whole = frames.filter(({ isFragment }) => !isFragment);
    await batches.send(Buffer.concat(whole.flatMap((frame) => [oneLine(frame), NEWLINE])));
    for (const { bytes, isFragment } of frames) {
      if (!isFragment) continue;
      const reason = `The record has more than ${describeLimit(limits, 'recordBytes')}. This is one of its pieces, which follow each other.`;
      const letter = { payload: bytes, fields, code: 'record-too-large', reason };
      await setAside(mask ? withheld(letter) : letter);
    }
  };

  const decoder = new Decoder(body.encoding);
  const framer = framerFor(body.input, limits.recordBytes, job?.options);
  for await (const chunk of body.chunks) {
    await awaitedTurn();
    const text = decoder.write(chunk);
    decoder.refuseUnmarkedUtf16();
    await send(framer.write(text));
  }
  await send(framer.write(decoder.end()));
  const last = framer.end();
  // JSON that ends too soon is queued as JSON, so that the worker finds the same fault in it.
  const rest = Buffer.concat([
    ...(framer.isArray || last[0]?.isCutOff ? [OPEN_ARRAY] : []),
    ...last.map(({ bytes }) => bytes),
  ]);
  const isCut = body.input === 'json' && last.length === 1 && !last[0].isFragment && rest.length <= mostBytes;
  if (!isCut) await send(last);
  await batches.end();
  if (isCut) {
    await publish(nats, subjectOf(nats, 'batches', pipeline), rest, { [INPUT_HEADER]: 'json' });
    totals.batches++;
  }
  const { warnings } = decoder;
  return warnings.length > 0 ? { ...totals, warnings } : totals;
}
