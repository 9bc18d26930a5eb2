import type { Logger } from 'pino';
import type { Limits } from '../common/limits.js';
import { readGrammarFolder } from '../io/grammar-files.js';
import { ThreadPool } from './jobs/thread-pool.js';
import { MemoryBudget } from './memory.js';
import { planMemory, watchMemory } from './memory-plan.js';
import type { NatsBackend } from './nats/backend.js';
import type { NatsSettings } from './nats/connection.js';
import { Pipelines } from './pipelines/pipelines.js';
import { Compiler } from './registry/compiler.js';
import { FileStore } from './registry/file-store.js';
import { Registry } from './registry/registry.js';
import type { GrammarStore } from './registry/store.js';

export interface CoreSettings extends Omit<NatsSettings, 'nats'> {
  nats?: string;
  dataDir: string;
  grammars?: string;
  pipelines?: string;
  threads: number;
  /** For a process that does nothing else: whether compiles too must fit in `limits.memoryBytes`. */
  ownProcess?: { coversCompiles: boolean };
  limits: Limits;
}

/** What the server and the worker are both built on. */
export interface Core {
  limits: Limits;
  compiler: Compiler;
  registry: Registry;
  pipelines: Pipelines;
  threads: ThreadPool;
  memory: MemoryBudget;
  backend?: NatsBackend;
  close(): Promise<void>;
}

/** Throws `invalid-setting` at any mistake in the operator's files. */
export async function openCore(settings: CoreSettings, log: Logger, isWorker = false): Promise<Core> {
  const { nats, ownProcess } = settings;
  const coversCompiles = ownProcess?.coversCompiles ?? false;
  const plan = planMemory(settings.limits, settings.threads, coversCompiles);
  const { limits } = plan;
  if (plan.threads < settings.threads)
    log.info(`--max-memory-bytes has room for only ${plan.threads} of the scan threads.`);
  let backend: NatsBackend | undefined;
  if (nats) {
    const { openNats } = await import('./nats/backend.js');
    backend = await openNats({ ...settings, nats }, settings.pipelines !== undefined, (message) => log.warn(message));
  }
  const store: GrammarStore = backend?.store ?? (await FileStore.open(settings.dataDir));
  const compiler = new Compiler(limits, coversCompiles);
  const threads = new ThreadPool(plan.threads);
  const memory = new MemoryBudget(plan.workBytes);
  const stopWatchingMemory = ownProcess && watchMemory(plan, memory, () => threads.tidyUp());
  const registry = new Registry(store, compiler, limits);
  const pipelines = new Pipelines({
    registry,
    limits,
    log,
    dataDir: settings.dataDir,
    natsSink: backend?.sink,
    deadLetters: isWorker ? backend?.deadLetters : undefined,
  });
  let stopWatching: (() => void) | undefined;
  const close = async (): Promise<void> => {
    stopWatching?.();
    stopWatchingMemory?.();
    await Promise.all([compiler.close(), threads.close(), pipelines.close().finally(() => backend?.nats.close())]);
  };
  try {
    stopWatching = await store.watch?.(registry.storeListener);
    if (settings.grammars) await registry.mount(await readGrammarFolder(settings.grammars, limits));
    if (settings.pipelines) await pipelines.load(settings.pipelines);
    return { limits, compiler, registry, pipelines, threads, memory, backend, close };
  } catch (error) {
    await close();
    throw error;
  }
}
