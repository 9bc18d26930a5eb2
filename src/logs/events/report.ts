// The answer to "what is in this log?".
import { describeLimit, type Limits } from '../../common/limits.js';
import type { RecordJob, RecordTotals } from '../job.js';
import { inTurns } from './in-turns.js';
import { byFrequency, type CountedEvent, mergeEvents } from './merge.js';

export type ReportedEvent = Pick<CountedEvent, 'event' | 'count' | 'eventIds' | 'example'>;

export interface EventSummary extends Omit<RecordTotals, 'masked' | 'tally' | 'dropped'> {
  /** Only if there are any: the records that do not meet `where`. */
  dropped?: number;
  events: number;
  /** The records that are in no event's count: those with an error or without a text, and those that were cut. */
  unlisted: number;
  truncated: boolean;
  /** Only if truncated: what that means for the counts, and which limit to raise. */
  notice?: string;
}

export interface EventReport {
  events: ReportedEvent[];
  summary: EventSummary;
}

const CHARACTERS_PER_PIECE = 0x10000;

/** The job that counts the events of the same records. Its output is empty, and its totals have a tally. */
export function countingJob(job: RecordJob): RecordJob {
  return { ...job, options: { ...job.options, include: ['event'] }, keepsShape: false, countsEvents: true };
}

export async function reportOf(totals: RecordTotals, limits: Limits): Promise<EventReport> {
  const { records, dropped, bytes, errors, firstError, warnings, firstWarning, tally } = totals;
  const merged = await inTurns(mergeEvents([...(tally?.events.values() ?? [])]));
  const events = merged
    .sort(byFrequency)
    .map(({ event, count, eventIds, example }) => ({ event, count, eventIds, example }));
  const unlisted = events.reduce((rest, { count }) => rest - count, records - dropped);
  const notice = tally?.isCut ? cutNotice(tally.missed, limits) : undefined;
  const truncated = notice !== undefined;
  return {
    events,
    summary: {
      records,
      dropped: dropped || undefined,
      bytes,
      events: events.length,
      unlisted,
      errors,
      firstError,
      warnings,
      firstWarning,
      truncated,
      notice,
    },
  };
}

function cutNotice(missed: number, limits: Limits): string {
  const loss = missed === 0 ? '' : ` Rare events were dropped, each with at most ${missed} of its records.`;
  return `The input has more than ${describeLimit(limits, 'events')}.${loss} Lists of eventIds may be incomplete.`;
}

/** As JSON with one event a line, in pieces. */
export function* jsonOf({ events, summary }: EventReport): Generator<Uint8Array> {
  let json = '{"events":[';
  for (const [index, event] of events.entries()) {
    json += `${index === 0 ? '' : ','}\n${JSON.stringify(event)}`;
    if (json.length < CHARACTERS_PER_PIECE) continue;
    yield Buffer.from(json);
    json = '';
  }
  yield Buffer.from(`${json}\n],"summary":${JSON.stringify(summary)}}\n`);
}
