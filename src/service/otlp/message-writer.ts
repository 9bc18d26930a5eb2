// Writes protobuf as its values are read, and in turns. Import this on demand.
import protobuf from 'protobufjs/light.js';
import { awaitedTurn } from '../../io/turns.js';
import type { AnyValue, KeyValue } from './json-to-value.js';
import { FIELDS, type Field, SMALL_BYTES } from './messages.js';
import { tagOf } from './protobuf.js';

type Scalar = string | number | bigint | boolean | Uint8Array;

const { AnyValue: VALUE, KeyValue: PAIR, ArrayValue: ARRAY, KeyValueList: MAP } = FIELDS;

export class MessageWriter {
  private readonly writer = protobuf.Writer.create();
  private turnAt = SMALL_BYTES;

  /** `room` spares the copies of growing. Memory costs nothing until it is written to. */
  constructor(room = 0) {
    if (room > 0) this.writer.buf = Buffer.allocUnsafe(room);
  }

  get bytes(): Buffer {
    const { buffer, byteOffset, length } = this.writer.finish(true);
    return Buffer.from(buffer, byteOffset, length);
  }

  /** Opens a message, which the next `close` ends. */
  open(field: Field): void {
    this.writer.uint32(tagOf(field)).fork();
  }

  close(): void {
    this.writer.ldelim();
  }

  /** For fields that another writer has written. */
  append(fields: Uint8Array): void {
    this.writer.raw(fields);
  }

  private scalar(field: Field, value: Scalar | undefined): void {
    if (value === undefined) return;
    const writer = this.writer.uint32(tagOf(field));
    if (typeof value === 'object') writer.bytes(value);
    else if (typeof value === 'boolean') writer.bool(value);
    else if (field.type === 'string') writer.string(String(value));
    else if (field.type === 'int64' || field.type === 'fixed64')
      writer[field.type](typeof value === 'bigint' ? String(value) : value);
    else writer[field.type as 'double' | 'fixed32' | 'int32' | 'uint32'](Number(value));
  }

  /** For a field that is left out where it has its default. */
  unlessDefault(field: Field, value: Scalar | undefined): void {
    if (value instanceof Uint8Array ? value.length > 0 : value) this.scalar(field, value);
  }

  async pairs(field: Field, pairs: Iterable<KeyValue>): Promise<void> {
    for (const { key, value } of pairs) {
      this.open(field);
      this.unlessDefault(PAIR.key, key);
      const rest = this.value(PAIR.value, value);
      if (rest) await rest;
      this.close();
    }
  }

  /** Returns a promise only where there is something to wait for. */
  value(field: Field, value: AnyValue): Promise<void> | undefined {
    this.open(field);
    if (value.arrayValue || value.kvlistValue) return this.finishNested(value);
    this.scalar(VALUE.stringValue, value.stringValue);
    this.scalar(VALUE.boolValue, value.boolValue);
    this.scalar(VALUE.intValue, value.intValue);
    this.scalar(VALUE.doubleValue, value.doubleValue);
    this.scalar(VALUE.bytesValue, value.bytesValue);
    return this.closeInTurn();
  }

  private async finishNested({ arrayValue, kvlistValue }: AnyValue): Promise<void> {
    this.open(kvlistValue ? VALUE.kvlistValue : VALUE.arrayValue);
    if (kvlistValue) await this.pairs(MAP.values, kvlistValue());
    for (const element of arrayValue?.() ?? []) {
      const rest = this.value(ARRAY.values, element);
      if (rest) await rest;
    }
    this.close();
    await this.closeInTurn();
  }

  private closeInTurn(): Promise<void> | undefined {
    this.close();
    if (this.writer.pos < this.turnAt) return undefined;
    this.turnAt = this.writer.pos + SMALL_BYTES;
    return awaitedTurn();
  }
}
