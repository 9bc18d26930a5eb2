// What lasts of a pipeline while its settings and its grammar change: its counts, and what it remembers of batches.
import { Carry } from '../../logs/carry.js';
import type { RecordPlan } from '../../logs/job.js';
import type { Rows } from '../../logs/rows.js';
import { noSinkCounts, type SinkCounts } from './courier.js';
import { Resends } from './resends.js';

/** Each new version of a stored name may bring other labels. */
const MOST_LABELS = 256;
const MOST_LAG_SAMPLES = 64;

export class Ledger {
  readonly resends = new Resends();
  readonly carry = new Carry();
  /** Of records, but for the batches that had to be sent again. */
  readonly counts = { received: 0, dropped: 0, warned: 0, errors: 0, unavailable: 0 };
  readonly masked = new Map<string, number>();
  readonly formats = new Map<string, number>();
  readonly sinks = new Map<string, SinkCounts>();
  /** Of the last batch whose records had times. */
  lagSeconds?: number;

  countsOf(sink: string): SinkCounts {
    const counts = this.sinks.get(sink) ?? noSinkCounts();
    this.sinks.set(sink, counts);
    return counts;
  }
}

export function addTo(counts: Map<string, number>, label: string, count: number): void {
  const key = counts.has(label) || counts.size < MOST_LABELS ? label : 'other';
  counts.set(key, (counts.get(key) ?? 0) + count);
}

/** What the rows of one batch say of its formats and times. */
export class Survey {
  private readonly formats: number[] = [];
  private times: number[] = [];
  private stride = 1;
  private skipped = 0;

  takeRows(rows: Rows): void {
    for (let index = 0; index < rows.count; index++) {
      const format = rows.format(index);
      this.formats[format] = (this.formats[format] ?? 0) + 1;
      if (++this.skipped < this.stride || !rows.hasOwnTime(index)) continue;
      this.skipped = 0;
      if (this.times.push(rows.seconds(index)) < MOST_LAG_SAMPLES) continue;
      this.times = this.times.filter((_, at) => at % 2 === 1);
      this.stride *= 2;
    }
  }

  /** The lag is that of the median, since one sender's clock or zone may be far off. */
  addTo(ledger: Ledger, { grammar }: RecordPlan, reference: string): void {
    const { list, source } = grammar;
    this.formats.forEach((count, format) => {
      addTo(ledger.formats, list ? (list.formats[format - 1]?.name ?? 'none') : (source.name ?? reference), count);
    });
    const median = this.times.sort((a, b) => a - b).at(this.times.length >> 1);
    if (median !== undefined) ledger.lagSeconds = Math.floor(Date.now() / 1000) - median;
  }
}
