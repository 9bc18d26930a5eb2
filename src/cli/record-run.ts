// What the commands that read log records share: their flags, and running a job over one input.
import type { Command } from 'commander';
import type { Limits } from '../common/limits.js';
import { after, withLulls } from '../io/chunks.js';
import { checkEncoding } from '../io/decode.js';
import { type RecordJob, type RecordPlan, type RecordTotals, recordJob } from '../logs/job.js';
import { MASK_KEY_VARIABLE, MASK_STYLES } from '../logs/masking/plan.js';
import {
  checkRecordOptions,
  IDLE_MS,
  INPUTS,
  type Input,
  joinsLines,
  MULTILINE_STYLES,
  type RawRecordOptions,
  redactNotice,
  WRAPPINGS,
} from '../logs/options.js';
import { ThreadPool } from '../service/jobs/thread-pool.js';
import { loadGrammarForScan } from './load-grammar.js';
import { encodingOption, listOption, option, safeguardOption } from './options.js';
import { threadsOption } from './service-options.js';
import type { FilterInput } from './streams.js';

export interface RecordFlags extends RawRecordOptions {
  encoding?: string;
  threads: number;
}

function inputOfFile(file: string): Input {
  if (/\.(ndjson|jsonl)(\.gz)?$/i.test(file)) return 'ndjson';
  return /\.json(\.gz)?$/i.test(file) ? 'json' : 'lines';
}

export function addRecordFlags(command: Command): void {
  command
    .addOption(option('--input <shape>', "by default by the file's extension, or lines").choices(INPUTS))
    .addOption(option('--field <path>', "where a JSON record's text is; by default message, log or msg"))
    .addOption(safeguardOption('--mask', 'types to mask everywhere in a record, such as secrets,personal'))
    .addOption(safeguardOption('--mask-keys', 'names of members and keys whose whole values are masked'))
    .addOption(option('--mask-as <style>', `by default type; hash needs ${MASK_KEY_VARIABLE}`).choices(MASK_STYLES))
    .addOption(safeguardOption('--redact', "types to mask in a record's text alone"))
    .addOption(listOption('--starts-with', 'a line that does not start with such a token joins the record before it'))
    .addOption(option('--multiline <style>', 'join stack traces to their first line').choices(MULTILINE_STYLES))
    .addOption(option('--unwrap <runtime>', "take off a container runtime's wrapping").choices(WRAPPINGS))
    .addOption(option('--source <path>', 'join only JSON records that have the same value there'))
    .addOption(option('--timezone <zone>', 'an IANA name or an offset, for times that have none; by default UTC'))
    .addOption(encodingOption())
    .addOption(threadsOption('for a large input; 0 or 1 starts no other'));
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
    const options = await checkRecordOptions(flags, grammar, async (source) =>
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
    const totals = await threads.run({ ...job, options: { ...job.options, isLive } }, source, send);
    const { records, warnings, firstWarning } = totals;
    if (warnings > 0) warn(`${warnings} of ${records} records have a warning. The first: ${firstWarning}`);
    return totals;
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}
