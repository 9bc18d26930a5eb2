import type { CompileOptions } from '../types.js';

/** A list, or one string with commas. */
type Names<Name extends string = string> = string | readonly Name[];

/** docs/records.md and docs/masking.md are the reference. */
export interface RecordOptions extends CompileOptions {
  /** By default `lines`. */
  input?: 'lines' | 'ndjson' | 'json';
  /** Where a JSON record's text is; by default `message`, `log` or `msg`. */
  field?: string;
  /** The member to add; by default `lex`. */
  target?: string;
  /** What it holds; by default fields and template, or with `auto`, data. */
  include?: Names<'fields' | 'template' | 'data' | 'event' | 'tokens'>;
  /** Keeps only the records that meet this condition, such as `status >= 500`. */
  where?: string;
  /** The member or field with a record's time, if it has no usual name. */
  timeField?: string;
  /** The same for its level. */
  levelField?: string;
  /** Types to mask everywhere in a record, such as `secrets,personal`. */
  mask?: Names;
  /** Names of members and keys whose whole values are masked. */
  maskKeys?: Names;
  /** `hash` needs a key in MAXMUNCH_MASK_KEY. */
  maskAs?: 'type' | 'hash';
  /** Types to mask in a record's text alone. */
  redact?: Names;
  /** A line that does not start with such a token joins the record before it. */
  startsWith?: Names;
  /** Joins stack traces to their first line. */
  multiline?: 'auto';
  /** Takes off a container runtime's wrapping. */
  unwrap?: 'cri' | 'docker';
  /** Only JSON records that have the same value at this path are joined. */
  source?: string;
  /** The first row of a CSV or TSV input names the fields of `data`. */
  header?: boolean;
  /** An IANA name or an offset, for times that have none; by default UTC. */
  timezone?: string;
  /** Of the bytes that are written, if they are not UTF-8 and have no byte-order mark. */
  encoding?: string;
}
