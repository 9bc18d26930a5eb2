// Works out from the options what is to be searched for, as plain data that can go to another thread.
import { MaxmunchError } from '../../common/errors.js';
import { namesFrom } from '../../common/name-lists.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { ERROR_TYPE } from '../../compiler/grammar/grammar.js';
import { builtinIndex, builtinNameOfId, prebuiltGrammar } from '../../io/builtins.js';
import * as protocol from '../../runtime/record-protocol.js';
import { grammarsWith } from '../formats/lists.js';
import { type Search, searchOf, wantedKinds } from './search.js';
import {
  BUILTIN_SEARCH,
  isWrittenForSearch,
  KEY_LABEL,
  keySearchGrammar,
  MASKING_BUILTINS,
  searchGrammarFor,
  spellsEscapes,
} from './search-grammar.js';

export const MASK_STYLES = ['type', 'hash'] as const;
export type MaskStyle = (typeof MASK_STYLES)[number];
export const MASK_KEY_VARIABLE = 'MAXMUNCH_MASK_KEY';

export interface RawMaskOptions {
  mask?: string | string[];
  maskKeys?: string | string[];
  maskAs?: MaskStyle;
  redact?: string | string[];
}

/** Work that yields each grammar that it needs compiled, so that its caller may do that at once or on another thread. */
export type WithCompiles<Result> = Generator<object, Result, CompiledGrammar>;

export interface Finder {
  /** What it sees of that which is escaped: a SEES_ constant. */
  visibility: number;
  /** For the types of the record's own grammar: as `wanted`, for its tokens. */
  tokens?: { grammar: CompiledGrammar; wanted: number[] };
  search?: Search;
}

export interface MaskPlan {
  /** Whether `mask` or `maskKeys` is given; whether `redact` is. */
  masks: boolean;
  redacts: boolean;
  undoesEscapes: boolean;
  hashKey?: string;
  labels: string[];
  /** Where two mask the same text, the earlier gives the label. */
  finders: Finder[];
  /** What masks one of grok's captures or a column for its name: the keys, and the types of the masking built-ins. */
  keys: string[];
  builtinTypes: string[];
  /** The names of grok's captures. */
  captures: string[];
}

/** Each has a stretch of ranks: see finder.ts. */
const MOST_FINDERS = 60;
const MOST_KEYS = 200;
const LONGEST_KEY = 256;

/** Undefined if nothing is to be masked. An empty item is an error: it usually comes from a variable that was meant to be set. */
export function* planMasking(raw: RawMaskOptions, grammar: CompiledGrammar): WithCompiles<MaskPlan | undefined> {
  const redacted = [...new Set(namesFrom(raw.redact ?? [], grammar.types, 'redact', 'unknown-type'))];
  const { own, builtin } = maskedTypes(raw.mask, grammar);
  const keys = keysFrom(raw.maskKeys ?? []);
  const masks = own.length + builtin.length + keys.length > 0;
  if (raw.maskAs !== undefined && !masks)
    throw new MaxmunchError('invalid-request', '"maskAs" needs "mask" or "maskKeys". It does not apply to "redact".');
  if (!masks && redacted.length === 0) return undefined;

  const labels = [...new Set([...(keys.length > 0 ? [KEY_LABEL] : []), ...own, ...builtin, ...redacted])];
  const hashKey = raw.maskAs === 'hash' ? readHashKey() : undefined;
  const finders: Finder[] = [];
  if (keys.length > 0) {
    const search = yield keySearchGrammar(keys);
    finders.push({
      visibility: protocol.SEES_NO_ESCAPES,
      search: searchOf(search, [KEY_LABEL], labels, protocol.TAKES_ANY_VALUE | protocol.STOPS_AT_BREAKS),
    });
  }
  function* addOwn(
    wanted: string[],
    visibility: number,
    flagsFor: (owner: CompiledGrammar) => number,
  ): WithCompiles<void> {
    for (const owner of grammarsWith(grammar, wanted)) {
      const flags = flagsFor(owner);
      const source = searchGrammarFor(owner, wanted);
      const search = source && searchOf(yield source, wanted, labels, flags, protocol.ANY_MEMBERS);
      finders.push({
        visibility,
        tokens: { grammar: owner, wanted: wantedKinds(owner, wanted, labels, flags) },
        search,
      });
    }
  }
  yield* addOwn(own, protocol.SEES_NO_JSON_ESCAPES, (owner) =>
    spellsEscapes(owner, own) ? 0 : protocol.STOPS_AT_BREAKS,
  );
  if (builtin.length > 0)
    finders.push({
      visibility: protocol.SEES_NO_ESCAPES,
      search: searchOf(
        prebuiltGrammar(BUILTIN_SEARCH),
        builtin,
        labels,
        protocol.STOPS_AT_BREAKS | protocol.MAY_OVERLAP,
      ),
    });
  // `redact` takes a text as it stands, but the masking built-ins' rules leave all escapes to the search.
  const undoesEscapes = masks || grammarsWith(grammar, redacted).some(isWrittenForSearch);
  yield* addOwn(
    redacted,
    protocol.SEES_EVERYTHING,
    (owner) => protocol.BY_REDACT | (isWrittenForSearch(owner) ? protocol.STOPS_AT_BREAKS : 0),
  );
  if (finders.length > MOST_FINDERS)
    throw new MaxmunchError(
      'invalid-request',
      `The types to mask are those of more than ${MOST_FINDERS - 2} grammars of the list.`,
    );
  const groks = (grammar.list?.formats.map((format) => format.grammar) ?? [grammar]).filter((one) => one?.lazy.isGrok);
  const captures = [...new Set(groks.flatMap((grok) => grok?.kinds[0].groups ?? []))];
  return {
    masks,
    redacts: redacted.length > 0,
    undoesEscapes,
    hashKey,
    labels,
    finders,
    keys,
    builtinTypes: builtin,
    captures,
  };
}

/** A name means the type of the user's own grammar. The other built-ins know addresses less well than these two. */
function maskedTypes(given: RawMaskOptions['mask'], grammar: CompiledGrammar): { own: string[]; builtin: string[] } {
  if (given === undefined) return { own: [], builtin: [] };
  const typesOf = (name: string): string[] => builtinIndex()[name].types.filter((type) => type !== ERROR_TYPE);
  const offered = MASKING_BUILTINS.flatMap(typesOf);
  const users = (grammar.list?.formats.map((format) => format.grammar) ?? [grammar]).filter(
    (one) => one && !builtinNameOfId(one.id),
  );
  const isOwn = (name: string): boolean =>
    offered.includes(name) ? users.some((user) => user?.types.includes(name)) : grammar.types.includes(name);
  const names = namesFrom(
    given,
    [...new Set([...MASKING_BUILTINS, ...offered, ...grammar.types])],
    'mask',
    'unknown-type',
  );
  const builtin = names
    .filter((name) => !isOwn(name))
    .flatMap((name) => (MASKING_BUILTINS.includes(name) ? typesOf(name) : name));
  return { own: [...new Set(names.filter(isOwn))], builtin: offered.filter((type) => builtin.includes(type)) };
}

function keysFrom(lists: string | string[]): string[] {
  const keys = [...new Set([lists].flat().flatMap((list) => list.split(',').map((key) => key.trim())))];
  if (keys.length <= MOST_KEYS && keys.every((key) => key !== '' && key.length <= LONGEST_KEY)) return keys;
  throw new MaxmunchError(
    'invalid-request',
    `"maskKeys" takes up to ${MOST_KEYS} names, each of 1 to ${LONGEST_KEY} characters.`,
  );
}

function readHashKey(): string {
  const key = process.env[MASK_KEY_VARIABLE];
  if (key) return key;
  throw new MaxmunchError(
    'invalid-request',
    `"maskAs=hash" needs a key in the variable ${MASK_KEY_VARIABLE}. Without one, anybody could hash a guess and compare.`,
  );
}
