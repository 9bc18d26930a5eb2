// Sorts the rules into one mode for each start condition.
import type { Budget } from '../../common/limits.js';
import { type Grammar, type Include, MAIN_MODE, type Rule } from '../../compiler/grammar/grammar.js';
import { INITIAL } from './declarations.js';

/** The type of the rules that return nothing. */
export const SKIP_TYPE = 'SKIPPED';

export function modeNamesOf(states: string[]): Map<string, string> {
  const declared = new Set(states);
  let renamedMain = `${MAIN_MODE}_`;
  while (declared.has(renamedMain)) renamedMain += '_';
  const special = new Map([
    [INITIAL, MAIN_MODE],
    [MAIN_MODE, renamedMain],
  ]);
  return new Map(states.map((state) => [state, special.get(state) ?? state]));
}

export function arrangeModes(
  groups: { states: string[]; rules: Rule[] }[],
  modeNames: ReadonlyMap<string, string>,
  budget: Budget,
): Pick<Grammar, 'rules' | 'modes'> {
  const lists = new Map([...modeNames.keys()].map((state): [string, Rule[]] => [state, []]));
  for (const { states, rules } of groups) {
    budget.spend(32 * states.length * rules.length);
    for (const state of states) lists.get(state)?.push(...rules);
  }
  // A mode needs a rule, so a state without any gets one that never matches.
  for (const list of lists.values()) if (list.length === 0) list.push({ type: SKIP_TYPE, pattern: '[]', skip: true });
  const rules = lists.get(INITIAL) ?? [];
  lists.delete(INITIAL);
  const modes = [...lists].map(([state, list]) => [modeNames.get(state) ?? state, includingMain(list, rules)] as const);

  const written = [rules, ...modes.map(([, list]) => list)].flat();
  budget.check('rules', written.length);
  let size = 0;
  for (const rule of written) {
    size += JSON.stringify(Object.values(rule)).length;
    budget.check('grammarBytes', size);
  }
  return modes.length > 0 ? { rules, modes: Object.fromEntries(modes) } : { rules };
}

/** The order of rules breaks ties, so `main` is included only where its rules stand together. */
function includingMain(list: Rule[], main: Rule[]): (Rule | Include)[] {
  const start = list.indexOf(main[0]);
  if (start < 0 || main.length < 2 || main.some((rule, index) => list[start + index] !== rule)) return list;
  return [...list.slice(0, start), { include: MAIN_MODE }, ...list.slice(start + main.length)];
}
