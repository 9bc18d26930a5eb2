// The answer to "how many, and how much?".
import { MaxmunchError } from '../../common/errors.js';
import { describeLimit, type Limits } from '../../common/limits.js';
import { NO_VALUE, NUMBER_VALUE } from '../../runtime/decision-protocol.js';
import { type RecordSummary, summaryOf } from '../answers.js';
import type { Questions } from '../conditions/program.js';
import { secondsOf } from '../durations.js';
import type { RecordTotals } from '../job.js';
import { type Figures, figuresOf } from './distribution.js';
import type { CountedGroup } from './tally.js';

export interface RawStatsOptions {
  by?: string | string[];
  of?: string;
  top?: number;
  every?: string;
}

export const STATS_OPTIONS = {
  by: 'The fields to count by, such as status or route.',
  of: 'A number to measure in each group, such as duration_ms.',
  top: 'Lists only so many of the largest groups; with every and by, of each interval.',
  every: 'Also counts by intervals of this length, such as 30s, 1m, 1h or 1d.',
};

type Value = string | number | null;

export interface ReportedGroup extends Partial<Figures> {
  by: Record<string, Value>;
  count: number;
  /** Only where some of its records lack the number: how many have it. */
  measured?: number;
}

export interface StatsReport {
  groups: ReportedGroup[];
  summary: RecordSummary & { groups: number; absent?: string[] };
}

const MOST_BY = 16;
const TIME_BYTES = 8;
const VALUE_HEAD_BYTES = 3;

export function questionsOf({
  by = [],
  of,
  every,
}: RawStatsOptions): Questions & { by: string[]; every: number | undefined; include: string[] } {
  const names = [...new Set([by].flat().flatMap((list) => list.split(',').map((name) => name.trim())))];
  if (names.length > MOST_BY) throw new MaxmunchError('invalid-request', `"by" takes up to ${MOST_BY} fields.`);
  const seconds = every === undefined ? undefined : secondsOf(every);
  if (every !== undefined && seconds === undefined)
    throw new MaxmunchError('invalid-request', `"every" is "${every}". Give a length, such as 30s, 1m, 1h or 1d.`);
  // Nothing is written, but with `data` a text that does not fit its grammar is counted as a warning.
  return { by: seconds ? names.filter((name) => name !== 'timestamp') : names, of, every: seconds, include: ['data'] };
}

export function statsReportOf(totals: RecordTotals, raw: RawStatsOptions, limits: Limits): StatsReport {
  const { by, of, every } = questionsOf(raw);
  const counted = [...(totals.groups?.groups ?? [])].sort(
    ([a, first], [b, second]) => second.count - first.count || (a < b ? -1 : 1),
  );
  const ranks = new Map<string, number>();
  const groups: ReportedGroup[] = [];
  const present = new Set<string | undefined>();
  for (const [key, group] of counted) {
    const values = valuesOf(Buffer.from(key, 'latin1'), by, every !== undefined);
    for (const [name, value] of Object.entries(values)) if (value !== null) present.add(name);
    if (group.numbers) present.add(of);
    const interval = by.length > 0 ? key.slice(0, TIME_BYTES) : '';
    const rank = ranks.get(interval) ?? 0;
    ranks.set(interval, rank + 1);
    if (rank < (raw.top ?? Infinity)) groups.push(reported(values, group));
  }
  // Those without a time come last.
  const timeOf = ({ by: { timestamp } }: ReportedGroup): Value => timestamp ?? '~';
  if (every) groups.sort((a, b) => Number(`${timeOf(a)}` > `${timeOf(b)}`) - Number(`${timeOf(a)}` < `${timeOf(b)}`));
  const asked = [...(every ? ['timestamp'] : []), ...by, ...(of === undefined ? [] : [of])];
  const absent = counted.length === 0 ? [] : asked.filter((name) => !present.has(name));
  const own = { groups: counted.length, absent: absent.length > 0 ? absent : undefined };
  return { groups, summary: summaryOf(totals, groups, own, cutNotice(totals.groups?.missed ?? 0, limits)) };
}

function reported(by: Record<string, Value>, { count, numbers }: CountedGroup): ReportedGroup {
  return {
    by,
    count,
    measured: numbers && numbers.count < count ? numbers.count : undefined,
    ...(numbers && figuresOf(numbers)),
  };
}

function valuesOf(key: Buffer, names: string[], hasTime: boolean): Record<string, Value> {
  const seconds = key.readDoubleLE(0);
  const entries: [string, Value][] = [];
  if (hasTime)
    entries.push([
      'timestamp',
      Number.isNaN(seconds) ? null : new Date(1000 * seconds).toISOString().replace('.000', ''),
    ]);
  let at = TIME_BYTES;
  for (const name of names) {
    const end = at + VALUE_HEAD_BYTES + key.readUInt16LE(at + 1);
    const text = key.toString('utf8', at + VALUE_HEAD_BYTES, end);
    // An ID of 64 bits stays a text, rather than be rounded.
    const isNumber = key[at] === NUMBER_VALUE && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER;
    entries.push([name, key[at] === NO_VALUE ? null : isNumber ? Number(text) : text]);
    at = end;
  }
  return Object.fromEntries(entries);
}

function cutNotice(missed: number, limits: Limits): string | undefined {
  if (missed === 0) return undefined;
  return `The input has more than ${describeLimit(limits, 'groups')}, or too much in them. Small groups were dropped, so each count may lack up to ${missed} records, and its figures their numbers.`;
}
