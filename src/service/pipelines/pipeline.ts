// A pipeline as one reading of its file and one version of its grammar make it. It never changes: a successor takes
// its place, and it closes once its last batch is over.
import type { Logger } from 'pino';
import type { MaxmunchError } from '../../common/errors.js';
import type { Label } from '../../io/content-type.js';
import { Carry } from '../../logs/carry.js';
import { type InputFacts, type RecordJob, type RecordPlan, type RecordTotals, recordJob } from '../../logs/job.js';
import { type Input, inputOfMediaType, redactNotice } from '../../logs/options.js';
import { Backlog, type Destination } from './backlog.js';
import type { OutletConfig, PipelineConfig } from './config.js';
import { Courier } from './courier.js';
import { addTo, type Ledger, type Survey } from './ledger.js';
import type { Keeper } from './shipment.js';
import { countOf, quoted, type Sink } from './sinks/sink.js';

/** One of its sinks. Its place in the list is its bit in a row's destinations. */
export interface Outlet extends Destination {
  name: string;
  /** Only for an optional sink. */
  backlog?: Backlog;
}

export interface Equipment {
  /** In the order of `config.sinks`. */
  sinks: Sink[];
  keeperFor(sink: string): Keeper;
  ledger: Ledger;
  log: Pick<Logger, 'warn' | 'error'>;
  /** Gives back its sinks and its grammars. */
  release(): Promise<void>;
}

let generations = 0;

export class Pipeline {
  readonly outlets: Outlet[];
  readonly ledger: Ledger;
  readonly generation = ++generations;
  isRetired = false;
  private users = 0;
  private onIdle?: () => void;
  /** Backlogs that have gone to its successor, and what resolves once they are done with its sinks. */
  private readonly handedOver = new Map<Backlog, Promise<void>>();
  private closed?: Promise<void>;
  private hasGivenNotice = false;

  constructor(
    readonly name: string,
    readonly config: PipelineConfig,
    readonly plan: RecordPlan,
    private readonly equipment: Equipment,
  ) {
    const { sinks, ledger, log } = equipment;
    this.ledger = ledger;
    this.outlets = config.sinks.map((own, index) => {
      const courier = new Courier(sinks[index], ledger.countsOf(own.name));
      const destination = { courier, keep: this.keeperOf(own) };
      const warn = (cause: string): void =>
        log.warn(
          { pipeline: name, sink: own.name },
          `An optional sink misses records, which maxmunch_records_missed_total counts. ${cause}`,
        );
      return { name: own.name, ...destination, backlog: own.isOptional ? new Backlog(destination, warn) : undefined };
    });
  }

  /** It has `mask` or `maskKeys`, so none of its input may be kept as it came. */
  get masks(): boolean {
    return this.plan.options.masking?.masks ?? false;
  }

  /** For a batch as a shipper has sent it. What the pipeline says of its input outranks the label. */
  jobFor(label: Label): RecordJob {
    const { input = inputOfMediaType(label.mediaType), encoding = label.encoding } = this.config;
    return this.jobWith({ input, encoding });
  }

  /** For records that the service has already decoded and laid out, as in the queue or from OTLP. */
  jobForDecoded(input: Input): RecordJob {
    return this.jobWith({ input, isDecoded: true });
  }

  /** Its sinks stay open for this work. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    this.users++;
    try {
      return await work();
    } finally {
      if (--this.users === 0) this.onIdle?.();
    }
  }

  /** Resolves once it is closed. */
  async retire(successor?: Pipeline): Promise<void> {
    this.isRetired = true;
    if (successor) this.handOverBacklogs(successor);
    if (this.users > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
    await this.close();
  }

  close(): Promise<void> {
    const backlogs = this.outlets.map(({ backlog }) => backlog && (this.handedOver.get(backlog) ?? backlog.close()));
    this.closed ??= Promise.all(backlogs).then(this.equipment.release);
    return this.closed;
  }

  /** For a batch that has been delivered. Most shippers throw the answer away, and few operators watch a new metric. */
  account({ options, input, carry }: RecordJob, totals: RecordTotals, survey: Survey, refusal?: MaxmunchError): void {
    const { name: pipeline, ledger } = this;
    const { counts } = ledger;
    const { log } = this.equipment;
    carry?.commit();
    if (refusal) log.error({ pipeline, code: refusal.code }, refusal.message);
    if (counts.warned === 0 && totals.warnings > 0)
      log.warn(
        { pipeline },
        `Records have warnings, which maxmunch_record_warnings_total counts. The first: ${totals.firstWarning}`,
      );
    counts.received += totals.records;
    counts.errors += totals.errors;
    counts.warned += totals.warnings;
    counts.dropped += totals.dropped;
    survey.addTo(ledger, this.plan, String(this.config.grammar));
    for (const [index, label] of options.masking?.labels.entries() ?? [])
      addTo(ledger.masked, label, totals.masked[index]);
    const notice = this.hasGivenNotice ? undefined : redactNotice(options, input);
    if (notice) log.warn({ pipeline }, notice);
    this.hasGivenNotice ||= notice !== undefined;
  }

  private jobWith(facts: InputFacts): RecordJob {
    return recordJob(this.plan, facts, this.plan.options.masking && new Carry(this.ledger.carry));
  }

  /** Records that wait are masked already, so they must not follow a sink that has moved and is to see less. */
  private handOverBacklogs(successor: Pipeline): void {
    const maskingOf = ({ config: { mask, maskKeys, maskAs, redact, field } }: Pipeline): string =>
      JSON.stringify([mask, maskKeys, maskAs, redact, field]);
    for (const [index, { name, backlog }] of this.outlets.entries()) {
      const place = successor.outlets.findIndex((outlet) => outlet.name === name && outlet.backlog);
      if (!backlog || place < 0) continue;
      const hasMoved = this.config.sinks[index].signature !== successor.config.sinks[place].signature;
      if (hasMoved && maskingOf(this) !== maskingOf(successor)) continue;
      const { courier, keep } = Object.assign(successor.outlets[place], { backlog });
      this.handedOver.set(backlog, backlog.moveTo({ courier, keep }));
    }
  }

  private keeperOf({ name: sink, isOptional }: OutletConfig): Keeper {
    const { keeperFor, ledger, log } = this.equipment;
    const keep = keeperFor(sink);
    return async (records, trip, patience) => {
      await keep(records, trip, patience);
      const refused = countOf(trip.unkept);
      const [{ status, reason }] = trip.unkept;
      ledger.countsOf(sink).refused += refused;
      if (!isOptional) return;
      const message = `An optional sink has refused ${refused} records with status ${status}, and a copy is kept.${quoted(reason)}`;
      log.error({ pipeline: this.name, sink, code: 'sink-refused', records: refused }, message);
    };
  }
}
