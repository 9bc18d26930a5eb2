// Writes OTLP's typed values as plain JSON, in which a key is a member's name and so can be masked by. Nothing is lost:
// the integer 1 is `1` and the double is `1.0`. json-to-value.ts is the way back.
import { isUtf8 } from 'node:buffer';
import { type Fields, notOtlp } from './fields.js';
import { isBase64, MOST_LEVELS, TAG_OR_ESCAPED } from './messages.js';
import type { RecordText } from './record-text.js';

type Writer = (out: RecordText, value: Fields, name: string, level: number) => void | Promise<void>;

const WRITERS: Record<string, Writer> = {
  stringValue: (out, value, name) => out.addString(value.text(name)),
  boolValue: (out, value, name) => out.add(boolJson(value, name)),
  intValue: (out, value, name) => out.add(String(value.integer(name))),
  doubleValue: (out, value, name) => out.add(doubleJson(value, name)),
  bytesValue: addBytes,
  async arrayValue(out, value, name, level) {
    out.open('[');
    for await (const item of (await value.message(name)).list('values')) {
      out.begin();
      await addValue(out, item, level + 1);
    }
    out.add(']');
  },
  kvlistValue: async (out, value, name, level) => addMap(out, await value.message(name), 'values', level + 1),
};
const KINDS = Object.keys(WRITERS);

/** Nothing for an empty value. */
export function kindOf(value: Fields): string | undefined {
  const [kind, other] = KINDS.filter((name) => value.raw(name) !== undefined);
  if (other) throw notOtlp(value.path, `has both ${kind} and ${other}`);
  return kind;
}

export function addValue(out: RecordText, value: Fields, level = 0): void | Promise<void> {
  if (level > MOST_LEVELS) throw notOtlp('A value', `is nested more than ${MOST_LEVELS} levels deep`);
  const kind = kindOf(value);
  return kind ? WRITERS[kind](out, value, kind, level) : out.add('null');
}

export async function addMap(out: RecordText, parent: Fields, list: string, level = 0): Promise<void> {
  let isFirst = true;
  out.open('{');
  for await (const pair of parent.list(list)) {
    const key = pair.text('key');
    const looksTagged = isFirst && TAG_OR_ESCAPED.test(key) && (await parent.count(list, 2)) === 1;
    isFirst = false;
    out.begin(looksTagged ? `$${key}` : key);
    await addValue(out, await pair.message('value'), level);
  }
  out.add('}');
}

function boolJson(value: Fields, name: string): string {
  if (typeof value.raw(name) !== 'boolean') throw value.fault(name, 'must be true or false');
  return String(value.raw(name));
}

function doubleJson(value: Fields, name: string): string {
  const given = value.raw(name);
  const isSpelled = typeof given === 'string' && /^(NaN|-?(Infinity|\d+(\.\d+)?([eE][+-]?\d+)?))$/.test(given);
  if (typeof given !== 'number' && !isSpelled) throw value.fault(name, 'must be a number');
  const number = Number(given);
  if (!Number.isFinite(number)) return `{"$double":"${number}"}`;
  const text = Object.is(number, -0) ? '-0' : String(number);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** Bytes that are text are written as text, so that a secret in them is found. */
function addBytes(out: RecordText, value: Fields, name: string): void {
  const given = value.raw(name);
  if (!(given instanceof Uint8Array) && !(typeof given === 'string' && isBase64(given)))
    throw value.fault(name, 'must be Base64');
  const bytes =
    typeof given === 'string'
      ? Buffer.from(given, 'base64')
      : Buffer.from(given.buffer, given.byteOffset, given.length);
  const isText = isUtf8(bytes) && !bytes.includes(0);
  out.add(isText ? '{"$utf8":' : '{"$base64":');
  out.addString(bytes.toString(isText ? 'utf8' : 'base64'));
  out.add('}');
}
