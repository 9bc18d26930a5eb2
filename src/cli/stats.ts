import { Command } from 'commander';
import { AUTO } from '../io/builtins.js';
import { questionsOf, type RawStatsOptions, STATS_OPTIONS, statsReportOf } from '../logs/stats/report.js';
import { LIST_ARGUMENT } from './load-grammar.js';
import { addLimits, asHelp, listOption, option, RECORD_LIMITS, wholeNumber } from './options.js';
import { addRecordFlags, openRun, type RecordFlags } from './record-run.js';
import { statsTable } from './stats-table.js';
import { type AnswerFormat, answerFormat, formatOption, printAnswer, warn } from './table.js';

type Flags = Omit<RecordFlags, 'by' | 'every'> & RawStatsOptions & { format?: AnswerFormat };

const ONLY_IN_LISTS = ['format', 'route'];

export function statsCommand(): Command {
  const command = new Command('stats')
    .description('count the records of a log by some fields, with the percentiles of a number')
    .argument('[grammar]', `${LIST_ARGUMENT}; by default ${AUTO}`)
    .argument('[files...]', 'plain or gzip')
    .addOption(listOption('--by', asHelp(STATS_OPTIONS.by)))
    .addOption(option('--of <field>', asHelp(STATS_OPTIONS.of)))
    .addOption(option('--top <n>', asHelp(STATS_OPTIONS.top)).argParser(wholeNumber(1, Number.MAX_SAFE_INTEGER)))
    .addOption(option('--every <length>', asHelp(STATS_OPTIONS.every)))
    .addOption(formatOption());
  addRecordFlags(command, ['target', 'include']);
  const readLimits = addLimits(command, [...RECORD_LIMITS, 'groups']);

  return command.action(async (_grammar, _files, flags: Flags) => {
    const limits = readLimits();
    const [run, files] = await openRun('stats', AUTO, command.args, { ...flags, ...questionsOf(flags) }, limits);
    const totals = await run.count(files);
    if (!totals) return;
    const report = statsReportOf(totals, flags, limits);
    const { groups, summary } = report;
    await printAnswer(answerFormat(flags.format), ['groups', groups, summary], (...look) =>
      statsTable(report, ...look),
    );
    for (const name of summary.absent ?? [])
      warn(
        `No record has ${name === flags.of ? 'a number in ' : ''}"${name}". ${ONLY_IN_LISTS.includes(name) ? 'With auto or a list, they may.' : '"maxmunch records" shows their fields.'}`,
      );
  });
}
