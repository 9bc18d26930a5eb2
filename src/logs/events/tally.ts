// Counts events in bounded memory, by lossy counting (Manku and Motwani). A full tally drops its rarest events. One
// that comes in later is credited with what it may have had before, so old events cannot keep a new, frequent one out.
import { type Output, PAUSE } from '../../runtime/output.js';
import { type CountedEvent, mergeEvents } from './merge.js';

/** Plain data, so that it can come from another thread. */
export interface EventTally {
  events: Map<CountedEvent['key'], CountedEvent>;
  /** The most records that an event which is not here can have had. */
  missed: number;
  isCut: boolean;
  untimed: number;
}

/** For each merged event of a tally that has been full. */
const MOST_IDS_KEPT = 100;

export function emptyTally(): EventTally {
  return { events: new Map(), missed: 0, isCut: false, untimed: 0 };
}

export function addTally(sum: EventTally, later: EventTally): void {
  if (later.missed > 0) for (const [key, known] of sum.events) if (!later.events.has(key)) known.missed += later.missed;
  for (const [key, added] of later.events) {
    const known = sum.events.get(key);
    if (known) {
      known.count += added.count;
      known.before += added.before;
      known.missed += added.missed;
    } else sum.events.set(key, { ...added, missed: added.missed + sum.missed });
  }
  sum.missed += later.missed;
  sum.untimed += later.untimed;
  sum.isCut ||= later.isCut;
}

/** Halves a tally that has more events than this. It merges first: a million users' logins are one frequent event. */
export function* keepWithin(tally: EventTally, most: number): Output {
  if (tally.events.size <= most) return;
  const merged = yield* mergeEvents([...tally.events.values()]);
  const mostPossible = ({ count, missed }: CountedEvent): number => count + missed;
  merged.sort((a, b) => mostPossible(b) - mostPossible(a));
  yield PAUSE;
  const kept = Math.ceil(most / 2);
  if (merged.length > kept) tally.missed = Math.max(tally.missed, mostPossible(merged[kept]));
  tally.isCut = true;
  tally.events = new Map();
  for (const counted of merged.slice(0, kept)) {
    counted.eventIds.splice(MOST_IDS_KEPT);
    tally.events.set(counted.key, counted);
  }
}
