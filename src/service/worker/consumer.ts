// Takes one pipeline's batches from its durable consumer. A batch is acknowledged only once its results are delivered,
// so a crash repeats work but loses none; the IDs of the results keep the repeat from adding duplicates.
import { setTimeout as sleep } from 'node:timers/promises';
import { AckPolicy, type Consumer, type JsMsg } from '@nats-io/jetstream';
import { millis, nanos } from '@nats-io/transport-node';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';
import { noTotals, type RecordTotals } from '../../logs/job.js';
import type { Send } from '../../runtime/output.js';
import type { Core } from '../core.js';
import { UNCOUNTED } from '../memory.js';
import type { Nats } from '../nats/connection.js';
import { publishDeadLetter, streamName, subjectOf, withheld } from '../nats/subjects.js';
import type { Pipeline } from '../pipelines/pipeline.js';
import { type PipelineBatch, runPipeline } from '../pipelines/run-pipeline.js';
import { labelsOf, prepareScan } from './batch.js';
import { Progress } from './progress.js';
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
  private pullFault?: string;
  /** For each batch that NATS will not take the results or the dead letters of, why. Another worker may finish it. */
  private readonly stuck = new LRUCache<string, string>({ max: 1000, ttl: 3 * LONGEST_RETRY_MS });

  private constructor(
    private readonly context: ConsumerContext,
    /** Of its pipeline. */
    private readonly name: string,
    private readonly consumer: Consumer,
    private readonly ackWaitMs: number,
  ) {}

  static async open(context: ConsumerContext, name: string): Promise<BatchConsumer> {
    const { nats } = context;
    const stream = streamName(nats, 'batches');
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
    return new BatchConsumer(context, name, consumer, Math.min(ACK_WAIT_MS, millis(ack_wait)));
  }

  get fault(): string | undefined {
    return this.pullFault ?? this.stuck.values().next().value ?? undefined;
  }

  /** Works on one batch at a time, until it is told to stop. */
  async run(stop: AbortSignal): Promise<void> {
    const { nats, log } = this.context;
    const { name } = this;
    while (!stop.aborted) {
      try {
        const message = await nats.attempt(() => this.consumer.next({ expires: PULL_MS }));
        if (this.pullFault) log.info(`The pipeline "${name}" takes batches again.`);
        this.pullFault = undefined;
        if (message) await this.handle(message, stop);
      } catch (error) {
        const fault = `The pipeline "${name}" cannot take batches. ${messageOf(error)}`;
        if (!this.pullFault && !stop.aborted) log.warn(fault);
        this.pullFault = fault;
        await sleep(RETRY_MS);
      }
    }
  }

  private async handle(message: JsMsg, stop: AbortSignal): Promise<void> {
    const { onBatch, trials } = this.context;
    // The time tells this batch from one with the same number in a stream that was made anew.
    const id = `${this.name}-${message.seq}-${message.info.timestampNanos}`;
    const delivery = { id, count: message.info.deliveryCount };
    const heartbeat = setInterval(
      () =>
        void Promise.resolve()
          .then(() => message.working())
          .catch(() => {}),
      this.ackWaitMs / 5,
    );
    try {
      const totals = await this.process(message, delivery, stop).catch((error: unknown) =>
        this.setAside(message, id, error),
      );
      await message.ackAck();
      this.stuck.delete(id);
      onBatch(totals ? 'done' : 'dead', totals);
    } catch (error) {
      this.noteRetry(id, error);
      if (error instanceof MaxmunchError) await trials.excuse(delivery);
      message.nak(Math.min(LONGEST_RETRY_MS, RETRY_MS * delivery.count));
    } finally {
      clearInterval(heartbeat);
    }
  }

  private noteRetry(id: string, error: unknown): void {
    const { log, onBatch } = this.context;
    log.warn({ batch: id }, `The batch will be tried again. ${messageOf(error)}`);
    onBatch('retried');
    if (codeOf(error) === 'nats-unavailable')
      this.stuck.set(id, `The pipeline "${this.name}" is stuck. ${messageOf(error)}`);
  }

  /** A batch that waits for a sink goes on with the pipeline's successor, which may have mended that. */
  private async process(message: JsMsg, delivery: Delivery, stop: AbortSignal): Promise<RecordTotals> {
    const { core, nats, trials } = this.context;
    const journal = await Progress.of(nats, trials.bucket, delivery);
    for (;;) {
      let isReplaced = false;
      try {
        return await core.pipelines.use(this.name, (pipeline) => {
          const onRetry = (error: MaxmunchError): void => {
            isReplaced = pipeline.isRetired;
            if (isReplaced) throw error;
            this.noteRetry(delivery.id, error);
          };
          // A part is tried again in place and without end, since a batch that is given back is scanned again.
          return this.offer(pipeline, message, delivery, {
            journal,
            patience: { ms: Infinity, signal: stop, onRetry },
          });
        });
      } catch (error) {
        if (isReplaced && !stop.aborted) continue;
        await journal.save();
        throw error;
      }
    }
  }

  private async offer(
    pipeline: Pipeline,
    message: JsMsg,
    delivery: Delivery,
    terms: Pick<PipelineBatch, 'journal' | 'patience'>,
  ): Promise<RecordTotals> {
    const { core, trials } = this.context;
    const { job, run } = prepareScan(core, pipeline, message);
    let damage: MaxmunchError | undefined;
    const scan = (send: Send): Promise<RecordTotals> =>
      trials
        .run(
          delivery,
          () => run(() => {}),
          (aside) => run((bytes) => aside(async () => send(bytes))),
        )
        .catch((error: unknown) => {
          // The dead letter of a masking pipeline is empty, so what could be read must go on from here.
          if (!pipeline.masks || !isHopeless(error)) throw error;
          damage = error;
          return noTotals(job);
        });
    const { totals, refused } = await runPipeline(pipeline, { job, scan, ...terms, lease: UNCOUNTED });
    if (refused > 0) this.context.onBatch('dead');
    if (damage) throw damage;
    return totals;
  }

  /** Throws again what may pass, and a fault of our own, which is for the trials to judge. */
  private async setAside(message: JsMsg, id: string, error: unknown): Promise<undefined> {
    const { core, nats, log } = this.context;
    if (!isHopeless(error)) throw error;
    const { masks } = core.pipelines.findAny(this.name);
    const letter = {
      id,
      payload: message.data,
      code: error.code,
      reason: error.message,
      fields: labelsOf(message),
    };
    await publishDeadLetter(nats, this.name, masks ? withheld(letter) : letter);
    log.error(
      { batch: id, code: letter.code },
      `The batch can never succeed, and is now a dead letter. ${letter.reason}`,
    );
  }
}

function isHopeless(error: unknown): error is MaxmunchError {
  return error instanceof MaxmunchError && !PASSING_CODES.includes(error.code);
}
