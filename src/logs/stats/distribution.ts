// How some numbers are spread, in little memory. Each falls in a bucket whose ends are half a percent apart, so any
// percentile is known within that. Two such spreads add up exactly, however the input was cut.

/** Plain data, so that it can come from another thread. */
export interface Distribution {
  count: number;
  sum: number;
  min: number;
  max: number;
  hasFractions: boolean;
  /** By their numbers, which are in the order of their values: 0 for zero, and negative for negative ones. */
  buckets: Map<number, number>;
}

export interface Figures {
  min: number;
  mean: number;
  p50: number;
  p95: number;
  p99: number;
  max: number;
}

const LOG_RATIO = Math.log(1.005);
/** The bucket of 1. That of the smallest float is still above 0. */
const MIDDLE = 150_000;
const PERCENTILE_DIGITS = 4;
const MEAN_DIGITS = 12;

export function emptyDistribution(): Distribution {
  return { count: 0, sum: 0, min: Infinity, max: -Infinity, hasFractions: false, buckets: new Map() };
}

export function addNumber(spread: Distribution, value: number): void {
  const bucket =
    value === 0 ? 0 : (Math.sign(value) * (MIDDLE + Math.round(Math.log(Math.abs(value)) / LOG_RATIO))) | 0;
  spread.buckets.set(bucket, (spread.buckets.get(bucket) ?? 0) + 1);
  spread.count++;
  spread.sum += value;
  if (value < spread.min) spread.min = value;
  if (value > spread.max) spread.max = value;
  spread.hasFractions ||= !Number.isInteger(value);
}

export function addDistribution(sum: Distribution, added: Distribution): void {
  for (const [bucket, count] of added.buckets) sum.buckets.set(bucket, (sum.buckets.get(bucket) ?? 0) + count);
  sum.count += added.count;
  sum.sum += added.sum;
  sum.min = Math.min(sum.min, added.min);
  sum.max = Math.max(sum.max, added.max);
  sum.hasFractions ||= added.hasFractions;
}

/** A percentile is the least value that so many of the numbers do not exceed. */
export function figuresOf({ count, sum, min, max, hasFractions, buckets }: Distribution): Figures {
  const sorted = [...buckets].sort(([a], [b]) => a - b);
  const percentile = (percent: number): number => {
    let left = Math.ceil((percent * count) / 100);
    if (left === count || left === 1) return left === 1 ? min : max;
    let index = 0;
    for (; left > sorted[index][1]; index++) left -= sorted[index][1];
    const [bucket] = sorted[index];
    const middle = Math.sign(bucket) * Math.exp((Math.abs(bucket) - MIDDLE) * LOG_RATIO);
    const rounded = Number((hasFractions ? middle : Math.round(middle)).toPrecision(PERCENTILE_DIGITS));
    return Math.min(max, Math.max(min, rounded));
  };
  const mean = Number((sum / count).toPrecision(MEAN_DIGITS));
  return { min, mean, p50: percentile(50), p95: percentile(95), p99: percentile(99), max };
}
