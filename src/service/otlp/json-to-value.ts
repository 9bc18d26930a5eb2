// Reads JSON that is known to be valid as OTLP's typed values. JSON.parse would round a 64-bit integer, and could not
// tell 1 from 1.0.
import { endOfString, skipSpace, stringAt } from '../../logs/json-text.js';
import { type AnyValue, isBase64, type KeyValue, MOST_LEVELS, TAG, TAG_OR_ESCAPED } from './messages.js';

const LITERALS = new Map<string, AnyValue>([
  ['true', { boolValue: true }],
  ['false', { boolValue: false }],
  ['null', {}],
]);
/** A resource's attribute is three objects deep in its record. */
const DEEPEST_LEVEL = MOST_LEVELS + 2;

export function membersOf(record: string): KeyValue[] {
  return new ValueReader(record).members(0);
}

class ValueReader {
  private at: number;

  constructor(private readonly json: string) {
    this.at = skipSpace(json, 0);
  }

  members(level: number): KeyValue[] {
    return this.items('}', () => {
      const key = this.string();
      this.at = skipSpace(this.json, skipSpace(this.json, this.at) + 1);
      return { key, value: this.value(level + 1) };
    });
  }

  private value(level: number): AnyValue {
    const first = this.json[this.at];
    if (first === '"') return { stringValue: this.string() };
    if (first !== '{' && first !== '[') return this.scalar();
    if (level >= DEEPEST_LEVEL) return { stringValue: this.nestedText() };
    if (first === '{') return mapOrTagged(this.members(level));
    return { arrayValue: { values: this.items(']', () => this.value(level + 1)) } };
  }

  private items<Item>(closer: string, read: () => Item): Item[] {
    const { json } = this;
    const items: Item[] = [];
    this.at = skipSpace(json, this.at + 1);
    while (this.at < json.length && json[this.at] !== closer) {
      items.push(read());
      this.at = skipSpace(json, this.at);
      if (json[this.at] === ',') this.at = skipSpace(json, this.at + 1);
    }
    this.at++;
    return items;
  }

  private string(): string {
    const start = this.at;
    this.at = endOfString(this.json, start);
    return stringAt(this.json, start, this.at).toWellFormed();
  }

  /** A number that OTLP cannot hold keeps its digits as a string. */
  private scalar(): AnyValue {
    const start = this.at;
    while (/[\w.+-]/.test(this.json.charAt(this.at))) this.at++;
    const text = this.json.slice(start, this.at);
    const literal = LITERALS.get(text);
    if (literal) return literal;
    if (/[.e]/i.test(text))
      return Number.isFinite(Number(text)) ? { doubleValue: Number(text) } : { stringValue: text };
    const fits = text.length <= 20 && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
    return fits ? { intValue: text } : { stringValue: text };
  }

  private nestedText(): string {
    const { json, at: start } = this;
    let depth = 0;
    do {
      const character = json[this.at];
      if (character === '{' || character === '[') depth++;
      if (character === '}' || character === ']') depth--;
      this.at = character === '"' ? endOfString(json, this.at) : this.at + 1;
    } while (depth > 0 && this.at < json.length);
    return json.slice(start, this.at);
  }
}

function mapOrTagged(values: KeyValue[]): AnyValue {
  if (values.length !== 1 || !TAG_OR_ESCAPED.test(values[0].key)) return { kvlistValue: { values } };
  const [{ key, value }] = values;
  const text = value.stringValue;
  if (!TAG.test(key)) return { kvlistValue: { values: [{ key: key.slice(1), value }] } };
  if (text === undefined) return { kvlistValue: { values } };
  if (key === '$utf8') return { bytesValue: Buffer.from(text) };
  if (key === '$base64' && isBase64(text)) return { bytesValue: Buffer.from(text, 'base64') };
  // What is left has had a mask put in it.
  return key === '$double' && /^(NaN|-?Infinity)$/.test(text) ? { doubleValue: Number(text) } : value;
}
