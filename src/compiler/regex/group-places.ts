// Most groups need no automaton. In `-|"(?<text>[^"]*)"`, any token longer than one byte has its group from one byte
// after its start to one byte before its end.
import type { Tree } from './tree.js';

/** A distance in bytes from one end of the token. */
export interface Place {
  isFromEnd: boolean;
  distance: number;
}

export interface GroupPlaces {
  /** They hold for tokens of at least this many bytes. */
  shortestToken: number;
  /** The start and the end of each of the pattern's groups. */
  places: Place[];
}

/** The fewest and the most bytes in a match. */
type Width = [least: number, most: number];

const FARTHEST = 0x10000;

export function findGroupPlaces(pattern: Tree): GroupPlaces | undefined {
  const widths = new Map<Tree, Width>();
  const found = new Map<string, Place[]>();
  let shortestToken = 0;

  /** `lead` and `trail` are the widths of all that is before and after the tree. */
  const place = (tree: Tree, lead: Width, trail: Width): boolean => {
    if (tree.groups.length === 0) return true;
    const own = widthOf(tree, widths);
    if (tree.kind === 'group') {
      const [start, end] = [placeBetween(lead, sum([own, trail])), placeBetween(sum([lead, own]), trail)];
      if (!start || !end) return false;
      found.set(tree.name, [start, end]);
      return place(tree.body, lead, trail);
    }
    if (tree.kind === 'sequence') {
      const items = tree.items.map((item) => widthOf(item, widths));
      const [leads, trails] = [runningSums(lead, items), runningSums(trail, items.toReversed())];
      return tree.items.every((item, i) => place(item, leads[i], trails[items.length - 1 - i]));
    }
    if (tree.kind !== 'choice') return false;
    const chosen = tree.options.filter(({ groups }) => groups.length > 0);
    for (const other of tree.options.filter(({ groups }) => groups.length === 0))
      shortestToken = Math.max(shortestToken, sum([lead, widthOf(other, widths), trail])[1] + 1);
    return chosen.length === 1 && shortestToken < FARTHEST && place(chosen[0], lead, trail);
  };

  if (!place(pattern, [0, 0], [0, 0])) return undefined;
  return { shortestToken, places: pattern.groups.flatMap((name) => found.get(name) ?? []) };
}

function placeBetween(before: Width, after: Width): Place | undefined {
  const isFixed = ([least, most]: Width): boolean => least === most && most < FARTHEST;
  if (isFixed(before)) return { isFromEnd: false, distance: before[0] };
  return isFixed(after) ? { isFromEnd: true, distance: after[0] } : undefined;
}

function sum(widths: Width[]): Width {
  return widths.reduce((total, [least, most]) => [total[0] + least, total[1] + most], [0, 0]);
}

function runningSums(first: Width, widths: Width[]): Width[] {
  const sums = [first];
  for (const width of widths) sums.push(sum([sums[sums.length - 1], width]));
  return sums;
}

export function fewestBytesOf(pattern: Tree): number {
  if (pattern.kind !== 'literals') return widthOf(pattern, new Map())[0];
  return pattern.texts.reduce((fewest, { length }) => Math.min(fewest, length), Infinity);
}

/** Definitions are shared, so each subtree is measured once. */
function widthOf(tree: Tree, known: Map<Tree, Width>): Width {
  const width = known.get(tree) ?? measure(tree, known);
  known.set(tree, width);
  return width;
}

function measure(tree: Tree, known: Map<Tree, Width>): Width {
  switch (tree.kind) {
    case 'assertion':
    case 'far-look':
    case 'next-in':
    case 'look-ahead':
    case 'look-behind':
      return [0, 0];
    case 'set':
      // An invalid byte matches as U+FFFD, so beyond ASCII a character may be of any length.
      return tree.set.every((bound) => bound <= 0x80) ? [1, 1] : [1, 4];
    case 'literals':
      return [0, Infinity];
    case 'group':
    case 'atomic':
      return widthOf(tree.body, known);
    case 'sequence':
      return sum(tree.items.map((item) => widthOf(item, known)));
    case 'choice':
      return tree.options
        .map((option) => widthOf(option, known))
        .reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])], [Infinity, 0]);
    case 'repeat': {
      const [least, most] = widthOf(tree.body, known);
      return [tree.min && least * tree.min, most && tree.max && most * tree.max];
    }
  }
}

/** Whether a group can match more than once in a token. Only its last match is then reported. */
export function isRepeatedGroup(tree: Tree, name: string): boolean {
  const trees = new Set([tree]);
  for (const inner of trees) {
    if (!inner.groups.includes(name)) continue;
    if (inner.kind === 'repeat' && inner.max > 1) return true;
    if ('body' in inner) trees.add(inner.body);
    else if (inner.kind === 'sequence' || inner.kind === 'choice')
      for (const child of inner.kind === 'sequence' ? inner.items : inner.options) trees.add(child);
  }
  return false;
}
