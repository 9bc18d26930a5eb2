// Writes OTLP's typed values as plain JSON, in which a key is a member's name and so can be masked by. Nothing is lost:
// the integer 1 is `1` and the double is `1.0`. json-to-value.ts is the way back.
import { isUtf8 } from 'node:buffer';
import { type Fields, notOtlp } from './fields.js';
import { isBase64, MOST_LEVELS, TAG_OR_ESCAPED } from './messages.js';

const WRITERS: Record<string, (value: Fields, name: string, level: number) => string> = {
  stringValue: (value, name) => JSON.stringify(value.text(name)),
  boolValue: boolJson,
  intValue: (value, name) => String(value.integer(name)),
  doubleValue: doubleJson,
  bytesValue: bytesJson,
  arrayValue(value, name, level) {
    const items = value.message(name).list('values');
    return `[${items.map((item) => valueJson(item, level + 1)).join(',')}]`;
  },
  kvlistValue: (value, name, level) => mapJson(value.message(name).list('values'), level + 1),
};
const KINDS = Object.keys(WRITERS);

export function valueJson(value: Fields, level = 0): string {
  if (level > MOST_LEVELS) throw notOtlp('A value', `is nested more than ${MOST_LEVELS} levels deep`);
  const [kind, other] = KINDS.filter((name) => value.raw(name) !== undefined);
  if (other) throw notOtlp(value.path, `has both ${kind} and ${other}`);
  return kind ? WRITERS[kind](value, kind, level) : 'null';
}

export function mapJson(pairs: Fields[], level = 0): string {
  const members = pairs.map((pair) => {
    const key = pair.text('key');
    const name = pairs.length === 1 && TAG_OR_ESCAPED.test(key) ? `$${key}` : key;
    return `${JSON.stringify(name)}:${valueJson(pair.message('value'), level)}`;
  });
  return `{${members.join(',')}}`;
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
function bytesJson(value: Fields, name: string): string {
  const given = value.raw(name);
  if (!(given instanceof Uint8Array) && !(typeof given === 'string' && isBase64(given)))
    throw value.fault(name, 'must be Base64');
  const bytes = typeof given === 'string' ? Buffer.from(given, 'base64') : Buffer.from(given);
  const isText = isUtf8(bytes) && !bytes.includes(0);
  return JSON.stringify(isText ? { $utf8: bytes.toString() } : { $base64: bytes.toString('base64') });
}
