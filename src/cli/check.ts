import { Command } from 'commander';
import { Budget } from '../common/limits.js';
import { type Analysis, analyse, type RuleName } from '../compiler/analysis/analyse.js';
import { resolveGrammar } from '../compiler/grammar/resolve.js';
import { formatExample, formatFindings } from './findings.js';
import { GRAMMAR_ARGUMENT, loadGrammar } from './load-grammar.js';
import { addLimits, COMPILE_LIMITS, toggle } from './options.js';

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
    const { id, types, stats, warnings } = grammar;
    const report = [
      `${file.path}: ${warnings.length === 0 ? 'ok' : `${warnings.length} warning${warnings.length === 1 ? '' : 's'}`}`,
      `id      ${id}`,
      `types   ${types.join(' ')}`,
      `states  ${stats.nfaStates} NFA, ${stats.dfaStates} DFA, ${stats.minimalStates} minimal`,
      `tables  ${stats.tableBytes} bytes, ${stats.byteClasses} byte classes`,
    ];
    if (warnings.length > 0) report.unshift(formatFindings(file, 'warning', warnings));
    if (flags.analyse) {
      const budget = new Budget(limits);
      report.push(...analysisReport(analyse(resolveGrammar(grammar.source, budget), budget)));
    }
    if (flags.strict && warnings.length > 0) process.exitCode = 1;
    process.stdout.write(`${report.join('\n')}\n`);
  });
}

function analysisReport({ overlaps, uncovered, readsAhead, truncated }: Analysis): string[] {
  const named = ({ type, path }: RuleName): string => `${type} (${path})`;
  const section = (title: string, lines: string[]): string[] => [
    '',
    title,
    ...(lines.length > 0 ? lines : ['none']).map((line) => `  ${line}`),
  ];
  return [
    ...section(
      `Rules that overlap; the first wins${truncated ? ' (there are more)' : ''}:`,
      overlaps.map(
        (overlap) => `${overlap.mode}: ${overlap.rules.map(named).join(' and ')} on ${formatExample(overlap)}`,
      ),
    ),
    ...section(
      'Shortest texts that no rule covers:',
      uncovered.map((gap) => `${gap.mode}: ${formatExample(gap)}`),
    ),
    ...section(
      'Rules that may read ahead without bound, holding back a stream:',
      readsAhead.map((reader) => {
        const how =
          reader.repeat === undefined
            ? 'through its trailing context'
            : `on ${formatExample(reader)}, then ${JSON.stringify(reader.repeat)} again and again`;
        return `${reader.mode}: ${named(reader.rule)} ${how}`;
      }),
    ),
  ];
}
