import type { Logger } from 'pino';
import type { Limits } from '../common/limits.js';
import { builtinNames } from '../io/builtins.js';
import { ThreadPool } from './jobs/thread-pool.js';
import { MemoryBudget } from './memory.js';
import { type MemoryPlan, planMemory, watchMemory } from './memory-plan.js';
import type { NatsBackend } from './nats/backend.js';
import type { NatsSettings } from './nats/connection.js';
import { Pipelines } from './pipelines/pipelines.js';
import { Workshop } from './pipelines/workshop.js';
import { GrammarCache } from './registry/cache.js';
import { Catalogue } from './registry/catalogue.js';
import { Compiler } from './registry/compiler.js';
import { openFolders } from './registry/file-store.js';
import { Names } from './registry/names.js';
import type { Holdings, Registry } from './registry/registry.js';
import type { Stores } from './registry/store.js';
import { type OperatorFiles, Setup } from './setup.js';

export interface CoreSettings extends Omit<NatsSettings, 'nats'>, OperatorFiles {
  nats?: string;
  dataDir: string;
  threads: number;
  /** For a process that does nothing else: whether compiles too must fit in `limits.memoryBytes`. */
  ownProcess?: { coversCompiles: boolean };
  limits: Limits;
}

/** What the server and the worker are both built on. It has no pipelines before `setup.start`. */
export interface Core {
  limits: Limits;
  log: Logger;
  compiler: Compiler;
  /** A reload replaces it. */
  readonly registry: Registry;
  catalogue: Catalogue;
  pipelines: Pipelines;
  setup: Setup;
  threads: ThreadPool;
  memory: MemoryBudget;
  memoryPlan: MemoryPlan;
  backend?: NatsBackend;
  close(): Promise<void>;
}

export function holdingsOf({ store, names }: Stores, compiler: Compiler, limits: Limits): Holdings {
  const cache = new GrammarCache(limits.cacheBytes);
  return { store, names: new Names(names, limits), olderThanBuiltins: new Set(), cache, compiler, limits };
}

export async function findOlderThanBuiltins({ names, olderThanBuiltins }: Holdings): Promise<void> {
  const builtins = builtinNames();
  for (const { name } of await names.all((stored) => builtins.includes(stored))) olderThanBuiltins.add(name);
}

export async function openCore(settings: CoreSettings, log: Logger, isWorker = false): Promise<Core> {
  const { nats, ownProcess, dataDir } = settings;
  const coversCompiles = ownProcess?.coversCompiles ?? false;
  const memoryPlan = planMemory(settings.limits, settings.threads, coversCompiles);
  const { limits } = memoryPlan;
  if (memoryPlan.threads < settings.threads)
    log.info(`--max-memory-bytes has room for only ${memoryPlan.threads} of the scan threads.`);
  let backend: NatsBackend | undefined;
  if (nats) {
    const { openNats } = await import('./nats/backend.js');
    backend = await openNats({ ...settings, nats }, settings.pipelines !== undefined, (message) => log.warn(message));
  }
  const stores = backend ?? (await openFolders(dataDir));
  const compiler = new Compiler(limits, coversCompiles);
  const threads = new ThreadPool(memoryPlan.threads);
  const memory = new MemoryBudget(memoryPlan.workBytes);
  const stopWatchingMemory = ownProcess && watchMemory(memoryPlan, memory, () => threads.tidyUp());
  const holdings = holdingsOf(stores, compiler, limits);
  const deadLetters = isWorker ? backend?.deadLetters : undefined;
  const pipelines = new Pipelines(new Workshop({ limits, log, dataDir, natsSink: backend?.sink, deadLetters }), log);
  const setup = new Setup(settings, holdings, pipelines, log);
  const catalogue = new Catalogue(holdings, () => setup.registry);
  let stopWatching: (() => void) | undefined;
  const close = async (): Promise<void> => {
    setup.end();
    stopWatching?.();
    stopWatchingMemory?.();
    await Promise.all([compiler.close(), threads.close(), pipelines.close().finally(() => backend?.nats.close())]);
  };
  try {
    stopWatching = await stores.store.watch?.(catalogue.storeListener);
    await findOlderThanBuiltins(holdings);
  } catch (error) {
    await close();
    throw error;
  }
  return {
    limits,
    log,
    compiler,
    get registry() {
      return setup.registry;
    },
    catalogue,
    pipelines,
    setup,
    threads,
    memory,
    memoryPlan,
    backend,
    close,
  };
}
