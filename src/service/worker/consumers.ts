// A worker's consumers, one for each pipeline. A reload starts and stops only those that come and go.
import { MaxmunchError } from '../../common/errors.js';
import type { PipelineConfigs } from '../pipelines/config.js';
import type { Intake, StagedIntake } from '../setup.js';
import { BatchConsumer, type ConsumerContext } from './consumer.js';

export const NOTHING_TO_DO = new MaxmunchError(
  'invalid-setting',
  'A worker needs --nats, and --pipelines with at least one pipeline.',
);

interface Running {
  consumer: BatchConsumer;
  stopping: AbortController;
  done: Promise<unknown>;
}

export class Consumers implements Intake {
  private readonly running = new Map<string, Running>();
  private leaving: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: ConsumerContext,
    /** How many batches of one pipeline are in hand. */
    private readonly loops: number,
  ) {}

  get fault(): string | undefined {
    return [...this.running.values()].find(({ consumer }) => consumer.fault)?.consumer.fault;
  }

  mistakesIn(): string[] {
    return [];
  }

  async stage(configs: PipelineConfigs): Promise<StagedIntake> {
    if (configs.size === 0) throw NOTHING_TO_DO;
    const added = [...configs.keys()].filter((name) => !this.running.has(name));
    const consumers = await Promise.all(added.map((name) => BatchConsumer.open(this.context, name)));
    return {
      abort: async () => {},
      commit: () => {
        for (const [index, consumer] of consumers.entries()) {
          const stopping = new AbortController();
          const done = Promise.all(Array.from({ length: this.loops }, () => consumer.run(stopping.signal)));
          this.running.set(added[index], { consumer, stopping, done });
        }
        return this.stop((name) => !configs.has(name));
      },
    };
  }

  /** Resolves once their batches are finished or given back. */
  async stop(isMeant = (_name: string): boolean => true): Promise<void> {
    for (const [name, { stopping, done }] of this.running) {
      if (!isMeant(name)) continue;
      stopping.abort();
      this.running.delete(name);
      this.leaving = this.leaving.then(() => done);
    }
    await this.leaving;
  }
}
