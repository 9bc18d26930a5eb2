// Makes a pipeline of its settings: plans its job, and opens its sinks. No sink is contacted before the first batch.
import type { Logger } from 'pino';
import type { Limits } from '../../common/limits.js';
import { checkEncoding } from '../../io/decode.js';
import type { RecordPlan } from '../../logs/job.js';
import { checkRecordOptions } from '../../logs/options.js';
import type { Registry } from '../registry/registry.js';
import type { Waiter } from '../waiter.js';
import type { PipelineConfig, SinkConfig } from './config.js';
import { Courier } from './courier.js';
import { addTo, type Ledger } from './ledger.js';
import { Pipeline } from './pipeline.js';
import { keeperFor, refusedFile } from './refused.js';
import type { Keeper } from './shipment.js';
import type { NatsSinks, Sink, SinkContext } from './sinks/sink.js';

export interface WorkshopSettings {
  limits: Limits;
  log: Logger;
  dataDir: string;
  natsSink?: NatsSinks;
  /** For a worker, in place of the file in `dataDir`. */
  deadLetters?(pipeline: string, sink: string): Keeper;
}

export async function planPipeline(config: PipelineConfig, registry: Registry, waiter: Waiter): Promise<RecordPlan> {
  const { limits } = registry.holdings;
  const grammar = await registry.findList(config.grammar, waiter);
  const options = await checkRecordOptions(
    config,
    grammar,
    limits,
    (source) => registry.resolve(source, waiter),
    config.sinks,
  );
  if (config.encoding) checkEncoding(config.encoding);
  return { grammar, options, limits };
}

export class Workshop {
  private readonly shared = new Map<string | SinkConfig, { sink: Sink; users: number }>();

  constructor(private readonly settings: WorkshopSettings) {}

  /** Throws at any mistake, such as an unknown type to mask. */
  async build(name: string, config: PipelineConfig, registry: Registry, ledger: Ledger): Promise<Pipeline> {
    const { natsSink, deadLetters, dataDir, limits, log } = this.settings;
    const pins = registry.holdings.cache.pins();
    const borrowed: SinkConfig[] = [];
    const release = async (): Promise<void> => {
      pins.release();
      await Promise.all(borrowed.splice(0).map((settings) => this.giveBack(settings)));
    };
    try {
      const plan = await planPipeline(config, registry, pins);
      const open = (settings: SinkConfig): Sink => {
        // A successor has the same settings, and needs a sink of its own for its plan.
        const own = { ...settings };
        const sink = this.borrow(own, { pipeline: name, plan, natsSink });
        borrowed.push(own);
        return sink;
      };
      const places = [...(config.refused ? [open(config.refused)] : []), refusedFile(dataDir, name, limits)];
      const couriers = places.map((sink) => new Courier(sink));
      const keeperOf =
        (sink: string): Keeper =>
        async (records, trip, patience) => {
          await deadLetters?.(name, sink)(records, trip, patience);
          if (!deadLetters || config.refused) await keeperFor(name, sink, couriers)(records, trip, patience);
        };
      const sinks = config.sinks.map(open);
      for (const label of plan.options.masking?.labels ?? []) addTo(ledger.masked, label, 0);
      return new Pipeline(name, config, plan, { sinks, keeperFor: keeperOf, ledger, log, release });
    } catch (error) {
      await release();
      throw error;
    }
  }

  private borrow(settings: SinkConfig, context: SinkContext): Sink {
    const key = settings.place ?? settings;
    const entry = this.shared.get(key) ?? { sink: settings.open(context), users: 0 };
    this.shared.set(key, entry);
    entry.users++;
    return entry.sink;
  }

  private async giveBack(settings: SinkConfig): Promise<void> {
    const key = settings.place ?? settings;
    const entry = this.shared.get(key);
    if (!entry || --entry.users > 0) return;
    this.shared.delete(key);
    await entry.sink.close();
  }
}
