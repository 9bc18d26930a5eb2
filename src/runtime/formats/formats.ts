import { ARROW } from './arrow.js';
import type { OutputFormat } from './format.js';
import { COUNTS, JSON_ARRAY, JSON_LINES } from './json.js';
import { TABLE } from './table.js';
import type { TokenOptions } from './token-options.js';
import { BINARY } from './write-binary.js';

export const OUTPUT_FORMATS: Record<TokenOptions['format'], OutputFormat> = {
  json: JSON_ARRAY,
  ndjson: JSON_LINES,
  counts: COUNTS,
  binary: BINARY,
  arrow: ARROW,
  table: TABLE,
};
