import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry as MetricRegistry } from 'prom-client';
import type { RecordTotals } from '../logs/job.js';
import type { Summary } from '../runtime/summary.js';

/** The values of its labels, and its own. */
export type Series = [string[], number];

export interface Reading {
  help: string;
  read(): number | Series[];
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

  constructor() {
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
    this.add({
      scanned_bytes_total: { help: 'Bytes of text in completed scans.', read: () => this.totals.bytes },
      tokens_total: { help: 'Tokens answered.', read: () => this.totals.tokens },
      records_total: { help: 'Log records processed.', read: () => this.totals.records },
      record_errors_total: { help: 'Log records passed on with an error.', read: () => this.totals.recordErrors },
    });
  }

  /** Values that are read at each scrape. A name that ends in _total is a counter. */
  add(readings: Record<string, Reading>, labelNames: string[] = []): void {
    for (const [name, { help, read }] of Object.entries(readings)) {
      const options = {
        name: `maxmunch_${name}`,
        help,
        labelNames,
        registers: [this.registry],
        collect(this: { reset(): void; inc(labels: Record<string, string>, value: number): void }): void {
          const found = read();
          this.reset();
          for (const [labels, value] of typeof found === 'number' ? [[[], found] as Series] : found)
            this.inc(Object.fromEntries(labels.map((label, index) => [labelNames[index], label])), value);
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
    // Some of Node's gauges are named like counters, which promtool refuses. Dashboards know those names.
    const ofProcess = (await processMetrics?.metrics())?.replace(/^(# TYPE \w+_total) gauge$/gm, '$1 untyped');
    return `${await this.registry.metrics()}${ofProcess ?? ''}`;
  }

  get contentType(): string {
    return this.registry.contentType;
  }
}
