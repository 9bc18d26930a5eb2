// OTLP's messages on the wire. Import this on demand: most processes never need the library.
import protobuf, { type IType, type Root } from 'protobufjs/light.js';
import { FIELDS, type Field, type MessageName } from './messages.js';

const WIRE_TYPES = new Map(Object.entries(protobuf.types.basic));
const WITH_LENGTH = 2;

export function tagOf({ id, type }: Field): number {
  return (id << 3) | (WIRE_TYPES.get(type) ?? WITH_LENGTH);
}

function rootOf(edition: 'proto2' | 'proto3'): Root {
  const types = Object.entries(FIELDS).map(([name, fields]): [string, IType] => {
    const oneofs = name === 'AnyValue' ? { value: { oneof: Object.keys(fields) } } : undefined;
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
