// OTLP's messages on the wire. Import this on demand: most processes never need the library.
import protobuf, { type IField, type IType, type Root } from 'protobufjs/light.js';

const one = (id: number, type: string): IField => ({ id, type });
const many = (id: number, type: string): IField => ({ id, type, rule: 'repeated' });

const VALUE_FIELDS = {
  stringValue: one(1, 'string'),
  boolValue: one(2, 'bool'),
  intValue: one(3, 'int64'),
  doubleValue: one(4, 'double'),
  arrayValue: one(5, 'ArrayValue'),
  kvlistValue: one(6, 'KeyValueList'),
  bytesValue: one(7, 'bytes'),
};

const FIELDS = {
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

function rootOf(edition: 'proto2' | 'proto3'): Root {
  const types = Object.entries(FIELDS).map(([name, fields]): [string, IType] => {
    const oneofs = fields === VALUE_FIELDS ? { value: { oneof: Object.keys(fields) } } : undefined;
    return [name, { edition, fields, oneofs }];
  });
  return protobuf.Root.fromJSON({ nested: Object.fromEntries(types) });
}

const STRICT = rootOf('proto3');
/** The same messages, but bytes that are not UTF-8 become U+FFFD. */
const LENIENT = rootOf('proto2');

export function encode(name: MessageName, message: object): Buffer {
  const type = STRICT.lookupType(name);
  const bytes = type.encode(type.fromObject(message)).finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Throws if the bytes are no such message. */
export function decode(name: MessageName, bytes: Uint8Array, { repairsText = false } = {}): Record<string, unknown> {
  const type = (repairsText ? LENIENT : STRICT).lookupType(name);
  return type.toObject(type.decode(bytes), { longs: String });
}
