// A pipeline whose sinks are open, and what it has counted.
import type { Logger } from 'pino';
import type { MaxmunchError } from '../../common/errors.js';
import { Carry } from '../../logs/carry.js';
import type { RecordJob, RecordPlan, RecordTotals } from '../../logs/job.js';
import { redactNotice } from '../../logs/options.js';
import { Backlog } from './backlog.js';
import type { PipelineConfig } from './config.js';
import { Courier } from './courier.js';
import { Resends } from './resends.js';
import type { Keeper } from './shipment.js';
import { quoted, type Sink } from './sinks/sink.js';

/** One of its sinks. Its place in the list is its bit in a row's destinations. */
export interface Outlet {
  name: string;
  courier: Courier;
  keep: Keeper;
  /** Only for an optional sink. */
  backlog?: Backlog;
}

export class Pipeline {
  readonly outlets: Outlet[];
  readonly resends = new Resends();
  /** Of records: those that a sink has refused, that went to none, and that were delivered with a warning. */
  readonly counts = { refused: 0, dropped: 0, warned: 0 };
  /** How many of each type it has masked. */
  readonly masked: Map<string, number>;
  private readonly carry = new Carry();
  private hasGivenNotice = false;

  constructor(
    readonly name: string,
    readonly config: PipelineConfig,
    readonly plan: RecordPlan,
    /** In the order of `config.sinks`. */
    sinks: Sink[],
    keeperFor: (sink: string) => Keeper,
    private readonly log: Pick<Logger, 'warn' | 'error'>,
  ) {
    this.masked = new Map(plan.options.masking?.labels.map((label) => [label, 0]));
    this.outlets = config.sinks.map(({ name: sink, isOptional }, index) => {
      const courier = new Courier(sinks[index]);
      const keep = this.counting(sink, isOptional, keeperFor(sink));
      const warn = (cause: string): void =>
        log.warn(
          { pipeline: name, sink },
          `An optional sink misses records, which maxmunch_records_missed_total counts. ${cause}`,
        );
      return { name: sink, courier, keep, backlog: isOptional ? new Backlog(courier, keep, warn) : undefined };
    });
  }

  /** It has `mask` or `maskKeys`, so none of its input may be kept as it came. */
  get masks(): boolean {
    return this.plan.options.masking?.masks ?? false;
  }

  /** For a new batch. */
  draftCarry(): Carry | undefined {
    return this.plan.options.masking && new Carry(this.carry);
  }

  /** For a batch that has been delivered. Most shippers throw the answer away, and few operators watch a new metric. */
  account({ options, input, carry }: RecordJob, totals: RecordTotals, refusal?: MaxmunchError): void {
    const { name: pipeline, masked, counts, log } = this;
    carry?.commit();
    if (refusal) log.error({ pipeline, code: refusal.code }, refusal.message);
    if (counts.warned === 0 && totals.warnings > 0)
      log.warn(
        { pipeline },
        `Records have warnings, which maxmunch_record_warnings_total counts. The first: ${totals.firstWarning}`,
      );
    counts.warned += totals.warnings;
    counts.dropped += totals.dropped;
    for (const [index, label] of options.masking?.labels.entries() ?? [])
      masked.set(label, (masked.get(label) ?? 0) + totals.masked[index]);
    const notice = this.hasGivenNotice ? undefined : redactNotice(options, input);
    if (notice) log.warn({ pipeline }, notice);
    this.hasGivenNotice ||= notice !== undefined;
  }

  private counting(sink: string, isOptional: boolean, keep: Keeper): Keeper {
    return async (records, trip, patience) => {
      await keep(records, trip, patience);
      const refused = trip.unkept.reduce((sum, { indexes, count = indexes.length }) => sum + count, 0);
      const [{ status, reason }] = trip.unkept;
      this.counts.refused += refused;
      if (!isOptional) return;
      const message = `An optional sink has refused ${refused} records with status ${status}, and a copy is kept.${quoted(reason)}`;
      this.log.error({ pipeline: this.name, sink, code: 'sink-refused', records: refused }, message);
    };
  }
}
