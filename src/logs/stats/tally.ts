// Counts groups in bounded memory, as events/tally.ts does events: a full tally drops its rarer half.
import { GROUP } from '../../common/kernel-border.js';
import type { Limits } from '../../common/limits.js';
import type { Kernel } from '../../runtime/kernel.js';
import { addDistribution, addNumber, type Distribution, emptyDistribution } from './distribution.js';

export interface CountedGroup {
  count: number;
  /** At most this many more of its records were dropped by a full tally. */
  missed: number;
  numbers?: Distribution;
}

/** Plain data, so that it can come from another thread. */
export interface GroupTally {
  /** By the bytes of their keys, which assembly/stats/groups.ts describes. */
  groups: Map<string, CountedGroup>;
  /** The most records that a group which is not here can have had. Above 0, the tally has been cut. */
  missed: number;
  /** About what it takes of the heap. */
  bytes: number;
}

const GROUP_BYTES = 160;
const DISTRIBUTION_BYTES = 320;
const BUCKET_BYTES = 40;
/** For each group that the limit allows. Long keys, and numbers that are widely spread, fill a tally sooner. */
const BYTES_PER_ALLOWED_GROUP = 1024;
const LEAST_ALLOWED_BYTES = 16 * 1024 * 1024;

export function emptyGroups(): GroupTally {
  return { groups: new Map(), missed: 0, bytes: 0 };
}

export function addBlockGroups(tally: GroupTally, kernel: Kernel, limits: Limits): void {
  const words = kernel.wordsOf(kernel.call.groupList());
  const { buffer, byteOffset, length } = kernel.contentsOf(kernel.call.groupKeys());
  const keys = Buffer.from(buffer, byteOffset, length);
  const inBlock: CountedGroup[] = [];
  for (let at = 0; at < words.length; at += GROUP.words) {
    const group = groupFor(tally, keys.toString('latin1', words[at + GROUP.keyStart], words[at + GROUP.keyEnd]));
    group.count += words[at + GROUP.count];
    inBlock.push(group);
  }
  const samples = kernel.contentsOf(kernel.call.groupSamples());
  const floats = new Float64Array(buffer, samples.byteOffset, samples.length / 8);
  for (let at = 0; at < floats.length; at += 2) {
    const numbers = numbersOf(tally, inBlock[floats[at]]);
    const { size } = numbers.buckets;
    addNumber(numbers, floats[at + 1]);
    tally.bytes += BUCKET_BYTES * (numbers.buckets.size - size);
  }
  keepWithin(tally, limits);
}

export function addGroups(sum: GroupTally, later: GroupTally, limits: Limits): void {
  if (later.missed > 0) for (const [key, known] of sum.groups) if (!later.groups.has(key)) known.missed += later.missed;
  for (const [key, added] of later.groups) {
    const group = groupFor(sum, key);
    group.count += added.count;
    group.missed += added.missed;
    if (!added.numbers) continue;
    const numbers = numbersOf(sum, group);
    const { size } = numbers.buckets;
    addDistribution(numbers, added.numbers);
    sum.bytes += BUCKET_BYTES * (numbers.buckets.size - size);
  }
  sum.missed += later.missed;
  keepWithin(sum, limits);
}

function groupFor(tally: GroupTally, key: string): CountedGroup {
  let group = tally.groups.get(key);
  if (!group) {
    group = { count: 0, missed: tally.missed, numbers: undefined };
    tally.groups.set(key, group);
    tally.bytes += GROUP_BYTES + key.length;
  }
  return group;
}

function numbersOf(tally: GroupTally, group: CountedGroup): Distribution {
  if (!group.numbers) {
    group.numbers = emptyDistribution();
    tally.bytes += DISTRIBUTION_BYTES;
  }
  return group.numbers;
}

function keepWithin(tally: GroupTally, { groups: most }: Limits): void {
  const mostBytes = Math.max(LEAST_ALLOWED_BYTES, most * BYTES_PER_ALLOWED_GROUP);
  if (tally.groups.size <= most && tally.bytes <= mostBytes) return;
  const mostPossible = ({ count, missed }: CountedGroup): number => count + missed;
  const sorted = [...tally.groups].sort(([, a], [, b]) => mostPossible(b) - mostPossible(a));
  tally.groups = new Map();
  tally.bytes = 0;
  for (const [key, group] of sorted) {
    if (tally.groups.size >= most / 2 || tally.bytes > mostBytes / 2) {
      tally.missed = Math.max(tally.missed, mostPossible(group));
      return;
    }
    tally.groups.set(key, group);
    const { numbers } = group;
    tally.bytes += GROUP_BYTES + key.length + (numbers ? DISTRIBUTION_BYTES + BUCKET_BYTES * numbers.buckets.size : 0);
  }
}
