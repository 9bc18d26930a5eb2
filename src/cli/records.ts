import { Command, Option } from 'commander';
import { MaxmunchError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { AUTO } from '../io/builtins.js';
import type { Send } from '../runtime/output.js';
import type { OfflineSettings } from '../service/offline.js';
import { LIST_ARGUMENT } from './load-grammar.js';
import { addLimits, RECORD_LIMITS, toggle } from './options.js';
import { addRecordFlags, openRun, type RecordFlags, type RecordRun } from './record-run.js';
import { addPipelinesOptions } from './service-options.js';
import { forEachInput } from './streams.js';

interface Flags extends RecordFlags, Omit<OfflineSettings, 'pipelines' | 'limits'> {
  pipelines?: string;
  pipeline?: string;
  strict?: boolean;
}

export function recordsCommand(): Command {
  const command = new Command('records')
    .description('write log records back as NDJSON, with their fields and templates')
    .argument('[grammar]', `${LIST_ARGUMENT}; by default ${AUTO}`)
    .argument('[files...]', 'plain or gzip');
  addRecordFlags(command);
  command.addOption(toggle('--strict', 'fail if a record has an error or a warning')).optionsGroup('A dry run:');
  // It has no variable, since it changes what the arguments mean.
  command.addOption(new Option('--pipeline <name>', 'print what this one of --pipelines would deliver, and where'));
  const readLimits = addLimits(addPipelinesOptions(command), RECORD_LIMITS);

  return command.action(async (_grammar, _files, flags: Flags) => {
    const { run, files, wrap } = await open(command, flags, readLimits());
    await forEachInput(files, async (input) => {
      const send = wrap?.(input.send) ?? input.send;
      const { records, errors, warnings, firstError } = await run.read(run.jobFor(input), { ...input, send });
      if (flags.strict && errors + warnings > 0) process.exitCode = 1;
      if (errors > 0)
        input.warn(
          `${errors} of ${records} records have an error in "${run.plan.options.target}". The first: ${firstError}`,
        );
    }).finally(() => run.close());
  });
}

async function open(
  command: Command,
  flags: Flags,
  limits: Limits,
): Promise<{ run: RecordRun; files: string[]; wrap?(send: Send): Send }> {
  const { pipeline, pipelines } = flags;
  if (pipeline !== undefined && pipelines !== undefined) {
    const [run, wrap] = await (await import('./dry-run.js')).openDryRun(command, pipeline, {
      ...flags,
      pipelines,
      limits,
    });
    return { run, files: command.args, wrap };
  }
  // A container has the variables set for its server.
  if (
    ['pipeline', 'pipelines', 'grammars', 'dataDir', 'nats'].some((key) => command.getOptionValueSource(key) === 'cli')
  )
    throw new MaxmunchError('invalid-setting', 'A dry run needs both --pipelines and --pipeline.');
  const [run, files] = await openRun('records', AUTO, command.args, flags, limits);
  return { run, files };
}
