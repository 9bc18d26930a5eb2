// What a record is told when something is wrong with it. No message quotes the record, which may be secret.
import { MaxmunchError } from '../common/errors.js';
import { describeLimit, limitError } from '../common/limits.js';
import { INVALID_BYTE } from '../compiler/automata/bytes.js';
import * as protocol from '../runtime/record-protocol.js';
import { invalidUtf8Warning, scanFailure } from '../runtime/scan.js';
import type { TextWarning } from '../runtime/summary.js';
import type { RecordError } from './blocks.js';
import type { RecordJob } from './job.js';

type Settings = Pick<RecordJob, 'limits' | 'options'>;

export const CUT_OFF: RecordError = {
  code: 'invalid-json',
  message: 'The array ends without its closing bracket, so records may be missing here.',
};

export const AMBIGUOUS_TEXT: RecordError = {
  code: 'ambiguous-text',
  message: 'The member that holds the text is given twice.',
};

export function tooLong({ limits }: Settings, isFragment: boolean): RecordError {
  const message = `The record has more than ${describeLimit(limits, 'recordBytes')}, and was not scanned.`;
  return {
    code: 'record-too-large',
    message: isFragment ? `${message} This is one of its parts, which follow each other.` : message,
  };
}

export function textNotFound({ options }: Settings): RecordError {
  const message = `The record has no string at "${options.fields.join('" or "')}". Name the member that holds its text with the option "field".`;
  return { code: 'text-not-found', message };
}

/** A masked record without a text is kept, and this stands in place of its fields and template. */
export function noTextWarning(settings: Settings): TextWarning {
  return { ...textNotFound(settings), path: '' };
}

/** A line that opens an array, or that opens, continues or closes a longer value, is JSON but not NDJSON. */
export function withInputHint(error: RecordError, line: Uint8Array): RecordError {
  if (!['invalid-json', 'not-an-object', 'record-too-large'].includes(error.code)) return error;
  const [first, last] = [line[0], line[line.length - 1]].map((byte) => String.fromCharCode(byte));
  const opensArray = first === '[' && /^\[\s*([{\]]|$)/.test(String.fromCharCode(...line.subarray(0, 16)));
  const isPart = error.code === 'invalid-json' && ('"]}'.includes(first) || '{[,'.includes(last));
  if (!opensArray && !isPart) return error;
  const hint = 'For an array of records, or records of several lines, use input=json (--input json).';
  return { code: error.code, message: `${error.message} ${hint}` };
}

/** The message to show for a record. A rule's own often names the cause of unmatched text. */
export function mostTelling(warnings: TextWarning[]): string {
  return (warnings.find(({ code }) => code !== 'unmatched-text') ?? warnings[0]).message;
}

/** For bytes that the kernel has repaired. */
export function invalidBytesWarning(bytes: Uint8Array): TextWarning {
  const count = bytes.reduce((sum, byte) => sum + Number(byte === INVALID_BYTE), 0);
  return invalidUtf8Warning(bytes.indexOf(INVALID_BYTE), count);
}

export function errorOfFault(fault: number, detail: number, settings: Settings): RecordError {
  const { limits } = settings;
  switch (fault) {
    case protocol.TOO_LONG:
      return tooLong(settings, false);
    case protocol.INVALID_JSON:
      return { code: 'invalid-json', message: 'The record is not valid JSON.' };
    case protocol.NOT_AN_OBJECT:
      return { code: 'not-an-object', message: 'The record is JSON, but not an object.' };
    case protocol.TOO_MANY_SPANS:
      return limitError('record-too-large', 'The record has', limits, 'recordTokens');
    case protocol.TOO_MANY_VALUES:
      return limitError('record-too-large', 'The record has', limits, 'recordValues');
    case protocol.SPANS_TOO_LONG:
      return limitError('record-too-large', 'The record needs', limits, 'lexBytes');
    case protocol.MASKED_TOO_LONG:
      return limitError('record-too-large', 'Masked, the record has', limits, 'recordBytes');
    case protocol.TOO_MANY_COPIES:
      return { code: 'record-too-large', message: 'The record has too many masked texts to look for their copies.' };
    case protocol.LOOKS_LIKE_UTF16:
      return {
        code: 'invalid-encoding',
        message: 'Every other byte of a part of the record is NUL: this looks like UTF-16. If so, name the encoding.',
      };
    case protocol.NESTED_TOO_DEEP:
      return {
        code: 'record-too-large',
        message: `The record has JSON spelled out in more than ${protocol.MOST_NESTED_LEVELS} strings, one inside the other, or too much of it.`,
      };
    default:
      return scanFailure(fault, detail, limits);
  }
}

/** Why a field is left out of `data`, in the order of record-protocol.ts. The kernel adds the field's name. */
export const DATA_WARNINGS: string[] = [
  ['cannot-convert', 'is not a decimal integer of at most 2^53'],
  ['cannot-convert', 'is not a decimal number'],
  ['cannot-convert', 'is not true, false, yes, no, on, off, 1 or 0'],
  ['cannot-convert', 'is not a time in a known form, or has a part that is out of range'],
  ['cannot-convert', 'lacks its date or its time of day'],
  ['ambiguous-time', 'has a date that can be read in two ways. Give it a "format" under the grammar\'s "fields"'],
  ['ambiguous-time', 'has a zone that is unknown or has several meanings. For one like CST, set "timezone"'],
  ['ambiguous-time', 'lies in an hour that its zone leaves out or has twice'],
  ['too-many-pairs', `has more than ${protocol.MOST_PAIRS} different keys, of which the later ones are missing`],
].map(([code, reason]) => {
  const message = `A field is left out of "data", since it ${reason}.`;
  return `${JSON.stringify({ code, message, path: '' }).slice(0, -1)},"field":`;
});

export const MASKED_HEADER = new MaxmunchError(
  'invalid-request',
  'The first row has something to mask, so it cannot name the columns. If it is no header, leave "header" out.',
);

export const ODD_COLUMNS: TextWarning = {
  code: 'odd-columns',
  message: 'The row has more or fewer columns than the header, so its fields may have the wrong names.',
  path: '',
};
