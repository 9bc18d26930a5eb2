// Merges events that differ in one word that takes many values:
//
//   login of ann failed, login of bob failed, login of eve failed, login of joe failed      login of <*> failed
//
// No two events are compared. An event's hash is the sum of those of its parts, so taking one word's away gives the
// hash of the rest, and events with the same rest meet in a map.
import { PAUSE } from '../../runtime/output.js';
import { isDotted, mayBeValue, PLACEHOLDER, partsOf, weightAsValue, withVariableAt } from './words.js';

export interface CountedEvent {
  /** Its ID as a number, or its text if it is merged. */
  key: number | string;
  event: string;
  count: number;
  /** How many of those are before the time of `newSince`. */
  before: number;
  eventIds: string[];
  example: string;
  /** At most this many more of its records were dropped by a full tally. */
  missed: number;
}

/** Yields only pauses. */
type Sliced<Result> = Generator<Uint8Array, Result>;

interface Member {
  counted: CountedEvent;
  parts: string[];
  hash: number;
  /** The place of its first word that is no variable. That word says what the line is about. */
  opening: number;
  fixedWords: number;
  mergedAs?: string;
}

/** Events that are the same but for the word at one place. */
interface Family {
  place: number;
  members: Member[];
  values: number;
}

const MANY_VALUES = 4;
/** Needed for the opening word, and where events have fewer words than these in common. */
const VERY_MANY_VALUES = 12;
const ENOUGH_SHARED_WORDS = 2;
/** Of a word that has been merged elsewhere, which shows that values go in its place. */
const WEIGHT_OF_KNOWN_VALUE = 2;
/** Each round may make one more word of an event a variable. */
const MOST_ROUNDS = 3;
const SLOTS_PER_EVENT = 16;
const PARTS_PER_SLICE = 10_000;

/** The result depends on the order of the events only in its own order. */
export function* mergeEvents(events: CountedEvent[]): Sliced<CountedEvent[]> {
  const merger = new Merger();
  let current = events;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const merged = yield* merger.round(current);
    if (merged.length === current.length) return merged;
    current = merged;
  }
  return current;
}

export function byFrequency(a: CountedEvent, b: CountedEvent): number {
  return b.count - a.count || (a.event < b.event ? -1 : 1);
}

function isMerged({ key }: CountedEvent): boolean {
  return typeof key === 'string';
}

class Merger {
  private work = 0;
  /** The words that earlier rounds have made variables, each with the word before it. */
  private readonly knownValues = new Set<string>();
  private readonly newValues: string[] = [];

  *round(events: CountedEvent[]): Sliced<CountedEvent[]> {
    const members: Member[] = [];
    const byLength = new Map<number, Member[]>();
    for (const counted of events) {
      const member = memberOf(counted);
      members.push(member);
      addTo(byLength, member.parts.length, member);
      if (this.isSliceOver(member.parts.length)) yield PAUSE;
    }
    const families: Family[] = [];
    for (const [length, alike] of byLength)
      for (let place = 1; place < length && alike.length > 1; place += 2) yield* this.find(alike, place, families);
    // Where an event is in several families, the one with the most values has it. Those of one place share no event.
    for (const family of families.sort((a, b) => b.values - a.values || a.place - b.place)) yield* this.settle(family);

    if (this.newValues.length === 0 && !events.some(isMerged)) return events;
    for (const value of this.newValues.splice(0)) this.knownValues.add(value);

    const byEvent = new Map<string, CountedEvent[]>();
    for (const { counted, mergedAs } of members) {
      addTo(byEvent, mergedAs ?? counted.event, counted);
      if (this.isSliceOver(2)) yield PAUSE;
    }
    return [...byEvent].map(([event, group]) => (group.length === 1 ? group[0] : combined(event, group)));
  }

  private *find(alike: Member[], place: number, families: Family[]): Sliced<void> {
    // Most rests are alone. Counting them by their top bits first keeps nearly all of those out of the map.
    const bits = 32 - Math.clz32(SLOTS_PER_EVENT * alike.length);
    const seen = new Uint8ClampedArray(2 ** bits);
    const rests = new Int32Array(alike.length);
    for (let index = 0; index < alike.length; index++) {
      rests[index] = alike[index].hash - hashOf(alike[index].parts[place], place);
      seen[rests[index] >>> (32 - bits)]++;
    }
    if (this.isSliceOver(alike.length)) yield PAUSE;
    const byRest = new Map<number, Member[]>();
    for (let index = 0; index < alike.length; index++) {
      if (seen[rests[index] >>> (32 - bits)] === 1 || valuesNeeded(alike[index], place) === Infinity) continue;
      addTo(byRest, rests[index], alike[index]);
      if (this.isSliceOver(1)) yield PAUSE;
    }
    for (const group of byRest.values()) {
      if (group.length === 1) continue;
      const members = group.filter(({ parts }) => mayBeValue(parts, place));
      const values = this.valuesAt(place, members);
      if (values >= valuesNeeded(group[0], place)) families.push({ place, members, values });
      if (this.isSliceOver(group.length)) yield PAUSE;
    }
  }

  /** By the text, since different rests may have one hash. */
  private *settle({ place, members }: Family): Sliced<void> {
    const byEvent = new Map<string, Member[]>();
    for (const member of members) {
      if (member.mergedAs === undefined) addTo(byEvent, withVariableAt(member.parts, place), member);
      if (this.isSliceOver(member.mergedAs === undefined ? member.parts.length : 1)) yield PAUSE;
    }
    for (const [event, group] of byEvent) {
      if (this.valuesAt(place, group) < valuesNeeded(group[0], place)) continue;
      for (const member of group) {
        member.mergedAs = event;
        this.newValues.push(withWordBefore(member.parts, place));
      }
    }
  }

  private valuesAt(place: number, members: Member[]): number {
    const hasDottedWord = members.some(({ parts }) => isDotted(parts[place]));
    let values = 0;
    for (const member of members) {
      const { parts, counted } = member;
      // A variable needs only one name beside it. Where there is doubt, it must have had many values, or meet a dotted word.
      if (parts[place] === PLACEHOLDER)
        values += (isMerged(counted) || hasDottedWord ? valuesNeeded(member, place) : MANY_VALUES) - 1;
      else if (this.knownValues.size > 0 && this.knownValues.has(withWordBefore(parts, place)))
        values += WEIGHT_OF_KNOWN_VALUE;
      else values += weightAsValue(parts[place]);
    }
    return values;
  }

  private isSliceOver(parts: number): boolean {
    this.work += parts;
    if (this.work < PARTS_PER_SLICE) return false;
    this.work = 0;
    return true;
  }
}

function memberOf(counted: CountedEvent): Member {
  const parts = partsOf(counted.event);
  const member = { counted, parts, hash: 0, opening: parts.length, fixedWords: 0, mergedAs: undefined };
  for (let place = 0; place < parts.length; place++) {
    member.hash = (member.hash + hashOf(parts[place], place)) | 0;
    if (place % 2 === 0 || parts[place] === PLACEHOLDER) continue;
    if (member.fixedWords++ === 0) member.opening = place;
  }
  return member;
}

/** Infinity where no number of values would do. */
function valuesNeeded({ parts, opening, fixedWords }: Member, place: number): number {
  const isFixed = parts[place] !== PLACEHOLDER;
  const doubts = Number(place <= opening) + Math.max(0, ENOUGH_SHARED_WORDS - (fixedWords - Number(isFixed)));
  return [MANY_VALUES, VERY_MANY_VALUES][doubts] ?? Infinity;
}

/** "user ann" */
function withWordBefore(parts: string[], place: number): string {
  return `${parts[place - 2]} ${parts[place]}`;
}

/** The example is that of the most frequent. */
function combined(event: string, group: CountedEvent[]): CountedEvent {
  group.sort(byFrequency);
  return {
    key: event,
    event,
    count: group.reduce((sum, { count }) => sum + count, 0),
    before: group.reduce((sum, { before }) => sum + before, 0),
    eventIds: [...new Set(group.flatMap(({ eventIds }) => eventIds))],
    example: group[0].example,
    missed: group.reduce((most, { missed }) => Math.max(most, missed), 0),
  };
}

/** FNV-1a, begun from the place and mixed at the end. */
function hashOf(part: string, place: number): number {
  let hash = Math.imul(place + 1, 0x9e3779b1);
  for (let i = 0; i < part.length; i++) hash = Math.imul(hash ^ part.charCodeAt(i), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
}

function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}
