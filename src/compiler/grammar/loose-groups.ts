import type { Grammar } from './grammar.js';

/** The groups that a rule may find anywhere in a text, as `log` does, and not at their place in a format. */
export function looseGroups({ rules }: Grammar): Set<string> {
  const patterns = rules.flatMap((rule) => ('pattern' in rule && !rule.next && !rule.push && rule.pattern) || []);
  const groups = patterns.flatMap((pattern) => (pattern.startsWith('^') ? [] : [...pattern.matchAll(/\(\?<(\w+)>/g)]));
  return new Set(groups.map(([, name]) => name));
}
