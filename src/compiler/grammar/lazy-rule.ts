import type { Tree } from '../regex/tree.js';

/** Whether the rule matches as JavaScript would, rather than the longest text in its language. */
export function isLazy({ pattern, trailing }: { pattern: Tree; trailing?: Tree }): boolean {
  return pattern.hasLazy || (trailing?.hasLazy ?? false);
}
