// Decodes OTLP's protobuf a little at a time. What is large stays in the body until it is asked for. Import this on demand.
//
// Any run of a message's fields is a message of the same type, so a large one is decoded run by run.
import { isUtf8 } from 'node:buffer';
import protobuf from 'protobufjs/light.js';
import { messageOf } from '../../common/errors.js';
import { ByteList } from '../../io/byte-list.js';
import { awaitedTurn } from '../../io/turns.js';
import { LargeList, LargeMessage, notOtlp, type Parsed } from './fields.js';
import { FIELDS, type Field, type MessageName, SMALL_BYTES } from './messages.js';
import { decode, tagOf } from './protobuf.js';

const { Reader } = protobuf;
const LENIENTLY = { repairsText: true };

type NamedField = Field & { name: string; message?: MessageName };

const BY_TAG = Object.fromEntries(
  Object.entries(FIELDS).map(([type, fields]) => {
    const named = Object.entries<Field>(fields).map(([name, field]): [number, NamedField] => {
      const message = field.type in FIELDS ? (field.type as MessageName) : undefined;
      return [tagOf(field), { ...field, name, message }];
    });
    return [type, new Map(named)];
  }),
);

export async function parseProtobuf(body: Buffer): Promise<Parsed> {
  try {
    const isRepaired = await check('Request', body);
    return { request: messageIn('Request', body), isRepaired };
  } catch (error) {
    throw notOtlp('', `is not an ExportLogsServiceRequest in protobuf (${messageOf(error)})`);
  }
}

/** Steps through a message's fields. A field of an unexpected wire type counts as unknown. */
class FieldCursor {
  field?: NamedField;
  start = 0;
  /** After the length, if it has one. */
  valueStart = 0;
  end = 0;
  private readonly reader: protobuf.Reader;
  private turnAt = 0;

  constructor(
    private readonly type: MessageName,
    bytes: Uint8Array,
  ) {
    this.reader = new Reader(bytes);
  }

  next(): boolean {
    const { reader } = this;
    if (this.end === reader.len) return false;
    reader.pos = this.start = this.end;
    const tag = reader.tag();
    this.field = BY_TAG[this.type].get(tag);
    const hasLength = this.field?.message || this.field?.type === 'string';
    const length = hasLength ? reader.size() : 0;
    this.valueStart = reader.pos;
    this.end = (hasLength ? reader.skip(length) : reader.skipType(tag & 7, 0, tag >>> 3)).pos;
    return true;
  }

  /** True after every few kilobytes. */
  get isTurnDue(): boolean {
    if (this.end < this.turnAt) return false;
    this.turnAt = this.end + SMALL_BYTES;
    return true;
  }
}

/** Throws if the bytes are no such message. Returns whether one of its strings is not UTF-8. */
async function check(outermost: MessageName, bytes: Buffer): Promise<boolean> {
  const reader = new Reader(bytes);
  const open = [{ fields: BY_TAG[outermost], end: bytes.length }];
  let isRepaired = false;
  for (let turnAt = SMALL_BYTES; open.length > 0; ) {
    const { fields, end } = open[open.length - 1];
    reader.len = end;
    if (reader.pos === end) {
      open.pop();
      continue;
    }
    const tag = reader.tag();
    const field = fields.get(tag);
    if (field?.message) {
      const length = reader.size();
      if (reader.pos + length > end) throw new RangeError('index out of range');
      if (open.length > Reader.recursionLimit) throw new RangeError('max depth exceeded');
      open.push({ fields: BY_TAG[field.message], end: reader.pos + length });
    } else if (field?.type === 'string') isRepaired = !isUtf8(reader.bytes()) || isRepaired;
    else if (field && isVarint(field.type)) reader[field.type]();
    else reader.skipType(tag & 7, open.length - 1, tag >>> 3);
    if (reader.pos < turnAt) continue;
    turnAt = reader.pos + SMALL_BYTES;
    await awaitedTurn();
  }
  return isRepaired;
}

/** To skip these would not show all that can be wrong with them. */
function isVarint(type: string): type is 'bool' | 'int32' | 'uint32' | 'int64' {
  return type === 'bool' || type.includes('int');
}

function messageIn(type: MessageName, bytes: Buffer, isCopy = false): unknown {
  if (bytes.length <= SMALL_BYTES) return decode(type, bytes, LENIENTLY);
  return new LargeMessage(() => membersOf(type, bytes, isCopy));
}

/** Of a field that is given twice the last counts, but messages are merged. A oneof's field drops the others. */
async function membersOf(type: MessageName, bytes: Buffer, isCopy: boolean): Promise<Record<string, unknown>> {
  const found = new Map<NamedField, { start: number; end: number; merged?: ByteList }>();
  for (const cursor = new FieldCursor(type, bytes); cursor.next(); ) {
    if (cursor.isTurnDue) await awaitedTurn();
    const { field, start, valueStart, end } = cursor;
    if (!field) continue;
    const earlier = found.get(field);
    if (type === 'AnyValue' && !earlier) found.clear();
    if (!earlier || !field.message) found.set(field, { start: field.message ? valueStart : start, end });
    else if (!field.rule) {
      if (!earlier.merged) {
        earlier.merged = new ByteList();
        earlier.merged.append(bytes, earlier.start, earlier.end);
      }
      earlier.merged.append(bytes, valueStart, end);
      // Each level would hold another copy.
      if (isCopy && earlier.merged.length > SMALL_BYTES)
        throw notOtlp('A large message', 'is given in parts, as is one around it');
    }
  }
  const members: Record<string, unknown> = {};
  for (const [field, { start, end, merged }] of found) {
    const { name, message, rule } = field;
    const own = merged?.bytes ?? bytes.subarray(start, end);
    if (!message) members[name] = decode(type, own, LENIENTLY)[name];
    else if (rule) members[name] = new LargeList(() => itemsOf(type, bytes, field, message, isCopy));
    else members[name] = messageIn(message, own, isCopy || merged !== undefined);
  }
  return members;
}

async function* itemsOf(
  type: MessageName,
  bytes: Buffer,
  list: NamedField,
  itemType: MessageName,
  isCopy: boolean,
): AsyncGenerator<unknown[]> {
  let [from, to] = [0, 0];
  const run = (): unknown[] => decode(type, bytes.subarray(from, to), LENIENTLY)[list.name] as unknown[];
  for (const cursor = new FieldCursor(type, bytes); cursor.next(); ) {
    if (cursor.isTurnDue) await awaitedTurn();
    const { field, start, valueStart, end } = cursor;
    if (field !== list) continue;
    if (end - from > SMALL_BYTES || from === to) {
      if (from < to) yield run();
      from = start;
    }
    to = end;
    if (end - start <= SMALL_BYTES) continue;
    yield [messageIn(itemType, bytes.subarray(valueStart, end), isCopy)];
    from = to;
  }
  if (from < to) yield run();
}
