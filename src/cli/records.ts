import { Command } from 'commander';
import { AUTO } from '../io/builtins.js';
import { LIST_ARGUMENT } from './load-grammar.js';
import { addLimits, RECORD_LIMITS } from './options.js';
import { addRecordFlags, openRun, type RecordFlags } from './record-run.js';
import { forEachInput } from './streams.js';

export function recordsCommand(): Command {
  const command = new Command('records')
    .description('write log records back as NDJSON, with their fields and templates')
    .argument('[grammar]', `${LIST_ARGUMENT}; by default ${AUTO}`)
    .argument('[files...]', 'plain or gzip');
  addRecordFlags(command);
  const readLimits = addLimits(command, RECORD_LIMITS);

  return command.action(async (_grammar, _files, flags: RecordFlags) => {
    const [run, files] = await openRun('records', AUTO, command.args, flags, readLimits());
    await forEachInput(files, async (input) => {
      const { records, errors, firstError } = await run.read(run.jobFor(input), input);
      if (errors > 0)
        input.warn(
          `${errors} of ${records} records have an error in "${run.plan.options.target}". The first: ${firstError}`,
        );
    }).finally(() => run.close());
  });
}
