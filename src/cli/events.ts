import { statSync } from 'node:fs';
import { Command } from 'commander';
import { codeOf, MaxmunchError, messageOf } from '../common/errors.js';
import { builtinNames } from '../io/builtins.js';
import { inTurns } from '../logs/events/in-turns.js';
import { countingJob, jsonOf, reportOf } from '../logs/events/report.js';
import { addTotals, noTotals } from '../logs/job.js';
import { eventsTable } from './events-table.js';
import { GRAMMAR_ARGUMENT } from './load-grammar.js';
import { addLimits, option, RECORD_LIMITS } from './options.js';
import { addRecordFlags, type RecordFlags, RecordRun } from './record-run.js';
import { forEachInput, STANDARD_INPUT, sendToStdout } from './streams.js';

const DEFAULT_GRAMMAR = 'log';
const USUAL_COLUMNS = 80;
const GRAMMAR_FILE = /\.(json|ya?ml|l|ll|lex)$/i;

interface Flags extends RecordFlags {
  format?: 'table' | 'json';
}

/** What is neither a built-in nor named like a grammar file is a log, if it exists or has a file's name. */
function isLog(argument: string): boolean {
  if (builtinNames().includes(argument) || GRAMMAR_FILE.test(argument)) return false;
  if (argument === STANDARD_INPUT || /[./]/.test(argument)) return true;
  return statSync(argument, { throwIfNoEntry: false })?.isFile() ?? false;
}

function isAboutGrammar(error: unknown): boolean {
  return codeOf(error)?.includes('grammar') ?? false;
}

/** A .json file may be either. What is wrong with it as a grammar comes first, since that can be long. */
function withLogHint(error: unknown, file: string): MaxmunchError {
  const hint = `If ${file} is a log, name a grammar before it: maxmunch events ${DEFAULT_GRAMMAR} ${file}`;
  return new MaxmunchError('invalid-grammar', `${messageOf(error).trimEnd()}\n${hint}`);
}

export function eventsCommand(): Command {
  const command = new Command('events')
    .description('say what is in a log: its kinds of lines, the most frequent first')
    .argument('[grammar]', `${GRAMMAR_ARGUMENT}; by default ${DEFAULT_GRAMMAR}`)
    .argument('[files...]', 'plain or gzip')
    .addOption(
      option('--format <name>', 'by default a table on a terminal, otherwise json').choices(['table', 'json']),
    );
  addRecordFlags(command, ['target', 'include']);
  const readLimits = addLimits(command, [...RECORD_LIMITS, 'events']);

  return command.action(async (first: string | undefined, rest: string[], flags: Flags) => {
    const [reference = DEFAULT_GRAMMAR, ...files] =
      first !== undefined && isLog(first) ? [undefined, first, ...rest] : [first, ...rest];
    const limits = readLimits();
    const run = await RecordRun.open(reference, flags, limits).catch((error: unknown) => {
      throw isAboutGrammar(error) && /\.json$/i.test(reference) ? withLogHint(error, reference) : error;
    });
    const sum = noTotals({ options: run.plan.options, countsEvents: true });
    let answered = 0;
    await forEachInput(files, async (input) => {
      const totals = await run.read(countingJob(run.jobFor(input)), input);
      if (totals.errors > 0)
        input.warn(
          `${totals.errors} of ${totals.records} records have an error, and no event. The first: ${totals.firstError}`,
        );
      await inTurns(addTotals(sum, totals, limits));
      answered++;
    }).finally(() => run.close());
    if (answered === 0) return;

    const report = await reportOf(sum, limits);
    const { isTTY, columns } = process.stdout;
    const { format = isTTY ? 'table' : 'json' } = flags;
    if (format === 'json') for (const piece of jsonOf(report)) await sendToStdout(piece);
    else {
      const width = isTTY ? columns || USUAL_COLUMNS : Infinity;
      await sendToStdout(Buffer.from(eventsTable(report, width, isTTY === true && !process.env.NO_COLOR)));
    }
    if (report.summary.notice) process.stderr.write(`maxmunch: warning: ${report.summary.notice}\n`);
  });
}
