// Tables are rows of 32-bit cells, and most rows are nearly like an earlier one. gzip sees too few of them to notice. So
// cells are copied from any distance, and one that is not copied is a step through the sorted list of all values.
import { packed } from '../../compiler/regex/packed-numbers.js';
import { RECENT_DISTANCES, useDistance } from './unpack.js';

const MOST_CANDIDATES = 256;
/** A copy from a distance that is not recent costs about as much as so many cells. */
const COST_OF_DISTANCE = 3;

export function packTables(image: Uint8Array): string[] {
  const words = new Uint32Array(Math.ceil(image.length / 4));
  new Uint8Array(words.buffer).set(image);
  const palette = Uint32Array.from(new Set(words)).sort();
  const placeOf = new Map([...palette].map((value, place) => [value, place]));
  const [steps, lengths, distances]: number[][] = [[], [], []];
  const recent = Array.from({ length: RECENT_DISTANCES }, (_, index) => index + 1);
  /** By value, the places where a run of it starts. */
  const runs = new Map<number, number[]>([...palette].map((value) => [value, []]));
  const lengthFrom = (at: number, distance: number): number => {
    let end = at;
    if (distance <= at) while (end < words.length && words[end] === words[end - distance]) end++;
    return end - at;
  };

  for (let at = 0, place = 0; at < words.length; ) {
    let best = { length: 0, distance: 0, worth: 0 };
    let runStart = at;
    while (runStart > 0 && at - runStart < MOST_CANDIDATES && words[runStart - 1] === words[at]) runStart--;
    const earlier = (runs.get(words[at]) ?? []).slice(-MOST_CANDIDATES).map((start) => runStart - start);
    for (const [index, distance] of [...recent, ...earlier.reverse()].entries()) {
      const length = distance > 0 ? lengthFrom(at, distance) : 0;
      const worth = length - (index < RECENT_DISTANCES ? 0 : COST_OF_DISTANCE);
      if (worth > best.worth) best = { length, distance, worth };
    }
    lengths.push(best.length);
    if (best.length > 0) {
      distances.push(recent.includes(best.distance) ? recent.indexOf(best.distance) : best.distance + RECENT_DISTANCES);
      useDistance(recent, best.distance);
    } else {
      const step = (placeOf.get(words[at]) ?? 0) - place;
      steps.push(step < 0 ? -2 * step - 1 : 2 * step);
      place += step;
    }
    for (const end = at + Math.max(1, best.length); at < end; at++)
      if (words[at] !== words[at - 1]) runs.get(words[at])?.push(at);
  }
  const values = [image.length, palette.length, ...palette.map((value, index) => value - (palette[index - 1] ?? 0))];
  return [values, steps, lengths, distances].map(packed);
}
