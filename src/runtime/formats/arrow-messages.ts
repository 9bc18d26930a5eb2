// The messages of an Arrow IPC stream. Their heads are FlatBuffers, whose slots are numbered as in Arrow's Message.fbs and
// Schema.fbs.
import { Builder } from 'flatbuffers';

/** Text, or a signed integer of so many bytes. With `isDictionary` that is an index into the stream's one dictionary of texts. */
export interface ArrowField {
  name: string;
  integerBytes?: number;
  isDictionary?: boolean;
  isNullable?: boolean;
}

/** Each buffer is given in pieces. The first says which rows are not null, and may be empty if none is. */
export interface ArrowColumn {
  nulls: number;
  buffers: Uint8Array[][];
}

const VERSION_5 = 4;
const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
const [INT_TYPE, UTF8_TYPE] = [2, 5];
const ALIGNMENT = 8;
const PADDING = new Uint8Array(ALIGNMENT);

export const END_OF_STREAM = prefixOf(0);
/** The start of a message whose rest never comes, so that no reader takes the stream for whole. */
export const BROKEN_OFF = new Uint8Array(Int32Array.of(-1, ALIGNMENT, 0).buffer);

export function schemaMessage(fields: ArrowField[]): Uint8Array[] {
  const builder = new Builder();
  const list = vectorOf(
    builder,
    fields.map((field) => addField(builder, field)),
  );
  builder.startObject(2);
  builder.addFieldOffset(1, list, 0);
  return headOf(builder, SCHEMA, builder.endObject(), 0);
}

export function dictionaryMessage(rows: number, texts: ArrowColumn): Uint8Array[] {
  const builder = new Builder();
  const { batch, body, bodyBytes } = addBatch(builder, rows, [texts]);
  builder.startObject(2);
  builder.addFieldOffset(1, batch, 0);
  return [...headOf(builder, DICTIONARY_BATCH, builder.endObject(), bodyBytes), ...body];
}

export function batchMessage(rows: number, columns: ArrowColumn[], metadata: Record<string, string>): Uint8Array[] {
  const builder = new Builder();
  const { batch, body, bodyBytes } = addBatch(builder, rows, columns);
  return [...headOf(builder, RECORD_BATCH, batch, bodyBytes, metadata), ...body];
}

function prefixOf(headBytes: number): Uint8Array {
  return new Uint8Array(Int32Array.of(-1, headBytes).buffer);
}

function paddingAfter(bytes: number): Uint8Array {
  return PADDING.subarray(0, -bytes & (ALIGNMENT - 1));
}

function headOf(
  builder: Builder,
  kind: number,
  header: number,
  bodyBytes: number,
  metadata: Record<string, string> = {},
): Uint8Array[] {
  const pairs = Object.entries(metadata).map((pair) => {
    const texts = pair.map((text) => builder.createString(text));
    builder.startObject(2);
    for (const [slot, text] of texts.entries()) builder.addFieldOffset(slot, text, 0);
    return builder.endObject();
  });
  const list = pairs.length > 0 ? vectorOf(builder, pairs) : 0;
  builder.startObject(5);
  builder.addFieldInt16(0, VERSION_5, 0);
  builder.addFieldInt8(1, kind, 0);
  builder.addFieldOffset(2, header, 0);
  builder.addFieldInt64(3, BigInt(bodyBytes), 0n);
  builder.addFieldOffset(4, list, 0);
  builder.finish(builder.endObject());
  const head = builder.asUint8Array();
  const padding = paddingAfter(head.length);
  return [prefixOf(head.length + padding.length), head, padding];
}

function addField(builder: Builder, { name, integerBytes, isDictionary, isNullable }: ArrowField): number {
  const [nameText, children] = [builder.createString(name), vectorOf(builder, [])];
  builder.startObject(2);
  if (integerBytes) {
    builder.addFieldInt32(0, 8 * integerBytes, 0);
    builder.addFieldInt8(1, 1, 0);
  }
  let type = builder.endObject();
  let encoding = 0;
  if (isDictionary) {
    builder.startObject(2);
    builder.addFieldOffset(1, type, 0);
    encoding = builder.endObject();
    builder.startObject(0);
    type = builder.endObject();
  }
  builder.startObject(6);
  builder.addFieldOffset(0, nameText, 0);
  builder.addFieldInt8(1, Number(isNullable ?? false), 0);
  builder.addFieldInt8(2, integerBytes && !isDictionary ? INT_TYPE : UTF8_TYPE, 0);
  builder.addFieldOffset(3, type, 0);
  builder.addFieldOffset(4, encoding, 0);
  builder.addFieldOffset(5, children, 0);
  return builder.endObject();
}

function addBatch(
  builder: Builder,
  rows: number,
  columns: ArrowColumn[],
): { batch: number; body: Uint8Array[]; bodyBytes: number } {
  const body: Uint8Array[] = [];
  const places: number[] = [];
  let bodyBytes = 0;
  for (const pieces of columns.flatMap(({ buffers }) => buffers)) {
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
    const padding = paddingAfter(length);
    places.push(bodyBytes, length);
    body.push(...pieces, padding);
    bodyBytes += length + padding.length;
  }
  const nodes = pairsOf(
    builder,
    columns.flatMap(({ nulls }) => [rows, nulls]),
  );
  const buffers = pairsOf(builder, places);
  builder.startObject(3);
  builder.addFieldInt64(0, BigInt(rows), 0n);
  builder.addFieldOffset(1, nodes, 0);
  builder.addFieldOffset(2, buffers, 0);
  return { batch: builder.endObject(), body, bodyBytes };
}

// A FlatBuffer is built from its end.
function vectorOf(builder: Builder, items: number[]): number {
  builder.startVector(4, items.length, 4);
  for (const item of items.toReversed()) builder.addOffset(item);
  return builder.endVector();
}

/** A vector of structs with two 64-bit numbers each, of which none needs its upper half. */
function pairsOf(builder: Builder, numbers: number[]): number {
  builder.startVector(16, numbers.length / 2, 8);
  for (const number of numbers.toReversed()) {
    builder.writeInt32(0);
    builder.writeInt32(number);
  }
  return builder.endVector();
}
