import { Command } from 'commander';
import { addLimits, hostOption, option, RECORD_LIMITS, wholeNumber } from './options.js';
import { openLog } from './service-log.js';
import { addServiceOptions, memorySettings, type ServiceFlags } from './service-options.js';
import { catchHangUp, onShutdown } from './signals.js';

export function workerCommand(): Command {
  const command = new Command('worker')
    .description('run the pipelines on batches from NATS JetStream')
    .addOption(
      option('--port <port>', 'for /healthz, /readyz and /metrics; by default none').argParser(wholeNumber(0, 65535)),
    )
    .addOption(hostOption());
  const readLimits = addLimits(addServiceOptions(command), [
    ...RECORD_LIMITS,
    'bodyBytes',
    'cacheBytes',
    'memoryBytes',
  ]);

  return command.action(async (flags: ServiceFlags & { port?: number; host: string }) => {
    const onHangUp = catchHangUp();
    const settings = { ...flags, ...memorySettings(command, readLimits()) };
    const { startWorker } = await import('../service/worker/worker.js');
    const log = await openLog(flags.logLevel);
    const worker = await startWorker(settings, log);
    onHangUp(worker.reload);
    onShutdown(() => worker.stop(1000 * flags.drainSeconds));
    log.info({ pipelines: worker.pipelines }, 'The worker is taking batches.');
  });
}
