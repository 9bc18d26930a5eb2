// Turns an OTLP request into log records. docs/stores.md shows their shape.
import { MaxmunchError } from '../../common/errors.js';
import { type Limits, limitError } from '../../common/limits.js';
import { CHUNK_BYTES, type Chunks } from '../../io/chunks.js';
import { awaitedTurn } from '../../io/turns.js';
import { Fields, notOtlp } from './fields.js';
import { ID_BYTES, isHexId, type OtlpFormat } from './messages.js';
import { parseJson } from './parse-json.js';
import { type Json, RecordText, TooLarge } from './record-text.js';
import { timeText } from './times.js';
import { addMap, addValue, kindOf } from './value-to-json.js';

export interface OtlpRecord {
  /** Times, IDs and numbers, which have been checked and which masking must not see. Members without braces, or none. */
  stamp: string;
  /** All that may hold a secret. None is empty. */
  members: Json[];
}

interface Scope {
  scopeLogs: Fields;
  /** Those of the resource and the scope, and their size in a record: infinite if they alone are too large for one. */
  members: Json[];
  bytes: number;
}

export const RECORD_MEMBERS = [
  ...['time', 'observedTime', 'traceId', 'spanId', 'flags', 'severityNumber', 'droppedAttributesCount'],
  ...['severityText', 'eventName', 'message', 'body', 'attributes', 'resource', 'scope'],
];

const REPAIRED = 'Bytes that are not UTF-8 have been replaced by U+FFFD.';
const SEVERITIES = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'].flatMap((level) =>
  ['', '2', '3', '4'].map((step) => `SEVERITY_NUMBER_${level}${step}`),
);
/** Two braces and two commas. */
const PUNCTUATION_BYTES = 4;

/** It holds the body, and makes each record only when that is asked for. */
export class OtlpRequest {
  /** How many of the records so far were left out, and why the first was. */
  rejected = 0;
  firstFault?: string;

  private constructor(
    private readonly request: Fields,
    private readonly limits: Limits,
    public warning?: string,
  ) {}

  /** A fault in one record costs only that record. Any other is thrown here, before a record is made. */
  static async read(body: Buffer, format: OtlpFormat, limits: Limits): Promise<OtlpRequest> {
    const parse = format === 'json' ? parseJson : (await import('./parse-protobuf.js')).parseProtobuf;
    const { request, isRepaired } = await parse(body);
    const fields = await Fields.of(request);
    if (body.length > 0 && fields.raw('resourceLogs') === undefined && !(format === 'json' && fields.isEmpty))
      throw notOtlp('', 'has no resourceLogs, so it is not an OTLP request with logs');
    let totalBytes = body.length;
    for await (const { scopeLogs, bytes } of scopesOf(fields, limits)) {
      const count = await scopeLogs.count('logRecords');
      if (bytes <= limits.recordBytes) totalBytes += count * bytes;
    }
    if (totalBytes > limits.bodyBytes)
      throw limitError('body-too-large', 'With the resource in each record, the input has', limits, 'bodyBytes');
    return new OtlpRequest(fields, limits, isRepaired ? REPAIRED : undefined);
  }

  /** As a job with `hasStamps` reads them. A span ID of 16 digits may well pass for a card, so it is kept from masking. */
  async *lines(): Chunks {
    let lines = '';
    for await (const { stamp, members } of this.records()) {
      lines += stamp ? `${stamp},{` : '{';
      for (const [index, json] of members.entries()) {
        if (index > 0) lines += ',';
        if (typeof json === 'string') lines += json;
        else {
          yield* [Buffer.from(lines), ...json];
          lines = '';
        }
      }
      lines += '}\n';
      if (lines.length < CHUNK_BYTES) continue;
      yield Buffer.from(lines);
      lines = '';
    }
    if (lines) yield Buffer.from(lines);
  }

  async *records(): AsyncGenerator<OtlpRecord> {
    for await (const { scopeLogs, members, bytes } of scopesOf(this.request, this.limits)) {
      for await (const record of scopeLogs.list('logRecords')) {
        await awaitedTurn();
        try {
          const out = new RecordText(record.path, this.limits, bytes);
          const stamp = this.stampOf(record, out);
          const content = await contentOf(record, out);
          yield { stamp, members: content.length > 0 ? [content, ...members] : members };
        } catch (error) {
          if (!(error instanceof MaxmunchError)) throw error;
          this.rejected++;
          this.firstFault ??= error.message;
        }
      }
    }
  }

  /** A malformed field costs no record. It goes on among the members that are masked, as `invalidTraceId` and so on. */
  private stampOf(record: Fields, out: RecordText): string {
    const members = STAMP_FIELDS.map(([name, read]) => {
      try {
        return read(record, name);
      } catch (error) {
        if (!(error instanceof MaxmunchError)) throw error;
        this.warning ??= `A field is set aside: ${error.message}`;
        const given = record.raw(name);
        out.begin(`invalid${name[0].toUpperCase()}${name.slice(1)}`);
        out.addString(
          given instanceof Uint8Array
            ? Buffer.from(given).toString('hex')
            : typeof given === 'object'
              ? ''
              : String(given),
        );
        return '';
      }
    });
    return members.filter(Boolean).join(',');
  }
}

async function* scopesOf(request: Fields, limits: Limits): AsyncGenerator<Scope> {
  for await (const resourceLogs of request.list('resourceLogs')) {
    await awaitedTurn();
    const resource = await originOf('resource', resourceLogs, [], limits);
    const resourceBytes = sizeOf(resource);
    for await (const scopeLogs of resourceLogs.list('scopeLogs')) {
      await awaitedTurn();
      const scope = await originOf('scope', scopeLogs, ['name', 'version'], limits);
      const members = [resource, scope].filter((json): json is Json => Boolean(json));
      yield { scopeLogs, members, bytes: resourceBytes + sizeOf(scope) + PUNCTUATION_BYTES };
    }
  }
}

function sizeOf(origin: Json | undefined): number {
  if (origin === undefined) return Number.POSITIVE_INFINITY;
  return typeof origin === 'string' ? Buffer.byteLength(origin) : origin.reduce((sum, { length }) => sum + length, 0);
}

/** Nothing if it is too large for a record. */
async function originOf(name: string, parent: Fields, texts: string[], limits: Limits): Promise<Json | undefined> {
  const origin = await parent.message(name);
  const out = new RecordText(origin.path, limits);
  const opening = `"${name}":{`;
  try {
    out.open(opening);
    for (const text of texts) addText(out, origin, text);
    await addAttributes(out, origin);
    const dropped = countMember(origin, 'droppedAttributesCount');
    if (dropped) {
      out.begin();
      out.add(dropped);
    }
    addText(out, parent, 'schemaUrl');
    out.add('}');
    const json = out.finish();
    return json === `${opening}}` ? '' : json;
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}

const STAMP_FIELDS: [name: string, read: (record: Fields, name: string) => string][] = [
  ['timeUnixNano', timeMember],
  ['observedTimeUnixNano', timeMember],
  ['traceId', (record) => idMember(record, 'traceId')],
  ['spanId', (record) => idMember(record, 'spanId')],
  ['flags', countMember],
  ['severityNumber', severityMember],
  ['droppedAttributesCount', countMember],
];

async function contentOf(record: Fields, out: RecordText): Promise<Json> {
  addText(out, record, 'severityText');
  addText(out, record, 'eventName');
  const body = await record.message('body');
  const kind = kindOf(body);
  if (kind) {
    out.begin(kind === 'stringValue' ? 'message' : 'body');
    await addValue(out, body);
  }
  await addAttributes(out, record);
  return out.finish();
}

function addText(out: RecordText, fields: Fields, name: string): void {
  const text = fields.text(name);
  if (!text) return;
  out.begin(name);
  out.addString(text);
}

async function addAttributes(out: RecordText, fields: Fields): Promise<void> {
  if (fields.isEmptyList('attributes')) return;
  out.begin('attributes');
  await addMap(out, fields, 'attributes');
}

function countMember(fields: Fields, name: string, bits = 32): string {
  const count = fields.unsigned(name, bits);
  return count ? `"${name}":${count}` : '';
}

function timeMember(record: Fields, name: string): string {
  const nanos = record.unsigned(name, 64);
  return nanos ? `"${name.replace('UnixNano', '')}":"${timeText(nanos)}"` : '';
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
