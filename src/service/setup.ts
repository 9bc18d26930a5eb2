// Puts the operator's files into service, at the start and at each reload: all of them, or after a mistake none.
import pLimit from 'p-limit';
import type { Logger } from 'pino';
import { MaxmunchError, messageOf } from '../common/errors.js';
import { type GrammarFile, readGrammarFolder } from '../io/grammar-files.js';
import { type PipelineConfigs, readPipelinesFile } from './pipelines/config.js';
import type { Pipelines, StagedPipelines } from './pipelines/pipelines.js';
import { type Holdings, Registry } from './registry/registry.js';

export interface OperatorFiles {
  grammars?: string;
  pipelines?: string;
}

/** What brings batches besides requests: a server's listeners, or a worker's consumers. */
export interface Intake {
  mistakesIn(configs: PipelineConfigs): string[];
  /** Takes nothing before `commit`. */
  stage(configs: PipelineConfigs): Promise<StagedIntake>;
}

export interface StagedIntake {
  /** Resolves once what is no longer wanted has delivered what it had. */
  commit(): Promise<void>;
  abort(): Promise<void>;
}

export const NO_INTAKE: Intake = {
  mistakesIn: () => [],
  stage: async () => ({ commit: async () => {}, abort: async () => {} }),
};

export function mistakesError(file: string | undefined, ofGrammars: string[], ofPipelines: string[]): MaxmunchError {
  const lines = ofPipelines.map((mistake) => `  ${mistake}`);
  const heading = lines.length > 0 ? [`${file} (--pipelines) has mistakes:`] : [];
  return new MaxmunchError('invalid-setting', [...ofGrammars, ...heading, ...lines].join('\n'));
}

export async function mountFolder(holdings: Holdings, folder?: string): Promise<[Registry, mistakes: string[]]> {
  const files = folder ? await readGrammarFolder(folder, holdings.limits) : new Map<string, GrammarFile>();
  const registry = new Registry(holdings, files);
  return [registry, await registry.mount()];
}

export class Setup {
  registry: Registry;
  readonly reloads = { done: 0, failed: 0, hasLastFailed: false };
  private intake = NO_INTAKE;
  private readonly inTurn = pLimit(1);
  private isEnded = false;

  constructor(
    private readonly files: OperatorFiles,
    private readonly holdings: Holdings,
    private readonly pipelines: Pipelines,
    private readonly log: Logger,
  ) {
    this.registry = new Registry(holdings);
  }

  /** Throws `invalid-setting` with every mistake. */
  start(intake = NO_INTAKE): Promise<void> {
    this.intake = intake;
    return this.load();
  }

  /** Of several that wait their turn, one would read the same as the others. */
  async reload(): Promise<void> {
    const { reloads, log } = this;
    if (this.inTurn.pendingCount > 0) return;
    await this.inTurn(async () => {
      try {
        await this.load();
        reloads.done++;
        reloads.hasLastFailed = false;
        log.info({ pipelines: this.pipelines.all.map(({ name }) => name) }, 'The files are reloaded.');
      } catch (error) {
        reloads.failed++;
        reloads.hasLastFailed = true;
        log.error({ code: 'reload-failed' }, `The reload has failed, and all stays as it was. ${messageOf(error)}`);
      }
    });
  }

  /** No reload opens anything after this. */
  end(): void {
    this.isEnded = true;
  }

  private async load(): Promise<void> {
    const { files, intake } = this;
    const [registry, ofGrammars] = await mountFolder(this.holdings, files.grammars);
    let pipelines: StagedPipelines | undefined;
    let staged: StagedIntake | undefined;
    try {
      const read = files.pipelines ? await readPipelinesFile(files.pipelines) : { pipelines: new Map(), mistakes: [] };
      pipelines = await this.pipelines.stage(read.pipelines, registry);
      const mistakes = [...read.mistakes, ...pipelines.mistakes, ...intake.mistakesIn(read.pipelines)];
      if (ofGrammars.length + mistakes.length > 0) throw mistakesError(files.pipelines, ofGrammars, mistakes);
      staged = await intake.stage(read.pipelines);
      if (this.isEnded) throw new MaxmunchError('shutting-down', 'The process is shutting down.');
    } catch (error) {
      await Promise.all([pipelines?.abort(), staged?.abort()]);
      registry.release();
      throw error;
    }
    this.registry.release();
    this.registry = registry;
    // In one turn, so that no batch meets half of each.
    let drain = (_drained: Promise<void>): void => {};
    pipelines.commit(new Promise((resolve) => (drain = resolve)));
    drain(staged.commit());
  }
}
