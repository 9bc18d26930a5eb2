// Reads JSON that is known to be valid as OTLP's typed values. JSON.parse would round a 64-bit integer, could not tell
// 1 from 1.0, and would make an object of every value.
import { BACKSLASH, type JsonOutline, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './json-outline.js';
import { isBase64, MOST_LEVELS, TAG, TAG_OR_ESCAPED } from './messages.js';

/** At most one is set. The inside of an array or a map is read each time that it is asked for. */
export interface AnyValue {
  /** In UTF-8. */
  stringValue?: Buffer;
  boolValue?: boolean;
  intValue?: number | string;
  doubleValue?: number;
  arrayValue?: () => Iterable<AnyValue>;
  kvlistValue?: () => Iterable<KeyValue>;
  bytesValue?: Buffer;
}

export interface KeyValue {
  key: string;
  value: AnyValue;
}

const LITERALS = new Map<string, AnyValue>([
  ['true', { boolValue: true }],
  ['false', { boolValue: false }],
  ['null', {}],
]);
/** A resource's attribute is three objects deep in its record. */
const DEEPEST_LEVEL = MOST_LEVELS + 2;
/** A number holds so many digits exactly. */
const SAFE_DIGITS = 15;
const DOLLAR = 0x24;

export function* membersAt(json: JsonOutline, opening: number, level = 0): Generator<KeyValue> {
  for (const { start, nameEnd, valueStart, end } of json.placesIn(opening))
    yield { key: textAt(json, start, nameEnd), value: valueAt(json, valueStart, end, level + 1) };
}

function* elementsAt(json: JsonOutline, opening: number, level: number): Generator<AnyValue> {
  for (const { start, end } of json.placesIn(opening)) yield valueAt(json, start, end, level + 1);
}

function valueAt(json: JsonOutline, start: number, end: number, level: number): AnyValue {
  const { bytes } = json;
  const first = bytes[start];
  if (first === QUOTE) {
    const inside = bytes.subarray(start + 1, end - 1);
    return { stringValue: inside.includes(BACKSLASH) ? Buffer.from(textAt(json, start, end)) : inside };
  }
  if (first !== OPEN_OBJECT && first !== OPEN_ARRAY)
    return scalarOf(bytes.toString('latin1', start, end)) ?? { stringValue: bytes.subarray(start, end) };
  if (level >= DEEPEST_LEVEL) return { stringValue: bytes.subarray(start, end) };
  if (first === OPEN_ARRAY) return { arrayValue: () => elementsAt(json, start, level) };
  return taggedAt(json, start, level) ?? { kvlistValue: () => membersAt(json, start, level) };
}

function textAt({ bytes }: JsonOutline, start: number, end: number): string {
  const inside = bytes.toString('utf8', start + 1, end - 1);
  return inside.includes('\\') ? (JSON.parse(`"${inside}"`) as string).toWellFormed() : inside;
}

/** Nothing for a number that OTLP cannot hold. */
function scalarOf(text: string): AnyValue | undefined {
  const literal = LITERALS.get(text);
  if (literal) return literal;
  if (/[.e]/i.test(text)) return Number.isFinite(Number(text)) ? { doubleValue: Number(text) } : undefined;
  if (text.length <= SAFE_DIGITS) return { intValue: Number(text) };
  return text.length <= 20 && BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? { intValue: text } : undefined;
}

/** Nothing for an ordinary map. */
function taggedAt(json: JsonOutline, opening: number, level: number): AnyValue | undefined {
  const initial = json.bytes[json.skipSpace(opening + 1) + 1];
  if (initial !== DOLLAR && initial !== BACKSLASH) return undefined;
  const [only, other] = json.placesIn(opening);
  const key = only && !other ? textAt(json, only.start, only.nameEnd) : '';
  if (!TAG_OR_ESCAPED.test(key)) return undefined;
  const value = valueAt(json, only.valueStart, only.end, level + 1);
  if (!TAG.test(key)) return { kvlistValue: () => [{ key: key.slice(1), value }] };
  if (!value.stringValue) return undefined;
  if (key === '$utf8') return { bytesValue: value.stringValue };
  const text = value.stringValue.toString();
  if (key === '$base64' && isBase64(text)) return { bytesValue: Buffer.from(text, 'base64') };
  // What is left has had a mask put in it.
  return key === '$double' && /^(NaN|-?Infinity)$/.test(text) ? { doubleValue: Number(text) } : value;
}
