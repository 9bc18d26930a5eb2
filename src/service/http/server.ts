import { statSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { Logger } from 'pino';
import { MaxmunchError, messageOf } from '../../common/errors.js';
import { SpoolSpace } from '../../io/spool.js';
import { type CoreSettings, openCore } from '../core.js';
import { Metrics } from '../metrics.js';
import { addListenerMetrics, addPipelineMetrics } from '../pipeline-metrics.js';
import { Listeners } from '../syslog/listeners.js';
import { Keys } from './access.js';
import { buildApp } from './app.js';
import { Origins } from './origins.js';
import type { App, Services } from './services.js';

export interface ServerSettings extends CoreSettings {
  /** Those of HTTP. A listener has that host unless it names one. */
  host?: string;
  port?: number;
  spoolDir: string;
  tokenizeKeys?: string[];
  manageKeys?: string[];
  allowedOrigins?: string[];
}

export interface HttpServer {
  app: App;
  services: Services;
  sockets: Set<Socket>;
}

/** Wires the service together. Closing the app closes all of it. */
export async function createServer(settings: ServerSettings, logger: Logger): Promise<HttpServer> {
  if (!statSync(settings.spoolDir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new MaxmunchError('invalid-setting', `${settings.spoolDir} (--spool-dir) is not a folder.`);
  }
  const origins = new Origins(settings.allowedOrigins);
  const core = await openCore(settings, logger);
  const listeners = new Listeners(core, { host: settings.host ?? '127.0.0.1', port: settings.port }, core.memoryPlan);
  await core.setup.start(listeners).catch(async (error: unknown) => {
    await core.close();
    throw error;
  });
  const services: Services = Object.assign(core, {
    listeners,
    spoolSpace: new SpoolSpace(settings.spoolDir, core.limits),
    keys: new Keys(settings.tokenizeKeys, settings.manageKeys),
    origins,
    metrics: new Metrics(),
    state: { inFlight: 0, isDraining: false },
  });
  addPipelineMetrics(services.metrics, core);
  addListenerMetrics(services.metrics, listeners);
  services.metrics.add({
    compiles_total: { help: 'Grammars given to the compiler.', read: () => core.compiler.compiles },
    cache_bytes: {
      help: 'The estimated size of the cache of compiled grammars.',
      read: () => core.registry.holdings.cache.bytes,
    },
    spool_bytes: { help: 'Bytes of bodies set aside on disk.', read: () => services.spoolSpace.used },
    memory_held_bytes: { help: 'What the requests under way hold of the memory budget.', read: () => core.memory.used },
    requests_awaiting_memory: { help: 'Requests that wait for the memory budget.', read: () => core.memory.waiting },
    large_scans: { help: 'Scans under way.', read: () => core.threads.jobCount },
    scan_threads: { help: 'Scan threads that have been started.', read: () => core.threads.hands.threads.size },
  });
  const app = await buildApp(services, logger);
  app.addHook('onListen', (done) => {
    // In the background: the sound grammars need not wait for it.
    core.catalogue
      .findDamaged((message) => logger.error(message))
      .catch((error: unknown) => logger.warn(messageOf(error)));
    done();
  });
  app.addHook('onClose', async () => {
    await (services.state.draining ?? listeners.close());
    await core.close();
  });
  const sockets = new Set<Socket>();
  app.server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  return { app, services, sockets };
}

const IDLE_SWEEP_MS = 50;
/** The first bytes of a request may be on their way. */
const SILENCE_MS = 1000;

/** Takes no new requests, lets those under way finish, and closes. What is left after the deadline is cut off. */
export async function drain({ app, services, sockets }: HttpServer, deadlineMs: number): Promise<void> {
  services.state.isDraining = true;
  services.setup.end();
  services.state.draining = services.listeners.close(deadlineMs);
  app.log.info('draining');
  // A kept-alive connection stays open after its last answer.
  const sweep = setInterval(() => app.server.closeIdleConnections(), IDLE_SWEEP_MS);
  // Node does not count a connection as idle before its first request.
  const silence = setTimeout(() => {
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  }, SILENCE_MS);
  const deadline = setTimeout(() => {
    app.log.warn('the time to drain is over: cutting off the remaining requests');
    app.server.closeAllConnections();
  }, deadlineMs);
  await app.close();
  clearInterval(sweep);
  clearTimeout(silence);
  clearTimeout(deadline);
}
