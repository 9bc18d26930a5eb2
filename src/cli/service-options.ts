// The flags that the long-running commands share.

import { type Command, InvalidArgumentError, type Option } from 'commander';
import type { Limits } from '../common/limits.js';
import { availableCores, containerMemory } from '../io/container.js';
import { tuneMemory } from '../io/memory-tuning.js';
import type { CoreSettings } from '../service/core.js';
import { listOption, option, wholeNumber } from './options.js';

export interface ServiceFlags extends Omit<CoreSettings, 'limits'> {
  allowedOrigins?: string[];
  drainSeconds: number;
  logLevel: string;
}

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];

export function addStorageOptions(command: Command): Command {
  command.addOption(
    option('--data-dir <dir>', 'where refused records are kept, and without --nats posted grammars and names').default(
      'data',
    ),
  );
  const natsOptions = [
    option('--nats <urls>', 'NATS JetStream servers, as nats://[user:password@]host:port or tls://…'),
    option('--nats-creds <file>', 'a credentials file'),
    option('--nats-tls-ca <file>', 'the certificates to trust'),
    option('--nats-tls-cert <file>', "the client's certificate"),
    option('--nats-tls-key <file>', 'its key'),
    option('--nats-prefix <name>', 'of the bucket, the streams and their subjects')
      .default('maxmunch')
      .argParser(plainName),
    option('--nats-replicas <n>', 'of the bucket and the streams, when they are created')
      .default(1)
      .argParser(wholeNumber(1, 5)),
  ];
  for (const natsOption of natsOptions) command.addOption(natsOption.helpGroup('NATS:'));
  return command;
}

function plainName(text: string): string {
  if (/^[\w-]+$/.test(text)) return text;
  throw new InvalidArgumentError('Use letters, digits, _ and -.');
}

export function threadsOption(description: string): Option {
  return option('--threads <n>', description).default(availableCores(), 'one a core').argParser(wholeNumber(0, 1024));
}

/** A pipelines file, and where its grammars may be. */
export function addPipelinesOptions(command: Command): Command {
  return addStorageOptions(command)
    .addOption(option('--grammars <dir>', 'a folder of grammars, known by their base names'))
    .addOption(option('--pipelines <file>', 'pipelines and their sinks, as YAML or JSON'));
}

export function addServiceOptions(command: Command): Command {
  return addPipelinesOptions(command)
    .addOption(listOption('--allowed-origins', 'web origins whose pages may call, such as http://localhost:3000'))
    .addOption(threadsOption('for large inputs; 0 scans on the main thread'))
    .addOption(
      option('--drain-seconds <n>', 'how long work under way may take after SIGTERM')
        .default(25)
        .argParser(wholeNumber(0, 86_400)),
    )
    .addOption(option('--log-level <level>', 'of the JSON log on standard error').choices(LOG_LEVELS).default('info'));
}

/** Without --max-memory-bytes the budget is the container's limit. Only where there is neither do compiles come on top. */
export function memorySettings(command: Command, limits: Limits): Pick<CoreSettings, 'limits' | 'ownProcess'> {
  const isGiven = command.getOptionValueSource('maxMemoryBytes') !== 'default';
  const memoryBytes = isGiven ? limits.memoryBytes : containerMemory();
  tuneMemory(memoryBytes ?? limits.memoryBytes);
  return {
    limits: { ...limits, memoryBytes: memoryBytes ?? limits.memoryBytes },
    ownProcess: { coversCompiles: memoryBytes !== undefined },
  };
}
