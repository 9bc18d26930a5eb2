// What the commands that read log records share: their flags, and running a job over one input.
import { statSync } from 'node:fs';
import type { Command, Option } from 'commander';
import { codeOf, MaxmunchError, messageOf } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { AUTO, builtinNames } from '../io/builtins.js';
import { after, withLulls } from '../io/chunks.js';
import { checkEncoding } from '../io/decode.js';
import type { Questions } from '../logs/conditions/program.js';
import { inTurns } from '../logs/events/in-turns.js';
import { addTotals, type RecordJob, type RecordPlan, type RecordTotals, recordJob } from '../logs/job.js';
import { mapRecordOptions } from '../logs/option-table.js';
import {
  checkRecordOptions,
  IDLE_MS,
  type Input,
  joinsLines,
  type RawRecordOptions,
  redactNotice,
} from '../logs/options.js';
import { processAll } from '../logs/processor.js';
import { ThreadPool } from '../service/jobs/thread-pool.js';
import { loadList } from './load-grammar.js';
import { asHelp, listOption, option, safeguardOption, toggle } from './options.js';
import { threadsOption } from './service-options.js';
import { type FilterInput, forEachInput, STANDARD_INPUT } from './streams.js';

export interface RecordFlags extends RawRecordOptions, Questions {
  threads: number;
}

function inputOfFile(file: string): Input {
  if (/\.(ndjson|jsonl)(\.gz)?$/i.test(file)) return 'ndjson';
  return /\.json(\.gz)?$/i.test(file) ? 'json' : 'lines';
}

export function addRecordFlags(command: Command, leftOut: string[] = []): void {
  mapRecordOptions(({ shape, value, description, isSafeguard }, name) => {
    if (leftOut.includes(name)) return;
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const help = asHelp(description);
    const withValue = (): Option => (shape === 'boolean' ? toggle(flag, help) : option(`${flag} <${value}>`, help));
    const created = shape === 'names' ? (isSafeguard ? safeguardOption : listOption)(flag, help) : withValue();
    command.addOption(typeof shape === 'string' ? created : created.choices(shape));
  });
  command.addOption(threadsOption('for a large input; 0 or 1 starts no other'));
}

const GRAMMAR_FILE = /\.(json|ya?ml|l|ll|lex)$/i;

/** What is neither a built-in nor named like a grammar file is a log, if it exists or has a file's name. */
function isLog(argument: string): boolean {
  const isGrammar = (name: string): boolean =>
    name === AUTO || builtinNames().includes(name) || GRAMMAR_FILE.test(name);
  if (argument.split(',').every(isGrammar)) return false;
  if (argument === STANDARD_INPUT || /^[^,]*[./][^,]*$/.test(argument)) return true;
  return statSync(argument, { throwIfNoEntry: false })?.isFile() ?? false;
}

/** For a command whose grammar may be left out. */
export async function openRun(
  command: string,
  usual: string,
  given: string[],
  flags: RecordFlags,
  limits: Limits,
): Promise<[RecordRun, string[]]> {
  const [reference, ...files] = given.length === 0 || isLog(given[0]) ? [usual, ...given] : given;
  try {
    return [await RecordRun.open(reference, flags, limits), files];
  } catch (error) {
    if (!codeOf(error)?.includes('grammar') || !/\.json$/i.test(reference)) throw error;
    // A .json file may be either. What is wrong with it as a grammar comes first, since that can be long.
    const hint = `If ${reference} is a log, name a grammar before it: maxmunch ${command} ${usual} ${reference}`;
    throw new MaxmunchError('invalid-grammar', `${messageOf(error).trimEnd()}\n${hint}`);
  }
}

export class RecordRun {
  private readonly threads: ThreadPool;
  private hasGivenNotice = false;

  constructor(
    readonly plan: RecordPlan,
    private readonly flags: RecordFlags,
  ) {
    // A mistake in the flags is told once, and not for each file.
    if (flags.encoding) checkEncoding(flags.encoding);
    this.threads = new ThreadPool(flags.threads, true);
  }

  static async open(reference: string, flags: RecordFlags, limits: Limits): Promise<RecordRun> {
    const grammar = await loadList(reference, limits);
    const options = await checkRecordOptions(flags, grammar, limits, async (source) =>
      (await import('../compiler/compile.js')).compileGrammar(source, { limits }),
    );
    return new RecordRun({ grammar, options, limits }, flags);
  }

  jobFor({ file }: FilterInput): RecordJob {
    const { input = inputOfFile(file), encoding } = this.flags;
    return recordJob(this.plan, { input, encoding });
  }

  /** Reports warnings. What an error means for its record is for the command to say. */
  async read(job: RecordJob, { chunks, send, warn, size }: FilterInput): Promise<RecordTotals> {
    const { threads } = this;
    const notice = this.hasGivenNotice ? undefined : redactNotice(job.options, job.input);
    if (notice) warn(notice);
    this.hasGivenNotice ||= notice !== undefined;
    // Nobody waits for a record that is only counted, so a pause must not end it.
    const isLive =
      joinsLines(job.options) && size === undefined && !job.countsEvents && !job.options.decisions?.countsGroups;
    threads.hands.expect(size);
    const source = isLive ? withLulls(chunks, after(IDLE_MS)) : chunks;
    const run = threads.hands.isAlone ? processAll : threads.run.bind(threads);
    const totals = await run({ ...job, options: { ...job.options, isLive } }, source, send);
    const { records, warnings, firstWarning } = totals;
    if (warnings > 0) warn(`${warnings} of ${records} records have a warning. The first: ${firstWarning}`);
    return totals;
  }

  /** The totals of all files together, or undefined if none could be read. */
  async count(files: string[], adapt = (job: RecordJob): RecordJob => job): Promise<RecordTotals | undefined> {
    let sum: RecordTotals | undefined;
    await forEachInput(files, async (input) => {
      const totals = await this.read(adapt(this.jobFor(input)), input);
      const { errors, records, firstError } = totals;
      if (errors > 0)
        input.warn(
          `${errors} of ${records} records have an error, and ${totals.tally ? 'no event' : 'no group'}. The first: ${firstError}`,
        );
      if (sum) await inTurns(addTotals(sum, totals, this.plan.limits));
      sum ??= totals;
    }).finally(() => this.close());
    return sum;
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}
