import type { Warning } from '../../common/errors.js';
import { describeIdiom, findIdioms } from '../idioms/find.js';
import { pointer } from './grammar.js';
import type { ResolvedGrammar } from './resolve.js';

export const SUSPICIOUS_PATTERN = 'suspicious-pattern';

export function* slipWarnings({ source, rules, modes }: ResolvedGrammar): Generator<Warning> {
  const patterns = [
    ...rules.flatMap((rule) =>
      (['pattern', 'except', 'trailing'] as const).map((key) => [pointer(rule.path, key), rule.source[key] ?? '']),
    ),
    ...Object.entries(source.definitions ?? {}).map(([name, pattern]) => [pointer('/definitions', name), pattern]),
  ];
  const modeNames = new Set(modes.map(({ name }) => name));
  const definitionNames = new Set(Object.keys(source.definitions ?? {}));
  for (const [path, pattern] of patterns.filter(([, text]) => text !== '')) {
    for (const idiom of findIdioms(pattern, modeNames, definitionNames))
      yield { code: SUSPICIOUS_PATTERN, message: describeIdiom(pattern, idiom), path };
  }
}
