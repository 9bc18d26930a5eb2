// grok has no rule in which to mark a secret, but its captures have names. So a capture is masked as a member of that
// name would be: %{NOTSPACE:[user][pin]} by maskKeys=pin, and %{NOTSPACE:password} by mask=secrets.
import { DEFAULT_LIMITS } from '../../common/limits.js';
import { encodeUtf8 } from '../../common/utf8.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { SECRET_VALUE_GROUP } from '../../compiler/grammar/grammar.js';
import { pathOf } from '../../compiler/grok/field-paths.js';
import { prebuiltGrammar } from '../../io/builtins.js';
import { tokensOf } from '../../runtime/tokens.js';
import { KEY_LABEL } from './search-grammar.js';

export interface MaskedCapture {
  group: number;
  label: string;
}

/** It looks like no secret, so only its name can make it one. */
const STAND_IN_VALUE = 'x';

/** `types` are those of the masking built-ins that are asked for. */
export function maskedCaptures(grammar: CompiledGrammar, keys: string[], types: string[]): MaskedCapture[] {
  if (!grammar.lazy.isGrok) return [];
  const wantedKeys = new Set(keys.map((key) => key.toLowerCase()));
  const names = grammar.kinds[0].groups;
  return [...new Set(names)].flatMap((name) => {
    const path = pathOf(name);
    const isNamed = [name, path.join('.'), ...path].some((key) => wantedKeys.has(key.toLowerCase()));
    const label = isNamed ? KEY_LABEL : secretTypeOf(path.join('.'), types);
    return label === undefined ? [] : [{ group: names.indexOf(name), label }];
  });
}

function secretTypeOf(name: string, types: string[]): string | undefined {
  if (types.length === 0) return undefined;
  const tokens = tokensOf(prebuiltGrammar('secrets'), encodeUtf8(`${name}=${STAND_IN_VALUE}`), DEFAULT_LIMITS);
  return tokens.find(({ type, groups }) => types.includes(type) && groups?.[SECRET_VALUE_GROUP] === STAND_IN_VALUE)
    ?.type;
}
