// biome-ignore lint/suspicious/noTsIgnore: it is for the declarations, in a project without Node's types
/** @ts-ignore */
import type { Transform } from 'node:stream';
import type { GrokSource } from '../../importers/grok/import.js';
import type { Grammar, Lexer } from '../types.js';
import type { RecordOptions } from './options.js';
import { RecordStream } from './stream.js';

type Listed = Grammar | GrokSource | Lexer | string;

/** A stream that takes a log and gives its records as NDJSON, by a grammar, a list of them, or `auto`. A wrong grammar or option throws here. */
export function records(grammar: Listed | readonly Listed[], options: RecordOptions = {}): Transform {
  return new RecordStream(grammar, options);
}
