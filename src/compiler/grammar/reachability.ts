import { MAIN_MODE, pushesOf } from './grammar.js';
import type { ResolvedGrammar } from './resolve.js';

/** By index: the modes that a scan can be in, and those together with the modes that they include. */
export function reachableModes({ modes, source }: ResolvedGrammar): { entered: Set<number>; used: Set<number> } {
  const indexOf = new Map(modes.map(({ name }, index) => [name, index]));
  const entered = new Set([0]);
  for (const mode of entered) {
    for (const { source: rule } of modes[mode].rules) {
      for (const target of [...pushesOf(rule), rule.next])
        if (target !== undefined) entered.add(indexOf.get(target) ?? 0);
    }
  }
  const used = new Set(entered);
  for (const mode of used) {
    const { name } = modes[mode];
    for (const item of name === MAIN_MODE ? source.rules : (source.modes?.[name] ?? [])) {
      if ('include' in item) used.add(indexOf.get(item.include) ?? 0);
    }
  }
  return { entered, used };
}
