// The part of OTLP that carries logs.

export interface Field {
  id: number;
  type: string;
  rule?: 'repeated';
}

const one = (id: number, type: string): Field => ({ id, type });
const many = (id: number, type: string): Field => ({ id, type, rule: 'repeated' });

const VALUE_FIELDS = {
  stringValue: one(1, 'string'),
  boolValue: one(2, 'bool'),
  intValue: one(3, 'int64'),
  doubleValue: one(4, 'double'),
  arrayValue: one(5, 'ArrayValue'),
  kvlistValue: one(6, 'KeyValueList'),
  bytesValue: one(7, 'bytes'),
};

export const FIELDS = {
  Request: { resourceLogs: many(1, 'ResourceLogs') },
  ResourceLogs: { resource: one(1, 'Resource'), scopeLogs: many(2, 'ScopeLogs'), schemaUrl: one(3, 'string') },
  Resource: { attributes: many(1, 'KeyValue'), droppedAttributesCount: one(2, 'uint32') },
  ScopeLogs: { scope: one(1, 'Scope'), logRecords: many(2, 'LogRecord'), schemaUrl: one(3, 'string') },
  Scope: {
    name: one(1, 'string'),
    version: one(2, 'string'),
    attributes: many(3, 'KeyValue'),
    droppedAttributesCount: one(4, 'uint32'),
  },
  LogRecord: {
    timeUnixNano: one(1, 'fixed64'),
    severityNumber: one(2, 'int32'),
    severityText: one(3, 'string'),
    body: one(5, 'AnyValue'),
    attributes: many(6, 'KeyValue'),
    droppedAttributesCount: one(7, 'uint32'),
    flags: one(8, 'fixed32'),
    traceId: one(9, 'bytes'),
    spanId: one(10, 'bytes'),
    observedTimeUnixNano: one(11, 'fixed64'),
    eventName: one(12, 'string'),
  },
  KeyValue: { key: one(1, 'string'), value: one(2, 'AnyValue') },
  AnyValue: VALUE_FIELDS,
  ArrayValue: { values: many(1, 'AnyValue') },
  KeyValueList: { values: many(1, 'KeyValue') },
  Response: { partialSuccess: one(1, 'PartialSuccess') },
  PartialSuccess: { rejectedLogRecords: one(1, 'int64'), errorMessage: one(2, 'string') },
  Status: { code: one(1, 'int32'), message: one(2, 'string') },
};

export type MessageName = keyof typeof FIELDS;

export type OtlpFormat = 'json' | 'protobuf';

/** So much of a request is turned into objects at once. */
export const SMALL_BYTES = 4 * 1024;
export const MEDIA_TYPES = { json: 'application/json', protobuf: 'application/x-protobuf' };
export const ID_BYTES = { traceId: 16, spanId: 8 };
/** A map takes three levels of messages, and protobuf readers stop at a hundred. */
export const MOST_LEVELS = 30;

/** The one member of an object that stands for a value which JSON lacks, as in {"$double": "NaN"}. */
export const TAG = /^\$(utf8|base64|double)$/;
/** A real map with such a name as its only key is written with one more "$". */
export const TAG_OR_ESCAPED = /^\$+(utf8|base64|double)$/;

export function isHexId(text: string, name: keyof typeof ID_BYTES): boolean {
  return text.length === 2 * ID_BYTES[name] && /^[\da-f]+$/i.test(text);
}

export function isBase64(text: string): boolean {
  return /^[\w+/-]*={0,2}$/.test(text);
}
