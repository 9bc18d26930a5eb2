// The answer to "what is in this log?".
import { describeLimit, type Limits } from '../../common/limits.js';
import { type RecordSummary, summaryOf } from '../answers.js';
import type { Questions } from '../conditions/program.js';
import { secondsOf } from '../durations.js';
import type { RecordJob, RecordTotals } from '../job.js';
import { inTurns } from './in-turns.js';
import { byFrequency, type CountedEvent, mergeEvents } from './merge.js';

export type ReportedEvent = Pick<CountedEvent, 'event' | 'count' | 'eventIds' | 'example'> & {
  /** With `newSince`: how many of its records are before that time. */
  before?: number;
};

export interface EventReport {
  events: ReportedEvent[];
  /** With `newSince`, `untimed` is how many records have no time. They are not counted as before it. */
  summary: RecordSummary & { events: number; untimed?: number };
}

export const NEW_SINCE =
  'A time, or an age such as 2h. Each event gains "before", its count before then, and new events come first.';

/** An age counts back from now. */
export function sinceOf(newSince?: string): Questions {
  const age = newSince === undefined ? undefined : secondsOf(newSince);
  return {
    newSince:
      age === undefined
        ? newSince?.replace(/(T[\d:.]+) (?=\d\d)/, '$1+')
        : new Date(Date.now() - 1000 * age).toISOString(),
  };
}

/** The job that counts the events of the same records. Its output is empty, and its totals have a tally. */
export function countingJob(job: RecordJob): RecordJob {
  return { ...job, options: { ...job.options, include: ['event'] }, keepsShape: false, countsEvents: true };
}

export async function reportOf(totals: RecordTotals, limits: Limits, showsNew = false): Promise<EventReport> {
  const { tally } = totals;
  const merged = await inTurns(mergeEvents([...(tally?.events.values() ?? [])]));
  const events = merged
    .sort((a, b) => Number(a.before > 0) - Number(b.before > 0) || byFrequency(a, b))
    .map(({ event, count, before, eventIds, example }) => ({
      event,
      count,
      before: showsNew ? before : undefined,
      eventIds,
      example,
    }));
  const own = { events: events.length, untimed: showsNew ? tally?.untimed : undefined };
  return {
    events,
    summary: summaryOf(totals, events, own, tally?.isCut ? cutNotice(tally.missed, limits) : undefined),
  };
}

function cutNotice(missed: number, limits: Limits): string {
  const loss = missed === 0 ? '' : ` Rare events were dropped, each with at most ${missed} of its records.`;
  return `The input has more than ${describeLimit(limits, 'events')}.${loss} Lists of eventIds may be incomplete.`;
}
