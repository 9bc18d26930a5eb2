import { MaxmunchError } from '../../common/errors.js';
import { namesFrom } from '../../common/name-lists.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { ErrorPolicy } from '../scan.js';
import type { Unit } from '../token.js';

export const FORMATS = ['json', 'ndjson', 'binary', 'counts', 'arrow'] as const;
export type Format = (typeof FORMATS)[number];

export const FIELDS = ['type', 'text', 'offset', 'length', 'line', 'column', 'value', 'groups'] as const;
export type Field = (typeof FIELDS)[number];

export const TOKEN_INPUTS = ['text', 'documents'] as const;
type TokenInput = (typeof TOKEN_INPUTS)[number];

/** The options of `tokenize` as a query string or a command line gives them. */
export interface RawTokenOptions {
  input?: TokenInput;
  fields?: string | string[];
  types?: string | string[];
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
  keepSkipped: boolean;
  onError: ErrorPolicy;
  unit: Unit;
}

export function checkTokenOptions(
  raw: RawTokenOptions,
  { types }: CompiledGrammar,
  format: TokenOptions['format'],
): TokenOptions {
  const { unit = 'bytes' } = raw;
  if (unit !== 'bytes' && format === 'binary')
    throw new MaxmunchError(
      'invalid-request',
      `The binary format counts bytes. For "unit=${unit}", use json, ndjson or arrow.`,
    );
  return {
    input: raw.input ?? 'text',
    format,
    unit,
    fields: raw.fields === undefined ? FIELDS : namesFrom(raw.fields, FIELDS, 'fields', 'unknown-field'),
    types: raw.types === undefined ? undefined : namesFrom(raw.types, types, 'types', 'unknown-type'),
    keepSkipped: raw.skipped ?? false,
    onError: raw.onError ?? 'token',
  };
}
