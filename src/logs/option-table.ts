// Each record option, once. The query, the flags, the keys of a pipeline and the library's options are made from this.
import { MASK_KEY_VARIABLE, MASK_STYLES } from './masking/plan.js';
import { INCLUDES, INPUTS, MULTILINE_STYLES, type RawRecordOptions, WRAPPINGS } from './options.js';

export interface RecordOption {
  /** One of these texts, any text, a list of names, or a switch. */
  shape: readonly string[] | 'string' | 'names' | 'boolean';
  /** What a flag's value is called. */
  value: string;
  description: string;
  /** Given but empty, it is refused: that is usually a variable which was meant to be set. */
  isSafeguard?: boolean;
}

const text = (value: string, description: string): RecordOption => ({ shape: 'string', value, description });
const names = (description: string, isSafeguard = false): RecordOption => ({
  shape: 'names',
  value: 'list',
  description,
  isSafeguard,
});
const choice = (shape: readonly string[], value: string, description: string): RecordOption => ({
  shape,
  value,
  description,
});

export const RECORD_OPTIONS: Record<keyof RawRecordOptions, RecordOption> = {
  input: choice(INPUTS, 'shape', "By default it follows the Content-Type or a file's extension, or is lines."),
  field: text('path', "The dotted path of a JSON record's text; by default message, log or msg."),
  target: text('name', 'The member to add; by default lex.'),
  include: names(`What the target holds, from ${INCLUDES.join(', ')}; by default the first two, or with auto, data.`),
  where: text('condition', 'Keeps only the records that meet it, such as status >= 500.'),
  timeField: text('path', "The member or field with a record's time, if it has no usual name."),
  levelField: text('path', 'The same for its level.'),
  mask: names(
    "Types to mask everywhere in a record: the grammar's own, or of secrets and personal, or those two names.",
    true,
  ),
  maskKeys: names('Names of members and keys whose whole values are masked.', true),
  maskAs: choice(MASK_STYLES, 'style', `By default type. hash needs a key in ${MASK_KEY_VARIABLE}.`),
  redact: names("Types to mask in a record's text alone.", true),
  startsWith: names('A line that does not start with such a token joins the record before it.'),
  multiline: choice(MULTILINE_STYLES, 'style', 'Joins stack traces to their first line.'),
  unwrap: choice(
    WRAPPINGS,
    'runtime',
    "Takes off a container runtime's wrapping, and joins the parts of a split line.",
  ),
  source: text('path', 'Only JSON records with the same value at this dotted path are joined.'),
  header: { shape: 'boolean', value: '', description: 'The first row of a CSV or TSV input names the fields of data.' },
  timezone: text('zone', 'An IANA name or an offset, for times that have none; by default UTC.'),
  encoding: text('name', 'Of the input, if it is not UTF-8 and has no byte-order mark.'),
};

export function mapRecordOptions<T>(
  make: (option: RecordOption, name: string) => T,
): Record<keyof RawRecordOptions, T> {
  const entries = Object.entries(RECORD_OPTIONS).map(([name, option]) => [name, make(option, name)]);
  return Object.fromEntries(entries);
}
