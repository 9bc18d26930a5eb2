// Takes one pipeline's batches from its durable consumer. A batch is acknowledged only once its results are delivered,
// so a crash repeats work but loses none; the IDs of the results keep the repeat from adding duplicates.
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { AckPolicy, type Consumer, type JsMsg } from '@nats-io/jetstream';
import { millis, nanos } from '@nats-io/transport-node';
import type { Logger } from 'pino';
import { MaxmunchError, messageOf } from '../../common/errors.js';
import type { RecordTotals } from '../../logs/job.js';
import type { Core } from '../core.js';
import type { Nats } from '../nats/connection.js';
import { publishDeadLetter, RESULT_FIELDS, streamName, subjectOf, withheld } from '../nats/subjects.js';
import { deliver } from '../pipelines/deliver.js';
import { LineBatches } from '../pipelines/line-batches.js';
import type { Pipeline } from '../pipelines/pipelines.js';
import { labelsOf, prepareScan } from './batch.js';
import type { Delivery, Trials } from './trials.js';

/** How long after a worker's death its batches go to another. */
const ACK_WAIT_MS = 15_000;
const PULL_MS = 2000;
const RETRY_MS = 1000;
const LONGEST_RETRY_MS = 10_000;
const PASSING_CODES = ['sink-unavailable', 'nats-unavailable', 'pipeline-unavailable'];

export type BatchOutcome = 'done' | 'retried' | 'dead';

export interface ConsumerContext {
  core: Core;
  nats: Nats;
  trials: Trials;
  log: Logger;
  onBatch(outcome: BatchOutcome, totals?: RecordTotals): void;
}

export class BatchConsumer {
  /** Why the last pull failed, if it did. */
  fault?: string;

  private constructor(
    private readonly context: ConsumerContext,
    private readonly pipeline: Pipeline,
    private readonly consumer: Consumer,
    private readonly ackWaitMs: number,
  ) {}

  static async open(context: ConsumerContext, pipeline: Pipeline): Promise<BatchConsumer> {
    const { nats } = context;
    const [stream, { name }] = [streamName(nats, 'batches'), pipeline];
    const config = {
      durable_name: name,
      filter_subject: subjectOf(nats, 'batches', name),
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(ACK_WAIT_MS),
    };
    const { consumers } = nats.manager;
    await nats.provide({
      label: `consumer ${name}`,
      find: () => consumers.info(stream, name),
      create: () => consumers.add(stream, config),
    });
    const consumer = await nats.attempt(() => nats.client.consumers.get(stream, name));
    // The operator's own consumer may wait less.
    const { ack_wait = config.ack_wait } = (await consumer.info(true)).config;
    return new BatchConsumer(context, pipeline, consumer, Math.min(ACK_WAIT_MS, millis(ack_wait)));
  }

  /** Works on one batch at a time, until it is told to stop. */
  async run(stop: AbortSignal): Promise<void> {
    const { nats, log } = this.context;
    const { name } = this.pipeline;
    while (!stop.aborted) {
      try {
        const message = await nats.attempt(() => this.consumer.next({ expires: PULL_MS }));
        if (this.fault) log.info(`The pipeline "${name}" takes batches again.`);
        this.fault = undefined;
        if (message) await this.handle(message);
      } catch (error) {
        const fault = `The pipeline "${name}" cannot take batches. ${messageOf(error)}`;
        if (!this.fault && !stop.aborted) log.warn(fault);
        this.fault = fault;
        await sleep(RETRY_MS);
      }
    }
  }

  private async handle(message: JsMsg): Promise<void> {
    const { log, onBatch, trials } = this.context;
    // The time tells this batch from one with the same number in a stream that was made anew.
    const id = `${this.pipeline.name}-${message.seq}-${message.info.timestampNanos}`;
    const delivery = { id, count: message.info.deliveryCount };
    const heartbeat = setInterval(
      () =>
        void Promise.resolve()
          .then(() => message.working())
          .catch(() => {}),
      this.ackWaitMs / 5,
    );
    try {
      const totals = await this.process(message, delivery).catch((error: unknown) => this.setAside(message, id, error));
      await message.ackAck();
      onBatch(totals ? 'done' : 'dead', totals);
    } catch (error) {
      log.warn({ batch: id }, `The batch will be tried again. ${messageOf(error)}`);
      onBatch('retried');
      if (error instanceof MaxmunchError) await trials.excuse(delivery);
      message.nak(Math.min(LONGEST_RETRY_MS, RETRY_MS * delivery.count));
    } finally {
      clearInterval(heartbeat);
    }
  }

  private async process(message: JsMsg, delivery: Delivery): Promise<RecordTotals> {
    const { core, trials } = this.context;
    const scan = await prepareScan(core, this.pipeline, message);
    const scanInto = async (take: (lines: Buffer) => Promise<void>): Promise<RecordTotals> => {
      const results = new LineBatches(this.pipeline.sink.batchBytes, take);
      const totals = await scan.run(results.send).catch(async (error: unknown) => {
        // The dead letter of a masking pipeline is empty, so what could be read must go on from here.
        if (this.pipeline.masks && isHopeless(error)) await results.end();
        throw error;
      });
      await results.end();
      return totals;
    };
    let part = 0;
    const totals = await trials.run(
      delivery,
      () => scanInto(async () => {}),
      // With the content in the ID, a worker that is set up differently may repeat a part but never hides one.
      () => scanInto((lines) => this.deliverPart(lines, `${delivery.id}-${part++}-${digestOf(lines)}`)),
    );
    core.pipelines.account(this.pipeline, scan.job, totals);
    return totals;
  }

  private async deliverPart(part: Buffer, id: string): Promise<void> {
    const { nats, log, onBatch } = this.context;
    for (const [index, { lines, records, error }] of (await deliver(this.pipeline.sink, part, id)).entries()) {
      const letter = {
        id: `${id}-${index}-${digestOf(lines)}`,
        payload: lines,
        code: error.code,
        reason: error.message,
        fields: RESULT_FIELDS,
      };
      await publishDeadLetter(nats, this.pipeline.name, letter);
      log.error({ letter: letter.id, code: letter.code, records }, `There is a new dead letter. ${letter.reason}`);
      onBatch('dead');
    }
  }

  /** Throws again what may pass, and a fault of our own, which is for the trials to judge. */
  private async setAside(message: JsMsg, id: string, error: unknown): Promise<undefined> {
    const { nats, log } = this.context;
    if (!isHopeless(error)) throw error;
    const letter = {
      id,
      payload: message.data,
      code: error.code,
      reason: error.message,
      fields: labelsOf(message),
    };
    await publishDeadLetter(nats, this.pipeline.name, this.pipeline.masks ? withheld(letter) : letter);
    log.error(
      { batch: id, code: letter.code },
      `The batch can never succeed, and is now a dead letter. ${letter.reason}`,
    );
  }
}

function isHopeless(error: unknown): error is MaxmunchError {
  return error instanceof MaxmunchError && !PASSING_CODES.includes(error.code);
}

function digestOf(lines: Buffer): string {
  return createHash('sha256').update(lines).digest('hex').slice(0, 16);
}
