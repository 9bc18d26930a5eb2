import { namesFrom } from '../../common/name-lists.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { ErrorPolicy } from '../scan.js';

export const FORMATS = ['json', 'ndjson', 'binary', 'counts'] as const;
export type Format = (typeof FORMATS)[number];

export const FIELDS = ['type', 'text', 'offset', 'length', 'line', 'column', 'value', 'groups'] as const;
export type Field = (typeof FIELDS)[number];

/** The options of `tokenize` as a query string or a command line gives them. */
export interface RawTokenOptions {
  fields?: string | string[];
  types?: string | string[];
  skipped?: boolean;
  onError?: ErrorPolicy;
}

export interface TokenOptions {
  format: Format;
  fields: readonly Field[];
  types?: readonly string[];
  keepSkipped: boolean;
  onError: ErrorPolicy;
}

export function checkTokenOptions(raw: RawTokenOptions, { types }: CompiledGrammar, format: Format): TokenOptions {
  return {
    format,
    fields: raw.fields === undefined ? FIELDS : namesFrom(raw.fields, FIELDS, 'fields', 'unknown-field'),
    types: raw.types === undefined ? undefined : namesFrom(raw.types, types, 'types', 'unknown-type'),
    keepSkipped: raw.skipped ?? false,
    onError: raw.onError ?? 'token',
  };
}
