import { readFile } from 'node:fs/promises';
import type { Logger } from 'pino';
import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import { didYouMean } from '../../common/suggest.js';
import type { Label } from '../../io/content-type.js';
import { checkEncoding, decodeDocument } from '../../io/decode.js';
import { type RecordJob, type RecordPlan, recordJob } from '../../logs/job.js';
import { checkRecordOptions, type Input, inputOfMediaType } from '../../logs/options.js';
import type { Registry } from '../registry/registry.js';
import { type PipelineConfig, readPipelines, type SinkConfig } from './config.js';
import { Courier } from './courier.js';
import { Pipeline } from './pipeline.js';
import { keeperFor, refusedFile } from './refused.js';
import type { Keeper } from './shipment.js';
import type { NatsSinks, Sink } from './sinks/sink.js';

export interface Surroundings {
  registry: Registry;
  limits: Limits;
  log: Logger;
  dataDir: string;
  natsSink?: NatsSinks;
  /** For a worker, in place of the file in `dataDir`. */
  deadLetters?(pipeline: string, sink: string): Keeper;
}

/** The pipelines that the operator has configured. */
export class Pipelines {
  private readonly byName = new Map<string, Pipeline>();
  private readonly sinks = new Map<string | SinkConfig, Sink>();

  constructor(private readonly surroundings: Surroundings) {}

  /** Throws at any mistake, such as an unknown type to mask, so that it stops the start. */
  async load(file: string): Promise<void> {
    const text = await readFile(file).then(
      (bytes) => decodeDocument(bytes, file),
      (error: unknown) =>
        Promise.reject(
          new MaxmunchError('invalid-setting', `The file of --pipelines cannot be read: ${messageOf(error)}`),
        ),
    );
    for (const [name, config] of readPipelines(text, file, process.env)) {
      try {
        this.byName.set(name, this.open(name, config, await this.prepare(config)));
      } catch (error) {
        throw new MaxmunchError('invalid-setting', `${file} (--pipelines), pipeline "${name}": ${messageOf(error)}`);
      }
    }
  }

  get all(): Pipeline[] {
    return [...this.byName.values()];
  }

  get usesStdout(): boolean {
    return this.all.some(({ config }) => [...config.sinks, config.refused].some((sink) => sink?.type === 'stdout'));
  }

  /** Throws while a sink of this process alone has stalled, such as its standard output. */
  checkReady(): void {
    const required = this.all.flatMap(({ outlets }) => outlets.filter(({ backlog }) => !backlog));
    for (const { fault } of required.map(({ courier }) => courier.sink))
      if (fault) throw new MaxmunchError('sink-unavailable', `No records can be delivered: ${fault}.`);
  }

  find(name: string): Pipeline {
    const pipeline = this.byName.get(name);
    if (pipeline) return pipeline;
    const hint = didYouMean(name, this.byName.keys()) ?? 'Pipelines are set up in the file given by --pipelines.';
    throw new MaxmunchError('pipeline-not-found', `There is no pipeline "${name}". ${hint}`);
  }

  /** For a batch as a shipper has sent it. What the pipeline says of its input outranks the label. */
  async jobFor(pipeline: Pipeline, label: Label): Promise<RecordJob> {
    await this.checkGrammarOf(pipeline);
    const { input = inputOfMediaType(label.mediaType), encoding = label.encoding } = pipeline.config;
    return recordJob(pipeline.plan, { input, encoding }, pipeline.draftCarry());
  }

  /** For records that the service has already decoded and laid out, as in the queue or from OTLP. */
  async jobForDecoded(pipeline: Pipeline, input: Input): Promise<RecordJob> {
    await this.checkGrammarOf(pipeline);
    return recordJob(pipeline.plan, { input, isDecoded: true }, pipeline.draftCarry());
  }

  async close(): Promise<void> {
    await Promise.all(this.all.flatMap(({ outlets }) => outlets.map(({ backlog }) => backlog?.close())));
    await Promise.all([...this.sinks.values()].map((sink) => sink.close()));
  }

  private open(name: string, config: PipelineConfig, plan: RecordPlan): Pipeline {
    const { natsSink, deadLetters, dataDir, limits, log } = this.surroundings;
    const open = (settings: SinkConfig): Sink => {
      const sink = this.sinks.get(settings.place ?? settings) ?? settings.open({ pipeline: name, plan, natsSink });
      this.sinks.set(settings.place ?? settings, sink);
      return sink;
    };
    const own = config.refused ? [open(config.refused)] : [];
    const places = [...own, refusedFile(dataDir, name, limits)].map((sink) => new Courier(sink));
    const keeperOf =
      (sink: string): Keeper =>
      async (records, trip, patience) => {
        await deadLetters?.(name, sink)(records, trip, patience);
        if (!deadLetters || config.refused) await keeperFor(name, sink, places)(records, trip, patience);
      };
    return new Pipeline(name, config, plan, config.sinks.map(open), keeperOf, log);
  }

  private async prepare(config: PipelineConfig): Promise<RecordPlan> {
    const { registry, limits } = this.surroundings;
    const grammar = await registry.findList(config.grammar, undefined, true);
    const options = await checkRecordOptions(config, grammar, limits, (source) => registry.pin(source), config.sinks);
    if (config.encoding) checkEncoding(config.encoding);
    return { grammar, options, limits };
  }

  /** A stored grammar may be deleted, and posted again, while its pipeline runs. */
  private async checkGrammarOf({ name, config }: Pipeline): Promise<void> {
    try {
      await this.surroundings.registry.findList(config.grammar);
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      // The batch is not at fault, so it must not be dropped.
      throw new MaxmunchError(
        'pipeline-unavailable',
        `The pipeline "${name}" cannot get its grammar: ${messageOf(error)}`,
      );
    }
  }
}
