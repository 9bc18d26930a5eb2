// Turns an OTLP request into log records. docs/stores.md shows their shape.
import { isUtf8 } from 'node:buffer';
import { MaxmunchError, messageOf } from '../../common/errors.js';
import { describeLimit, type Limits, limitError } from '../../common/limits.js';
import { Fields, notOtlp } from './fields.js';
import { ID_BYTES, isHexId, type OtlpFormat } from './messages.js';
import { timeText } from './times.js';
import { mapJson, valueJson } from './value-to-json.js';

/** Each text is JSON members without braces, and may be empty. */
export interface ScopeRecords {
  /** An index into the batch's resources, so that a large one crosses between threads only once. */
  resource: number;
  scope: string;
  /** Of each record: times, IDs and numbers, which have been checked and which masking must not see. */
  stamps: string[];
  /** Of each record: all that may hold a secret. */
  contents: string[];
}

export interface OtlpBatch {
  resources: string[];
  scopes: ScopeRecords[];
  /** How many records were left out, and why the first was. */
  rejected: number;
  firstFault?: string;
  warning?: string;
}

export const RECORD_MEMBERS = [
  ...['time', 'observedTime', 'traceId', 'spanId', 'flags', 'severityNumber', 'droppedAttributesCount'],
  ...['severityText', 'eventName', 'message', 'body', 'attributes', 'resource', 'scope'],
];

const REPAIRED = 'Bytes that are not UTF-8 have been replaced by U+FFFD.';
/** JSON.parse would round these. Inside a string the name's quotes would be escaped, so this matches only members. */
const LONG_NUMBER = /("(?:int_?value|(?:observed_?)?time_?unix_?nano)"\s*:\s*)(-?[1-9]\d{15,20})(?=\s*[,}])/gi;
const SEVERITIES = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'].flatMap((level) =>
  ['', '2', '3', '4'].map((step) => `SEVERITY_NUMBER_${level}${step}`),
);
/** Two braces and two commas. */
const PUNCTUATION_BYTES = 4;

/** A fault in one record costs only that record. Any other is thrown. */
export async function readRequest(body: Uint8Array, format: OtlpFormat, limits: Limits): Promise<OtlpBatch> {
  const { request, warning } = format === 'json' ? parseJson(body) : await parseProtobuf(body);
  if (body.length > 0 && request.raw('resourceLogs') === undefined && !(format === 'json' && request.isEmpty))
    throw notOtlp('', 'has no resourceLogs, so it is not an OTLP request with logs');
  const batch: OtlpBatch = { resources: [], scopes: [], rejected: 0, warning };
  let totalBytes = 0;
  for (const resourceLogs of request.list('resourceLogs')) {
    const resource = originJson('resource', resourceLogs, []);
    const resourceIndex = batch.resources.push(resource) - 1;
    const resourceBytes = Buffer.byteLength(resource);
    for (const scopeLogs of resourceLogs.list('scopeLogs')) {
      const scope = originJson('scope', scopeLogs, ['name', 'version']);
      const sharedBytes = resourceBytes + Buffer.byteLength(scope) + PUNCTUATION_BYTES;
      const records: ScopeRecords = { resource: resourceIndex, scope, stamps: [], contents: [] };
      for (const record of scopeLogs.list('logRecords')) {
        try {
          const [stamp, content] = [stampOf(record), contentOf(record)];
          const bytes = sharedBytes + Buffer.byteLength(content);
          if (bytes > limits.recordBytes)
            throw notOtlp(record.path, `has more than ${describeLimit(limits, 'recordBytes')}`);
          totalBytes += bytes;
          records.stamps.push(stamp);
          records.contents.push(content);
        } catch (error) {
          if (!(error instanceof MaxmunchError)) throw error;
          batch.rejected++;
          batch.firstFault ??= error.message;
        }
      }
      if (records.stamps.length > 0) batch.scopes.push(records);
    }
  }
  if (totalBytes > limits.bodyBytes)
    throw limitError('body-too-large', 'With the resource in each record, the input has', limits, 'bodyBytes');
  return batch;
}

export function joined(...members: string[]): string {
  return members.reduce((all, next) => (all && next ? `${all},${next}` : all || next), '');
}

function parseJson(body: Uint8Array): { request: Fields; warning?: string } {
  let parsed: unknown;
  try {
    parsed = JSON.parse(new TextDecoder().decode(body).replace(LONG_NUMBER, '$1"$2"'));
  } catch {
    // The parser's message quotes the text.
    throw notOtlp('', 'is not valid JSON. For protobuf, send Content-Type: application/x-protobuf');
  }
  return { request: new Fields(parsed), warning: isUtf8(body) ? undefined : REPAIRED };
}

async function parseProtobuf(body: Uint8Array): Promise<{ request: Fields; warning?: string }> {
  const { decode } = await import('./protobuf.js');
  try {
    return { request: new Fields(decode('Request', body)) };
  } catch {
    try {
      return { request: new Fields(decode('Request', body, { repairsText: true })), warning: REPAIRED };
    } catch (error) {
      throw notOtlp('', `is not an ExportLogsServiceRequest in protobuf (${messageOf(error)})`);
    }
  }
}

function originJson(name: string, parent: Fields, texts: string[]): string {
  const origin = parent.message(name);
  const members = joined(
    ...texts.map((text) => textMember(origin, text)),
    attributesMember(origin),
    countMember(origin, 'droppedAttributesCount'),
    textMember(parent, 'schemaUrl'),
  );
  return members && `"${name}":{${members}}`;
}

function stampOf(record: Fields): string {
  return joined(
    timeMember(record, 'time'),
    timeMember(record, 'observedTime'),
    idMember(record, 'traceId'),
    idMember(record, 'spanId'),
    countMember(record, 'flags'),
    severityMember(record),
    countMember(record, 'droppedAttributesCount'),
  );
}

function contentOf(record: Fields): string {
  const body = valueJson(record.message('body'));
  return joined(
    textMember(record, 'severityText'),
    textMember(record, 'eventName'),
    body === 'null' ? '' : `"${body.startsWith('"') ? 'message' : 'body'}":${body}`,
    attributesMember(record),
  );
}

function textMember(fields: Fields, name: string): string {
  const text = fields.text(name);
  return text && `"${name}":${JSON.stringify(text)}`;
}

function countMember(fields: Fields, name: string, bits = 32): string {
  const count = fields.unsigned(name, bits);
  return count ? `"${name}":${count}` : '';
}

function attributesMember(fields: Fields): string {
  const pairs = fields.list('attributes');
  return pairs.length > 0 ? `"attributes":${mapJson(pairs)}` : '';
}

function timeMember(record: Fields, name: string): string {
  const nanos = record.unsigned(`${name}UnixNano`, 64);
  return nanos ? `"${name}":"${timeText(nanos)}"` : '';
}

function idMember(record: Fields, name: keyof typeof ID_BYTES): string {
  const given = record.raw(name);
  const hex = given instanceof Uint8Array ? Buffer.from(given).toString('hex') : record.text(name);
  if (hex && !isHexId(hex, name)) throw record.fault(name, `must be ${ID_BYTES[name]} bytes, in JSON as hex`);
  return hex && `"${name}":"${hex.toLowerCase()}"`;
}

/** OTLP asks for the number, but a general protobuf library writes the name. */
function severityMember(record: Fields): string {
  const given = record.raw('severityNumber');
  if (given === 'SEVERITY_NUMBER_UNSPECIFIED') return '';
  const named = typeof given === 'string' ? SEVERITIES.indexOf(given) + 1 : 0;
  return named ? `"severityNumber":${named}` : countMember(record, 'severityNumber', 31);
}
