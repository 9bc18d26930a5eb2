// Facts about a pattern that let a scan do less.
import type { Tree } from './tree.js';

/** For each list of patterns, ASCII bytes that every match of every one of them holds. */
export function requiredBytes(lists: Tree[][]): number[][] {
  // Bit sets. Definitions are shared, so each subtree is looked at once.
  const known = new Map<Tree, bigint>();
  const common = (trees: Tree[]): bigint =>
    trees.reduce((bits, tree) => bits && bits & required(tree), trees.length > 0 ? -1n : 0n);
  const required = (tree: Tree): bigint => {
    if (tree.kind === 'set')
      return tree.set.length === 2 && tree.set[1] === tree.set[0] + 1 && tree.set[0] < 0x80
        ? 1n << BigInt(tree.set[0])
        : 0n;
    let bits = known.get(tree);
    if (bits !== undefined) return bits;
    bits = 0n;
    if (tree.kind === 'sequence') for (const item of tree.items) bits |= required(item);
    else if (tree.kind === 'choice') bits = common(tree.options);
    else if (tree.kind === 'group' || (tree.kind === 'repeat' && tree.min > 0)) bits = required(tree.body);
    known.set(tree, bits);
    return bits;
  };
  return lists
    .map(common)
    .map((bits) => (bits === 0n ? [] : [...Array(0x80).keys()].filter((byte) => (bits >> BigInt(byte)) & 1n)));
}
