// What the commands that read log records share: their flags, and running a job over one input.
import type { Command } from 'commander';
import type { Limits } from '../common/limits.js';
import { after, withLulls } from '../io/chunks.js';
import { checkEncoding } from '../io/decode.js';
import { type RecordJob, type RecordPlan, type RecordTotals, recordJob } from '../logs/job.js';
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
import { loadGrammarForScan } from './load-grammar.js';
import { listOption, option, safeguardOption } from './options.js';
import { threadsOption } from './service-options.js';
import type { FilterInput } from './streams.js';

export interface RecordFlags extends RawRecordOptions {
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
    const help = description[0].toLowerCase() + description.slice(1, -1);
    const created =
      shape === 'names' ? (isSafeguard ? safeguardOption : listOption)(flag, help) : option(`${flag} <${value}>`, help);
    command.addOption(typeof shape === 'string' ? created : created.choices(shape));
  });
  command.addOption(threadsOption('for a large input; 0 or 1 starts no other'));
}

export class RecordRun {
  private readonly threads: ThreadPool;
  private hasGivenNotice = false;

  private constructor(
    readonly plan: RecordPlan,
    private readonly flags: RecordFlags,
  ) {
    // A mistake in the flags is told once, and not for each file.
    if (flags.encoding) checkEncoding(flags.encoding);
    this.threads = new ThreadPool(flags.threads, true);
  }

  static async open(reference: string, flags: RecordFlags, limits: Limits): Promise<RecordRun> {
    const grammar = await loadGrammarForScan(reference, limits);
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
    const isLive = joinsLines(job.options) && size === undefined && !job.countsEvents;
    threads.hands.expect(size);
    const source = isLive ? withLulls(chunks, after(IDLE_MS)) : chunks;
    const run = threads.hands.isAlone ? processAll : threads.run.bind(threads);
    const totals = await run({ ...job, options: { ...job.options, isLive } }, source, send);
    const { records, warnings, firstWarning } = totals;
    if (warnings > 0) warn(`${warnings} of ${records} records have a warning. The first: ${firstWarning}`);
    return totals;
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}
