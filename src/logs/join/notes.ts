// What a record is told about the way it was put together.
import type { TextWarning } from '../../runtime/summary.js';
import type { RecordError } from '../blocks.js';
import type { LoneLine } from './lines.js';

export const JOINING_CODES = new Set<string>();

function warning(code: string, message: string): TextWarning {
  JOINING_CODES.add(code);
  return { code, message, path: '' };
}

export const NO_START = warning(
  'no-start',
  'These lines were joined, though not even the first starts with a token of the types in "startsWith".',
);

export const NO_SOURCE = warning(
  'no-source',
  'These lines were joined, though they have no value at the path in "source".',
);

export const NOT_WRAPPED = {
  cri: warning('not-wrapped', "The line does not start with CRI's time, stream and tag, and was read as it is."),
  docker: warning('not-wrapped', 'The line is not a JSON object with Docker\'s "log", and was read as it is.'),
};

export const CLOSED_EARLY = warning(
  'closed-early',
  'This line belongs to an earlier record, which had reached the limit recordBytes or could not be held any longer.',
);

const incomplete = (cause: string): TextWarning =>
  warning('incomplete-line', `This is only a piece of a line that the runtime has split: ${cause}.`);

export const INCOMPLETE = {
  unfinished: incomplete('its last part has not come'),
  tooLong: incomplete('the whole has more bytes than the limit recordBytes'),
  rest: incomplete('its earlier parts are in an earlier record'),
};

export function warn(line: LoneLine, added: TextWarning): void {
  const { warnings = [] } = line.note ?? {};
  if (!warnings.includes(added)) line.note = { ...line.note, warnings: [...warnings, added] };
}

export function fail(line: LoneLine, { code, message }: RecordError): void {
  line.note = { ...line.note, error: { code, message } };
}
