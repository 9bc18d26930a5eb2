import { Command } from 'commander';
import { countingJob, NEW_SINCE, reportOf, sinceOf } from '../logs/events/report.js';
import { eventsTable } from './events-table.js';
import { LIST_ARGUMENT } from './load-grammar.js';
import { addLimits, asHelp, option, RECORD_LIMITS } from './options.js';
import { addRecordFlags, openRun, type RecordFlags } from './record-run.js';
import { type AnswerFormat, answerFormat, formatOption, printAnswer, warn } from './table.js';

const DEFAULT_GRAMMAR = 'log';

export function eventsCommand(): Command {
  const command = new Command('events')
    .description('say what is in a log: its kinds of lines, the most frequent first')
    .argument('[grammar]', `${LIST_ARGUMENT}; by default ${DEFAULT_GRAMMAR}`)
    .argument('[files...]', 'plain or gzip')
    .addOption(formatOption())
    .addOption(option('--new-since <time>', asHelp(NEW_SINCE)));
  addRecordFlags(command, ['target', 'include']);
  const readLimits = addLimits(command, [...RECORD_LIMITS, 'events']);

  return command.action(async (_grammar, _files, flags: RecordFlags & { format?: AnswerFormat }) => {
    const limits = readLimits();
    const asked = { ...flags, ...sinceOf(flags.newSince), include: 'event' };
    const [run, files] = await openRun('events', DEFAULT_GRAMMAR, command.args, asked, limits);
    const totals = await run.count(files, countingJob);
    if (!totals) return;
    const report = await reportOf(totals, limits, flags.newSince !== undefined);
    const { events, summary } = report;
    await printAnswer(answerFormat(flags.format), ['events', events, summary], (...look) =>
      eventsTable(report, ...look),
    );
    if (summary.untimed)
      warn(`${summary.untimed} of ${summary.records} records have no time, so their events may seem new.`);
  });
}
