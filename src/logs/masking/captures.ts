// grok has no rule in which to mark a secret, but its captures have names. So a capture is masked as a member of that
// name would be: %{NOTSPACE:[user][pin]} by maskKeys=pin, and %{NOTSPACE:password} by mask=secrets.
// So is a column that a header has named.
import { DEFAULT_LIMITS } from '../../common/limits.js';
import { decodeUtf8, encodeUtf8 } from '../../common/utf8.js';
import { SECRET_VALUE_GROUP } from '../../compiler/grammar/grammar.js';
import { pathOf } from '../../compiler/grok/field-paths.js';
import {
  FIELD_BYTES,
  FIELD_KEY,
  FIELD_KEY_BYTES,
  FIELDS_END_FIELD,
  FIELDS_FIELD,
} from '../../compiler/tables/layout.js';
import { prebuiltGrammar } from '../../io/builtins.js';
import type { Kernel } from '../../runtime/kernel.js';
import { IS_WANTED, LABEL_SHIFT } from '../../runtime/record-protocol.js';
import { tokensOf } from '../../runtime/tokens.js';
import type { MaskPlan } from './plan.js';
import { KEY_LABEL } from './search-grammar.js';

interface MaskedField {
  field: number;
  wanted: number;
  rank: number;
}

/** It looks like no secret, so only its name can make it one. */
const STAND_IN_VALUE = 'x';
/** Behind those of all finders. */
const LAST_RANK = 2 ** 30;
const MOST_NAMES_KEPT = 4096;

export class Captures {
  private readonly ofTables: MaskedField[] = [];
  private readonly labelOfName = new Map<string, string | undefined>();

  constructor(
    private readonly plan: MaskPlan,
    private readonly kernel: Kernel,
  ) {
    if (plan.captures.length === 0) return;
    const { words } = kernel.views;
    for (let field = words[FIELDS_FIELD / 4]; field < words[FIELDS_END_FIELD / 4]; field += FIELD_BYTES)
      if (plan.captures.includes(this.nameOf(field))) this.ofTables.push(...this.masked(field));
  }

  inBlock(): MaskedField[] {
    const columns = this.kernel.wordsOf(this.kernel.call.columnList());
    return columns.length === 0
      ? this.ofTables
      : [...this.ofTables, ...[...columns].flatMap((field) => this.masked(field))];
  }

  private nameOf(field: number): string {
    const { bytes, words } = this.kernel.views;
    const start = words[(field + FIELD_KEY) / 4];
    return decodeUtf8(bytes, start, start + words[(field + FIELD_KEY_BYTES) / 4]);
  }

  private masked(field: number): MaskedField[] {
    const { labelOfName, plan } = this;
    const name = this.nameOf(field);
    if (labelOfName.size > MOST_NAMES_KEPT) labelOfName.clear();
    if (!labelOfName.has(name)) labelOfName.set(name, labelOf(name, plan));
    const label = labelOfName.get(name);
    if (label === undefined) return [];
    return [
      {
        field,
        wanted: (plan.labels.indexOf(label) << LABEL_SHIFT) | IS_WANTED,
        rank: label === KEY_LABEL ? 0 : LAST_RANK,
      },
    ];
  }
}

function labelOf(name: string, { keys, builtinTypes }: MaskPlan): string | undefined {
  const path = pathOf(name);
  const spellings = [name, path.join('.'), ...path].map((spelling) => spelling.toLowerCase());
  // W3C writes cs(Cookie).
  return keys.some((key) => spellings.includes(key.toLowerCase()))
    ? KEY_LABEL
    : secretTypeOf(path.join('.').replace(/\)$/, ''), builtinTypes);
}

function secretTypeOf(name: string, types: string[]): string | undefined {
  if (types.length === 0) return undefined;
  const tokens = tokensOf(prebuiltGrammar('secrets'), encodeUtf8(`${name}=${STAND_IN_VALUE}`), DEFAULT_LIMITS);
  return tokens.find(({ type, groups }) => types.includes(type) && groups?.[SECRET_VALUE_GROUP] === STAND_IN_VALUE)
    ?.type;
}
