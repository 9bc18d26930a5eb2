import { Command } from 'commander';
import { GRAMMAR_ARGUMENT, loadGrammar } from './load-grammar.js';
import { printableLines } from './notices.js';
import { addLimits, COMPILE_LIMITS, toggle } from './options.js';
import { sendToStdout } from './streams.js';

export function checkCommand(): Command {
  const command = new Command('check')
    .description('compile a grammar, and report its mistakes and warnings')
    .argument('<grammar>', GRAMMAR_ARGUMENT)
    .addOption(toggle('--strict', 'fail on a warning too'))
    .addOption(toggle('--analyse', 'also report overlaps, gaps and unbounded reading ahead'));
  const readLimits = addLimits(command, COMPILE_LIMITS);

  return command.action(async (reference: string, flags: { strict?: boolean; analyse?: boolean }) => {
    const limits = readLimits();
    const { file, grammar } = await loadGrammar(reference, limits);
    const { checkReport } = await import('./check-report.js');
    if (flags.strict && grammar.warnings.length > 0) process.exitCode = 1;
    const tested = grammar.source.tests && (await import('./compile-file.js')).testFile(file, grammar, limits);
    if (tested && !tested.passes) process.exitCode = 1;
    const report =
      tested?.passes === false ? tested.report : checkReport(file, grammar, limits, flags.analyse === true);
    await sendToStdout(Buffer.from(printableLines(report)));
  });
}
