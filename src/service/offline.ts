// A pipelines file away from the service: for a check, and for a dry run. No sink is contacted, and no port is bound.
import { pino } from 'pino';
import { MaxmunchError, messageOf } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import type { RecordPlan } from '../logs/job.js';
import { type CoreSettings, findOlderThanBuiltins, holdingsOf } from './core.js';
import type { NatsBackend } from './nats/backend.js';
import { type PipelineConfig, readPipelinesFile } from './pipelines/config.js';
import type { Pipeline } from './pipelines/pipeline.js';
import { Pipelines } from './pipelines/pipelines.js';
import { fileSink } from './pipelines/sinks/file.js';
import { planPipeline, Workshop } from './pipelines/workshop.js';
import { Compiler } from './registry/compiler.js';
import { openFolders } from './registry/file-store.js';
import type { Holdings } from './registry/registry.js';
import type { Stores } from './registry/store.js';
import { mistakesError, mountFolder, NO_INTAKE, Setup } from './setup.js';
import { serverMistakes } from './syslog/settings.js';
import { ALWAYS_WAITING } from './waiter.js';

export type OfflineSettings = Omit<CoreSettings, 'threads'> & { pipelines: string };

/** Stands for an object whose methods are all asynchronous, and opens it at the first call. */
function lazily<T extends object>(open: () => Promise<T>): T {
  const call = async (key: string | symbol, values: unknown[]): Promise<unknown> => {
    const target = await open();
    return Reflect.apply(target[key as keyof T] as () => unknown, target, values);
  };
  return new Proxy({} as T, {
    get:
      (_, key) =>
      (...values: unknown[]) =>
        call(key, values),
  });
}

/** NATS may be a sink too, so it is asked only for a grammar that is stored there. */
async function withHoldings<T>(settings: OfflineSettings, use: (holdings: Holdings) => Promise<T>): Promise<T> {
  const { nats, dataDir, limits } = settings;
  let opened: Promise<NatsBackend> | undefined;
  const backend = (url: string): Promise<NatsBackend> => {
    opened ??= import('./nats/backend.js').then(({ openNats }) =>
      openNats({ ...settings, nats: url }, false, () => {}),
    );
    return opened;
  };
  const stores: Stores = nats
    ? { store: lazily(async () => (await backend(nats)).store), names: lazily(async () => (await backend(nats)).names) }
    : await openFolders(dataDir);
  const holdings = holdingsOf(stores, new Compiler(limits), limits);
  try {
    if (!nats) await findOlderThanBuiltins(holdings);
    return await use(holdings);
  } finally {
    await Promise.all([
      holdings.compiler.close(),
      opened?.then(
        (open) => open.nats.close(),
        () => {},
      ),
    ]);
  }
}

/** Goes through a server's start, and throws what that would. */
export function checkPipelines(settings: OfflineSettings, server: { host: string; port: number }): Promise<Pipeline[]> {
  return withHoldings(settings, async (holdings) => {
    const log = pino({ level: 'silent' });
    const natsSink = settings.nats ? () => fileSink('') : undefined;
    const pipelines = new Pipelines(new Workshop({ ...settings, log, natsSink }), log);
    const intake = {
      ...NO_INTAKE,
      mistakesIn: (configs: Map<string, PipelineConfig>) => serverMistakes(configs, server),
    };
    await new Setup(settings, holdings, pipelines, log).start(intake);
    await pipelines.close();
    return pipelines.all;
  });
}

/** Only the conditions of its sinks are looked at, so their credentials and folders need not be there. */
export function planDryRun(settings: OfflineSettings, name: string): Promise<[PipelineConfig, RecordPlan]> {
  return withHoldings(settings, async (holdings) => {
    const [registry, ofGrammars] = await mountFolder(holdings, settings.grammars);
    const { pipelines, mistakes } = await readPipelinesFile(settings.pipelines, false);
    if (ofGrammars.length + mistakes.length > 0) throw mistakesError(settings.pipelines, ofGrammars, mistakes);
    const config = pipelines.get(name);
    const hint = didYouMean(name, pipelines.keys()) ?? `It has ${[...pipelines.keys()].join(', ') || 'none'}.`;
    if (!config) throw new MaxmunchError('invalid-setting', `${settings.pipelines} has no pipeline "${name}". ${hint}`);
    const plan = await planPipeline(config, registry, ALWAYS_WAITING).catch((error: unknown) =>
      Promise.reject(mistakesError(settings.pipelines, [], [`pipeline "${name}": ${messageOf(error)}`])),
    );
    return [config, plan];
  });
}
