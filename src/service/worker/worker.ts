import Fastify from 'fastify';
import type { Logger } from 'pino';
import { MaxmunchError } from '../../common/errors.js';
import { type CoreSettings, openCore } from '../core.js';
import { addCorsHeaders } from '../http/cors.js';
import { listen } from '../http/listen.js';
import { Origins } from '../http/origins.js';
import { PARSER_OPTIONS, refuseBadHeads } from '../http/parser-errors.js';
import { sendProblem } from '../http/problems.js';
import { operationRoutes } from '../http/routes/operations.js';
import type { App } from '../http/services.js';
import { Metrics } from '../metrics.js';
import { addPipelineMetrics } from '../pipeline-metrics.js';
import type { BatchOutcome, ConsumerContext } from './consumer.js';
import { Consumers, NOTHING_TO_DO } from './consumers.js';
import { Trials } from './trials.js';

export interface WorkerSettings extends CoreSettings {
  /** Of the probes and the metrics; without it the worker listens nowhere. */
  port?: number;
  host: string;
  allowedOrigins?: string[];
}

export interface RunningWorker {
  pipelines: string[];
  reload(): Promise<void>;
  /** Finishes the batches under way. Those that outlast the deadline are left to another worker. */
  stop(deadlineMs: number): Promise<void>;
}

function probeApp(origins: Origins): App {
  const app: App = Fastify(PARSER_OPTIONS).setErrorHandler(sendProblem).withTypeProvider();
  refuseBadHeads(app);
  return app.addHook('onRequest', (request, reply, done) => {
    if (addCorsHeaders(origins, request, reply)) reply.code(204).send();
    else done(origins.refusal(request, true));
  });
}

export async function startWorker(settings: WorkerSettings, log: Logger): Promise<RunningWorker> {
  const probes = probeApp(new Origins(settings.allowedOrigins));
  const core = await openCore(settings, log, true);
  const metrics = new Metrics();
  addPipelineMetrics(metrics, core);
  const state = { inFlight: 0, isDraining: false };
  const close = async (): Promise<void> => void (await Promise.all([probes.close(), core.close()]));
  const counts: Record<BatchOutcome, number> = { done: 0, retried: 0, dead: 0 };
  metrics.add({
    batches_total: { help: 'Batches delivered and acknowledged.', read: () => counts.done },
    batch_retries_total: { help: 'Times that a batch has waited to be tried again.', read: () => counts.retried },
    dead_letters_total: { help: 'Batches and refused results that were set aside.', read: () => counts.dead },
  });

  try {
    if (!core.backend) throw NOTHING_TO_DO;
    const onBatch: ConsumerContext['onBatch'] = (outcome, totals) => {
      counts[outcome]++;
      if (totals) metrics.countScan(totals);
    };
    const { nats } = core.backend;
    const context = { core, nats, trials: await Trials.open(nats), log, onBatch };
    // One more than the threads, so that they have work while a batch waits for its sink.
    const consumers = new Consumers(context, settings.threads + 1);
    let isStarted = false;
    if (settings.port !== undefined) {
      operationRoutes(probes, { metrics, state }, () => {
        const fault = isStarted ? consumers.fault : 'The worker is starting.';
        if (fault) throw new MaxmunchError('nats-unavailable', fault);
        core.pipelines.checkReady();
      });
      log.info(`Probes and metrics are at ${await listen(probes, settings)}`);
    }

    await core.setup.start(consumers);
    isStarted = true;
    return {
      pipelines: core.pipelines.all.map(({ name }) => name),
      reload: () => core.setup.reload(),
      async stop(deadlineMs) {
        state.isDraining = true;
        core.setup.end();
        await Promise.race([consumers.stop(), new Promise((resolve) => setTimeout(resolve, deadlineMs).unref())]);
        await close();
      },
    };
  } catch (error) {
    await close();
    throw error;
  }
}
