// Turns log records into an OTLP request: the reverse of read-request.ts. A member fills a field of OTLP only if it has
// that field's name and form. Every other becomes an attribute, so a record from anywhere goes out whole.
// Import this on demand.
import { isUtf8 } from 'node:buffer';
import { awaitedTurn } from '../../io/turns.js';
import { SEVERITY_NAMES } from '../../logs/conditions/own-values.js';
import { LINE_MEMBER, type RecordOptions } from '../../logs/options.js';
import { NANO_DIGITS, type Rows } from '../../logs/rows.js';
import type { Records } from '../pipelines/records.js';
import { JsonOutline } from './json-outline.js';
import { type AnyValue, type KeyValue, membersAt } from './json-to-value.js';
import { MessageWriter } from './message-writer.js';
import { FIELDS, type ID_BYTES, isHexId } from './messages.js';
import { nanosOf } from './times.js';

export type Layout = Pick<RecordOptions, 'fields' | 'target'>;
type Reader<T> = (value: AnyValue) => T | undefined;

/** To give members keys that differ, they must all be in memory. An object with more than this stays one map. */
const MOST_ATTRIBUTES = 50_000;
/** Each flattened key repeats the names around it. */
const MOST_FLATTENED_CHARACTERS = 4 * 1024 * 1024;
/** A request is seldom more than this many times its JSON. */
const GROWTH = 3;
const SEVERITY_TEXTS = SEVERITY_NAMES.map((name) => Buffer.from(name.toUpperCase()));
const { Request, ResourceLogs, Resource, ScopeLogs, Scope, LogRecord } = FIELDS;

const asText: Reader<Buffer> = (value) => value.stringValue;
const asTime: Reader<bigint> = ({ stringValue = '' }) => nanosOf(stringValue.toString());
const asMap: Reader<KeyValue[]> = ({ kvlistValue }) => kvlistValue && listed(kvlistValue());
const asCount =
  (bits: number): Reader<number> =>
  ({ intValue }) =>
    Number(intValue) >= 0 && Number(intValue) < 2 ** bits ? Number(intValue) : undefined;
const asId =
  (name: keyof typeof ID_BYTES): Reader<Buffer> =>
  ({ stringValue = '' }) =>
    isHexId(stringValue.toString(), name) ? Buffer.from(stringValue.toString(), 'hex') : undefined;

const PLAIN_FIELDS: [keyof typeof LogRecord, Reader<Buffer | number>][] = [
  ['traceId', asId('traceId')],
  ['spanId', asId('spanId')],
  ['flags', asCount(32)],
  ['eventName', asText],
  ['droppedAttributesCount', asCount(32)],
];

function listed(members: Iterable<KeyValue>): KeyValue[] | undefined {
  const list: KeyValue[] = [];
  for (const member of members) if (list.push(member) > MOST_ATTRIBUTES) return undefined;
  return list;
}

/** The members of an object that have not been taken yet. */
class Members {
  constructor(readonly rest: KeyValue[]) {}

  take<T>(name: string, read: Reader<T>): T | undefined {
    const index = this.rest.findLastIndex(({ key }) => key === name);
    const taken = index < 0 ? undefined : read(this.rest[index].value);
    if (taken !== undefined) this.rest.splice(index, 1);
    return taken;
  }
}

const RESOURCE = { parent: ResourceLogs, field: ResourceLogs.resource, own: Resource, texts: [] };
const SCOPE = { parent: ScopeLogs, field: ScopeLogs.scope, own: Scope, texts: ['name', 'version'] as const };
const NO_ORIGIN = Buffer.alloc(0);

/** The fields that a resource or a scope adds to the message around it. */
const asOrigin =
  ({ parent, field, own, texts }: typeof RESOURCE | typeof SCOPE): Reader<Promise<Buffer>> =>
  (value) => {
    const all = asMap(value);
    if (!all) return undefined;
    const members = new Members(all);
    const out = new MessageWriter();
    out.unlessDefault(parent.schemaUrl, members.take('schemaUrl', asText));
    out.open(field);
    for (const name of texts) out.unlessDefault(Scope[name], members.take(name, asText));
    out.unlessDefault(own.droppedAttributesCount, members.take('droppedAttributesCount', asCount(32)));
    const attributes = members.take('attributes', ({ kvlistValue }) => kvlistValue?.());
    if (members.rest.length > 0) return undefined;
    return out.pairs(own.attributes, attributes ?? []).then(() => {
      out.close();
      return out.bytes;
    });
  };

/** Neighbours with the same resource and scope share them, so the records stay in order. */
export async function requestOf({ lines, rows }: Records, layout: Layout): Promise<Buffer> {
  const json = await JsonOutline.of(isUtf8(lines) ? lines : Buffer.from(lines.toString()));
  const out = new MessageWriter(GROWTH * lines.length);
  let last: { resource: Buffer; scope: Buffer } | undefined;
  const neighbours = new Neighbours();
  let index = 0;
  for (let at = json.skipSpace(0); at < json.bytes.length; at = json.skipSpace(json.endOf(at))) {
    await awaitedTurn();
    const whole = { key: 'body', value: { kvlistValue: () => membersAt(json, at) } };
    const members = new Members(asMap(whole.value) ?? [whole]);
    const resource = (await members.take('resource', asOrigin(RESOURCE))) ?? NO_ORIGIN;
    const scope = (await members.take('scope', asOrigin(SCOPE))) ?? NO_ORIGIN;
    const hasNewResource = !last?.resource.equals(resource);
    if (hasNewResource || !last?.scope.equals(scope)) {
      if (last) out.close();
      if (hasNewResource) {
        if (last) out.close();
        out.open(Request.resourceLogs);
        out.append(resource);
      }
      out.open(ResourceLogs.scopeLogs);
      out.append(scope);
    }
    await writeRecord(out, members, layout, rows, index++, neighbours);
    last = { resource, scope };
  }
  if (last) {
    out.close();
    out.close();
  }
  return out.bytes;
}

/** Some stores, such as Loki, keep only one of neighbours with the same time and text. */
class Neighbours {
  private last?: { time: bigint; text?: Buffer; repeats: bigint };

  /** A repeat is one nanosecond later than the one before. */
  distinctTime(time: bigint, text?: Buffer): bigint {
    const { last } = this;
    const repeats = last?.time === time && text && last.text?.equals(text) ? last.repeats + 1n : 0n;
    this.last = { time, text, repeats };
    return time + repeats;
  }
}

async function writeRecord(
  out: MessageWriter,
  members: Members,
  { fields, target }: Layout,
  rows: Rows,
  index: number,
  neighbours: Neighbours,
): Promise<void> {
  const added = members.take(target, (value) => flattened(target, value)) ?? [];
  const body = takeBody(members, fields);
  const stamp = rows.nanos(index);
  const fits = BigInt.asUintN(64, stamp) === stamp;
  const observed = members.take('observedTime', asTime);
  const isMember = members.take('time', (value) => (asTime(value) === stamp ? true : undefined));
  const isOwn = fits && rows.hasOwnTime(index) && (isMember || stamp !== observed);
  const isCoarse = rows.digits(index) < NANO_DIGITS;
  out.open(ScopeLogs.logRecords);
  if (isOwn)
    out.unlessDefault(LogRecord.timeUnixNano, isCoarse ? neighbours.distinctTime(stamp, body?.stringValue) : stamp);
  out.unlessDefault(
    LogRecord.observedTimeUnixNano,
    observed ?? (isOwn ? 0 : fits ? stamp : BigInt(Date.now()) * 1_000_000n),
  );

  const [number, text] = [members.take('severityNumber', asCount(31)), members.take('severityText', asText)];
  const rank = number === undefined ? rows.rank(index) : 0;
  out.unlessDefault(LogRecord.severityNumber, rank > 0 ? 4 * rank - 3 : number);
  out.unlessDefault(LogRecord.severityText, text ?? SEVERITY_TEXTS[rank - 1]);
  for (const [name, read] of PLAIN_FIELDS) out.unlessDefault(LogRecord[name], members.take(name, read));
  if (body) await out.value(LogRecord.body, body);
  const own = [...(members.take('attributes', asMap) ?? []), ...members.rest];
  await out.pairs(LogRecord.attributes, attributesOf(own, added));
  out.close();
}

function takeBody(members: Members, fields: string[]): AnyValue | undefined {
  for (const name of [...fields, LINE_MEMBER]) {
    const stringValue = members.take(name, asText);
    if (stringValue !== undefined) return { stringValue };
  }
  return members.take('body', (value) => value);
}

/** {"fields": {"ip": …}} under `lex` becomes `lex.fields.ip`, which a store can index. Nothing if it has too much for that. */
function flattened(target: string, { kvlistValue }: AnyValue): KeyValue[] | undefined {
  const added: KeyValue[] = [];
  let [count, characters] = [0, 0];
  const add = (prefix: string, members: Iterable<KeyValue>): boolean => {
    for (const { key: name, value } of members) {
      const key = `${prefix}.${name}`;
      characters += key.length;
      if (++count > MOST_ATTRIBUTES || characters > MOST_FLATTENED_CHARACTERS) return false;
      if (!value.kvlistValue) added.push({ key, value });
      else if (!add(key, value.kvlistValue())) return false;
    }
    return true;
  };
  return kvlistValue && add(target, kvlistValue()) ? added : undefined;
}

/** Keys must differ. What this pipeline has added replaces an earlier one's; any other repeat gains "#2", "#3" and so on. */
function attributesOf(own: KeyValue[], added: KeyValue[]): KeyValue[] {
  const addedKeys = new Set(added.map(({ key }) => key));
  const counts = new Map<string, number>();
  return [...own.filter(({ key }) => !addedKeys.has(key)), ...added].map(({ key, value }) => {
    let count = (counts.get(key) ?? 0) + 1;
    while (count > 1 && counts.has(`${key}#${count}`)) count++;
    const distinct = count > 1 ? `${key}#${count}` : key;
    counts.set(distinct, 1).set(key, count);
    return { key: distinct, value };
  });
}
