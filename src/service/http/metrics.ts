import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry as MetricRegistry } from 'prom-client';
import type { RecordTotals } from '../../logs/job.js';
import type { Summary } from '../../runtime/summary.js';
import type { Pipeline } from '../pipelines/pipeline.js';
import type { Pipelines } from '../pipelines/pipelines.js';

export interface Reading {
  help: string;
  read(): number;
}

const BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];

// These watch the whole process and cannot be stopped, so every app shares them.
let processMetrics: MetricRegistry | undefined;

/** No label comes from a request: a route is its pattern, so the number of series is bounded. */
export class Metrics {
  private readonly registry = new MetricRegistry();
  private readonly requests: Counter<'method' | 'route' | 'status'>;
  private readonly durations: Histogram<'route'>;
  private readonly totals: Record<'bytes' | 'tokens' | 'records' | 'recordErrors', number> = {
    bytes: 0,
    tokens: 0,
    records: 0,
    recordErrors: 0,
  };

  constructor(pipelines: Pipelines) {
    if (!processMetrics) {
      processMetrics = new MetricRegistry();
      collectDefaultMetrics({ register: processMetrics });
    }
    const registers = [this.registry];
    this.requests = new Counter({
      name: 'maxmunch_requests_total',
      help: 'Requests, by route and status.',
      labelNames: ['method', 'route', 'status'],
      registers,
    });
    this.durations = new Histogram({
      name: 'maxmunch_request_duration_seconds',
      help: 'From the first byte in to the last byte out.',
      labelNames: ['route'],
      buckets: BUCKETS,
      registers,
    });
    const byPipeline = (
      name: string,
      help: string,
      read: (pipeline: Pipeline) => number | Iterable<[string, number]>,
      label = 'type',
    ): void => {
      const collect = function (this: Counter): void {
        this.reset();
        for (const pipeline of pipelines.all) {
          const counts = read(pipeline);
          if (typeof counts === 'number') this.inc({ pipeline: pipeline.name }, counts);
          else for (const [value, count] of counts) this.inc({ pipeline: pipeline.name, [label]: value }, count);
        }
      };
      new Counter({ name: `maxmunch_${name}`, help, labelNames: ['pipeline', label], registers, collect });
    };
    byPipeline('masked_total', 'What the pipelines have masked, by type.', ({ masked }) => masked);
    byPipeline('record_warnings_total', 'Records that were delivered with a warning.', ({ counts }) => counts.warned);
    byPipeline('records_refused_total', 'Records that a sink will never take.', ({ counts }) => counts.refused);
    byPipeline('records_dropped_total', 'Records that went to no sink.', ({ counts }) => counts.dropped);
    byPipeline(
      'records_missed_total',
      'Records that an optional sink has not got.',
      ({ outlets }) =>
        outlets.flatMap(({ name, backlog }): [string, number][] => (backlog ? [[name, backlog.missed]] : [])),
      'sink',
    );
    byPipeline('sink_retries_total', 'Times that a part has waited to be sent again.', ({ outlets }) =>
      outlets.reduce((sum, { courier }) => sum + courier.retries, 0),
    );
    this.add({
      scanned_bytes_total: { help: 'Bytes of text in completed scans.', read: () => this.totals.bytes },
      tokens_total: { help: 'Tokens answered.', read: () => this.totals.tokens },
      records_total: { help: 'Log records processed.', read: () => this.totals.records },
      record_errors_total: { help: 'Log records passed on with an error.', read: () => this.totals.recordErrors },
    });
  }

  /** Values that are read at each scrape. A name that ends in _total is a counter. */
  add(readings: Record<string, Reading>): void {
    for (const [name, { help, read }] of Object.entries(readings)) {
      const options = {
        name: `maxmunch_${name}`,
        help,
        registers: [this.registry],
        collect(this: { reset(): void; inc(value: number): void }): void {
          this.reset();
          this.inc(read());
        },
      };
      if (name.endsWith('_total')) new Counter(options);
      else new Gauge(options);
    }
  }

  countRequest(method: string, route: string, status: number, seconds: number): void {
    this.requests.inc({ method, route, status });
    this.durations.observe({ route }, seconds);
  }

  countScan(result: Summary | RecordTotals): void {
    this.totals.bytes += result.bytes;
    if ('tokens' in result) this.totals.tokens += result.tokens;
    else {
      this.totals.records += result.records;
      this.totals.recordErrors += result.errors;
    }
  }

  async text(): Promise<string> {
    return `${await this.registry.metrics()}${(await processMetrics?.metrics()) ?? ''}`;
  }

  get contentType(): string {
    return this.registry.contentType;
  }
}
