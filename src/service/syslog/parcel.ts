// One sender's messages in a batch, and the job that makes records of them.
import { describeLimit, type Limits } from '../../common/limits.js';
import { type Block, BlockBuilder, type Note } from '../../logs/blocks.js';
import { Carry } from '../../logs/carry.js';
import type { RecordJob } from '../../logs/job.js';
import { LINE_MEMBER, NO_JOINING } from '../../logs/options.js';
import { PIECE_BYTES } from '../../runtime/protocol.js';
import { IS_UNREAD } from '../../runtime/record-protocol.js';
import { runHere } from '../jobs/run.js';
import type { Pipeline } from '../pipelines/pipeline.js';
import type { Fault } from './framer.js';

/** What is remembered of one connection or address. */
export interface Sender {
  peer: string;
  /** The engine's, since a secret may go on in its next message, whatever others send in between. */
  cutSecret: number;
  /** Its `peer` as a generation of the pipeline masks it. */
  shown?: { generation: number; peer: string };
}

/** What may start inside a secret has an `error`, so that masking withholds it. */
function noteOf(fault: Fault, limits: Limits): Note {
  const code = 'invalid-frame';
  switch (fault) {
    case 'miscounted':
      return { flaw: { code, message: 'The frame does not end where its count says, or lacks a count.' } };
    case 'unfinished':
      return {
        flaw: { code, message: 'The frame is unfinished: its connection has ended, or has been silent for too long.' },
        piece: { lead: '', isCutOff: true },
      };
    case 'rest':
      return { error: { code, message: 'This is the rest of an earlier frame.' } };
    case 'too-long': {
      const message = `The frame has more than ${describeLimit(limits, 'recordBytes')}. This may be only a part of it.`;
      return { error: { code: 'record-too-large', message } };
    }
  }
}

export class Parcel {
  count = 0;
  private readonly blocks: Block[] = [];
  /** Those that are in no block yet, in Latin-1. */
  private texts: string[] = [];
  private bytes = 0;
  private readonly notes = new Map<number, Note>();
  private hasLineEnds = false;

  constructor(
    readonly sender: Sender,
    private readonly limits: Limits,
  ) {}

  add(text: string, fault?: Fault): void {
    if (this.bytes + text.length > PIECE_BYTES) this.seal();
    if (fault) this.notes.set(this.texts.length, noteOf(fault, this.limits));
    this.hasLineEnds ||= text.includes('\n');
    this.texts.push(text);
    this.bytes += text.length + 1;
    this.count++;
  }

  /** Each message is whole, so none is joined to another. */
  async jobIn(pipeline: Pipeline): Promise<RecordJob> {
    const { sender, blocks } = this;
    const { generation } = pipeline;
    this.seal();
    const usual = pipeline.jobForDecoded('lines');
    const carry = usual.carry && Object.assign(new Carry(), { firstCutSecret: sender.cutSecret });
    const job = { ...usual, carry: undefined, options: { ...usual.options, ...NO_JOINING } };
    if (sender.shown?.generation !== generation)
      sender.shown = { generation, peer: pipeline.masks ? await maskedPeer(sender.peer, job) : sender.peer };
    const [clear, shown] = [sender.peer, sender.shown.peer].map((peer) => `"peer":${JSON.stringify(peer)},`);
    return { ...job, carry, precut: blocks, gained: { clear, shown } };
  }

  /** Mostly they can be lines, which the kernel finds by itself. */
  private seal(): void {
    const { texts, notes } = this;
    if (texts.length === 0) return;
    const lines = `${texts.join('\n')}\n`;
    const bytes = Buffer.from(lines, 'latin1');
    if (notes.size === 0 && !this.hasLineEnds && !lines.includes('\r')) this.blocks.push({ parts: [bytes] });
    else {
      const builder = new BlockBuilder();
      let start = 0;
      for (const [index, { length }] of texts.entries()) {
        const note = notes.get(index);
        builder.addStretch(bytes, start, start + length, note?.error ? IS_UNREAD : 0, note);
        start += length + 1;
      }
      this.blocks.push(...builder.take());
    }
    [this.texts, this.bytes, this.hasLineEnds] = [[], 0, false];
    notes.clear();
  }
}

/** It is the same in every record, so it is masked once, as a record of its own. */
async function maskedPeer(peer: string, job: RecordJob): Promise<string> {
  const options = { ...job.options, include: [], fields: [LINE_MEMBER], target: 'lex', decisions: undefined };
  const record = Buffer.from(JSON.stringify({ peer, [LINE_MEMBER]: '' }));
  const output: Buffer[] = [];
  await runHere({ ...job, input: 'ndjson', options }, [record], (bytes) => void output.push(Buffer.from(bytes)));
  return JSON.parse(Buffer.concat(output).toString()).peer ?? '';
}
