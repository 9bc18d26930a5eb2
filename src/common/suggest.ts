import { distance } from 'fastest-levenshtein';

// Keeps a grammar with thousands of wrong names from costing thousands squared.
const MOST_CANDIDATES = 1000;
const LONGEST_NAME = 64;

/** "Did you mean …?" if one of the known names is near enough to be a slip of the hand. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  let nearest: string | undefined;
  let bound = Math.max(2, Math.floor(name.length / 3)) + 1;
  let remaining = MOST_CANDIDATES;
  for (const candidate of known) {
    if (remaining-- === 0) break;
    if (Math.abs(candidate.length - name.length) >= bound) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < bound) [nearest, bound] = [candidate, edits];
  }
  return nearest === undefined ? undefined : `Did you mean "${nearest}"?`;
}
