import { MaxmunchError } from '../../common/errors.js';
import { namesFrom } from '../../common/name-lists.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { kindFactsOf } from '../kind-facts.js';
import type { ErrorPolicy } from '../scan.js';
import type { Unit } from '../token.js';

export const FORMATS = ['json', 'ndjson', 'binary', 'counts', 'arrow'] as const;
export type Format = (typeof FORMATS)[number];

/** Not every token has these. */
export const EXTRAS: readonly string[] = ['value', 'groups', 'groupSpans', 'channel'];
export const FIELDS = [
  'type',
  'text',
  'offset',
  'length',
  'line',
  'column',
  'value',
  'groups',
  'groupSpans',
  'channel',
] as const;
export type Field = (typeof FIELDS)[number];

export const TOKEN_INPUTS = ['text', 'documents'] as const;
type TokenInput = (typeof TOKEN_INPUTS)[number];

/** The options of `tokenize` as a query string or a command line gives them. */
export interface RawTokenOptions {
  input?: TokenInput;
  fields?: string | string[];
  types?: string | string[];
  channels?: string | string[];
  groupSpans?: boolean;
  skipped?: boolean;
  onError?: ErrorPolicy;
  unit?: Unit;
}

export interface TokenOptions {
  input: TokenInput;
  format: Format | 'table';
  isColoured?: boolean;
  fields: readonly Field[];
  types?: readonly string[];
  channels?: readonly string[];
  keepSkipped: boolean;
  onError: ErrorPolicy;
  unit: Unit;
}

export function checkTokenOptions(
  raw: RawTokenOptions,
  grammar: CompiledGrammar,
  format: TokenOptions['format'],
): TokenOptions {
  const { unit = 'bytes' } = raw;
  if (unit !== 'bytes' && format === 'binary')
    throw new MaxmunchError(
      'invalid-request',
      `The binary format counts bytes. For "unit=${unit}", use json, ndjson or arrow.`,
    );
  const hasChannels = kindFactsOf(grammar).channels.length > 1;
  const fields =
    raw.fields === undefined
      ? FIELDS.filter((field) => field !== 'groupSpans' && (field !== 'channel' || hasChannels))
      : namesFrom(raw.fields, FIELDS, 'fields', 'unknown-field');
  return {
    input: raw.input ?? 'text',
    format,
    unit,
    fields: raw.groupSpans ? [...fields, 'groupSpans'] : fields,
    types: raw.types === undefined ? undefined : namesFrom(raw.types, grammar.types, 'types', 'unknown-type'),
    channels: channelsFrom(raw.channels, grammar),
    keepSkipped: raw.skipped ?? false,
    onError: raw.onError ?? 'token',
  };
}

export function channelsFrom(
  given: string | readonly string[] | undefined,
  grammar: CompiledGrammar,
): string[] | undefined {
  return given === undefined
    ? undefined
    : namesFrom([given].flat(), kindFactsOf(grammar).channels, 'channels', 'unknown-channel');
}
