import { Command } from 'commander';
import { codeOf, MaxmunchError, messageOf } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import type { OfflineSettings } from '../service/offline.js';
import { GRAMMAR_ARGUMENT, loadGrammar } from './load-grammar.js';
import { printableLines } from './notices.js';
import { addLimits, COMPILE_LIMITS, hostOption, portOption, toggle } from './options.js';
import { addPipelinesOptions } from './service-options.js';
import { sendToStdout } from './streams.js';

interface Flags extends Partial<Pick<OfflineSettings, 'pipelines'>>, Omit<OfflineSettings, 'pipelines' | 'limits'> {
  strict?: boolean;
  analyse?: boolean;
  host: string;
  port: number;
}

export function checkCommand(): Command {
  const command = new Command('check')
    .description('report the mistakes and warnings of a grammar, or of --pipelines')
    .argument('[grammar]', GRAMMAR_ARGUMENT)
    .addOption(toggle('--strict', 'fail on a warning too'))
    .addOption(toggle('--analyse', 'also report overlaps, gaps and unbounded reading ahead'))
    .optionsGroup("A pipelines file, and its server's flags:")
    .addOption(hostOption())
    .addOption(portOption());
  const readLimits = addLimits(addPipelinesOptions(command), COMPILE_LIMITS);

  return command.action(async (reference: string | undefined, flags: Flags) => {
    const limits = readLimits();
    // A container has the variable set for its server.
    const pipelines =
      reference === undefined || command.getOptionValueSource('pipelines') === 'cli' ? flags.pipelines : undefined;
    if (reference === undefined && pipelines === undefined)
      throw new MaxmunchError('invalid-setting', 'Name a grammar to check, or a file with --pipelines.');
    if (reference !== undefined) await print(await checkGrammar(reference, flags, limits));
    if (pipelines !== undefined) await print(await checkFile({ ...flags, pipelines, limits }, flags));
  });
}

async function print(report: string): Promise<void> {
  await sendToStdout(Buffer.from(printableLines(report)));
}

async function checkGrammar(reference: string, flags: Flags, limits: Limits): Promise<string> {
  const { file, grammar } = await loadGrammar(reference, limits);
  const { checkReport } = await import('./check-report.js');
  if (flags.strict && grammar.warnings.length > 0) process.exitCode = 1;
  const tested = grammar.source.tests && (await import('./compile-file.js')).testFile(file, grammar, limits);
  if (tested && !tested.passes) process.exitCode = 1;
  return tested?.passes === false ? tested.report : checkReport(file, grammar, limits, flags.analyse === true);
}

async function checkFile(settings: OfflineSettings, { strict, host, port }: Flags): Promise<string> {
  const { checkPipelines } = await import('../service/offline.js');
  const pipelines = await checkPipelines(settings, { host, port }).catch((error: unknown) => {
    // Here a mistake is the result, as for a grammar, and no wrong use of the command.
    throw codeOf(error) === 'invalid-setting' ? new MaxmunchError('invalid-pipelines', messageOf(error)) : error;
  });
  const warnings = pipelines.flatMap(({ name, plan: { grammar } }) =>
    (grammar.list?.formats.map((format) => format.grammar) ?? [grammar])
      .flatMap((own) => own?.warnings ?? [])
      .map(({ message }) => `pipeline "${name}": warning: ${message}\n`),
  );
  if (strict && warnings.length > 0) process.exitCode = 1;
  const lines = pipelines.map(
    ({ name, config }) => `  ${name}: ${config.grammar} to ${config.sinks.map((sink) => sink.name).join(', ')}\n`,
  );
  return `${warnings.join('')}${settings.pipelines}: ok\n${lines.join('')}`;
}
