// Makes a frame into a record: finds its text, or says what is wrong with it.
import { isUtf8 } from 'node:buffer';
import { isRecord } from '../common/is-record.js';
import { describeLimit, type Limits } from '../common/limits.js';
import type { TextWarning } from '../runtime/summary.js';
import type { Frame } from './framing.js';
import type { Input, RecordOptions } from './options.js';
import type { RecordScan } from './record-scan.js';

export interface RecordError {
  code: string;
  /** Never quotes the record, which may be secret. */
  message: string;
}

/** A JSON object around the text. */
export interface Envelope {
  /** As it came, on one line. */
  json: string;
  /** Where the text is, if it was found. */
  path?: string[];
  hasTarget: boolean;
}

export interface Incoming {
  /** Without an envelope, this is all of the record. */
  text: Uint8Array | string;
  envelope?: Envelope;
  error?: RecordError;
  warnings?: TextWarning[];
  /** The envelopes of the records that were joined to this one. */
  joined?: Envelope[];
}

const CUT_OFF: RecordError = {
  code: 'invalid-json',
  message: 'The array ends without its closing bracket, so records may be missing here.',
};

export class RecordReader {
  constructor(
    private readonly input: Input,
    private readonly options: RecordOptions,
    private readonly limits: Limits,
    private readonly scan: RecordScan,
  ) {}

  /** Gives nothing for a blank line between JSON records. */
  read({ bytes, isFragment, isCutOff }: Frame): Incoming | undefined {
    if (isCutOff) return { text: '', error: CUT_OFF };
    const isTooLong = isFragment || bytes.length > this.limits.recordBytes;
    if (this.input === 'lines' || isFragment)
      return isTooLong ? { text: bytes, error: this.tooLong(isFragment) } : { text: bytes };

    let json = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
    let warnings: TextWarning[] | undefined;
    if (json.includes('\ufffd') && !isUtf8(bytes)) {
      this.scan.load(bytes);
      [json, warnings] = [this.scan.text(), this.scan.warnings()];
    }
    json = json.trim();
    if (json === '') return undefined;
    const record = this.readJson(json);
    if (isTooLong) record.error = this.tooLong(false);
    record.warnings = warnings;
    return record;
  }

  private readJson(json: string): Incoming {
    let value: unknown;
    try {
      value = JSON.parse(json);
    } catch {
      return { text: json, error: { code: 'invalid-json', message: 'The record is not valid JSON.' } };
    }
    if (!isRecord(value))
      return { text: json, error: { code: 'not-an-object', message: 'The record is JSON, but not an object.' } };

    const { fields, target } = this.options;
    // Valid JSON has line ends only between its tokens.
    const oneLine =
      this.input === 'json' && /[\r\n]/.test(json)
        ? json
            .split(/[\r\n]+/)
            .map((line) => line.trim())
            .join('')
        : json;
    const envelope: Envelope = { json: oneLine, hasTarget: Object.hasOwn(value, target) };
    for (const field of fields) {
      const found = findText(value, field);
      if (!found) continue;
      envelope.path = found.path;
      return { text: found.text, envelope };
    }
    const message = `The record has no string at "${fields.join('" or "')}". Name the member that holds its text with the option "field".`;
    return { text: '', envelope, error: { code: 'text-not-found', message } };
  }

  private tooLong(isFragment: boolean): RecordError {
    const message = `The record has more than ${describeLimit(this.limits, 'recordBytes')}, and was not scanned.`;
    return {
      code: 'record-too-large',
      message: isFragment ? `${message} This is one of its parts, which follow each other.` : message,
    };
  }
}

/** Shippers write both {"log": {"text": …}} and {"log.text": …}, so a dot may be a step or part of a name. */
function findText(object: Record<string, unknown>, dotted: string): { text: string; path: string[] } | undefined {
  const whole = object[dotted];
  if (typeof whole === 'string' && Object.hasOwn(object, dotted)) return { text: whole, path: [dotted] };
  for (let dot = dotted.indexOf('.'); dot >= 0; dot = dotted.indexOf('.', dot + 1)) {
    const name = dotted.slice(0, dot);
    const inner = Object.hasOwn(object, name) ? object[name] : undefined;
    const found = isRecord(inner) ? findText(inner, dotted.slice(dot + 1)) : undefined;
    if (found) return { text: found.text, path: [name, ...found.path] };
  }
  return undefined;
}

/** A line of nothing but spaces and tabs is no record. */
export function isBlank({ text, envelope, error }: Incoming): boolean {
  return !envelope && !error && typeof text !== 'string' && text.every((byte) => byte === 0x20 || byte === 0x09);
}
