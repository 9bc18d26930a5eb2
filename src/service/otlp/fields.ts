// Checks the fields of a message that came as JSON or protobuf. No error quotes a value or a key, which may be secret.
import { MaxmunchError } from '../../common/errors.js';
import { isRecord } from '../../common/is-record.js';

export function notOtlp(path: string, fault: string): MaxmunchError {
  return new MaxmunchError('invalid-request', `${path || 'The body'} ${fault}.`);
}

/** A message or a list that is too large to be objects all at once. It is parsed each time that it is asked for. */
export class LargeMessage {
  constructor(readonly members: () => Promise<Record<string, unknown>>) {}
}

export class LargeList {
  constructor(readonly portions: () => AsyncIterable<unknown[]>) {}
}

/** A body whose syntax is sound throughout. 64-bit integers may be decimal text. */
export interface Parsed {
  request: unknown;
  /** Bytes that are not UTF-8 read as U+FFFD. */
  isRepaired: boolean;
}

export function camelCased(members: Record<string, unknown>): Record<string, unknown> {
  if (!Object.keys(members).some((name) => name.includes('_'))) return members;
  const camel = (name: string): string => name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(members).map(([name, value]) => [camel(name), value]));
}

/** A field that is absent or null has its default, and unknown ones are ignored, as OTLP asks. */
export class Fields {
  private readonly members: Record<string, unknown>;

  constructor(
    value: unknown,
    readonly path = '',
  ) {
    const members = value ?? {};
    if (!isRecord(members) || members instanceof LargeList) throw notOtlp(path, 'must be an object');
    // To ignore `log_records` as unknown would lose them.
    this.members = camelCased(members);
  }

  static of(value: unknown, path = ''): Fields | Promise<Fields> {
    if (!(value instanceof LargeMessage)) return new Fields(value, path);
    return value.members().then((members) => new Fields(members, path));
  }

  get isEmpty(): boolean {
    return Object.keys(this.members).length === 0;
  }

  raw(name: string): unknown {
    return this.members[name] ?? undefined;
  }

  fault(name: string, fault: string): MaxmunchError {
    return notOtlp(this.pathOf(name), fault);
  }

  message(name: string): Fields | Promise<Fields> {
    return Fields.of(this.raw(name), this.pathOf(name));
  }

  list(name: string): Fields[] | AsyncIterable<Fields> {
    const items = this.raw(name) ?? [];
    if (items instanceof LargeList) return itemsOf(items, this.pathOf(name));
    if (!Array.isArray(items)) throw this.fault(name, 'must be an array');
    return items.map((item, index) => new Fields(item, `${this.pathOf(name)}[${index}]`));
  }

  isEmptyList(name: string): boolean {
    const items = this.raw(name) ?? [];
    return Array.isArray(items) && items.length === 0;
  }

  /** Counts no further than `most`. */
  async count(name: string, most = Number.POSITIVE_INFINITY): Promise<number> {
    let count = 0;
    for await (const _item of this.list(name)) if (++count === most) break;
    return count;
  }

  text(name: string): string {
    const text = this.raw(name) ?? '';
    if (typeof text !== 'string') throw this.fault(name, 'must be a string');
    return text;
  }

  integer(name: string): bigint {
    const value = this.raw(name) ?? 0;
    // JavaScript spells whole numbers from 1e21 on with an exponent. A smaller unsafe one has been rounded.
    const isExact = Number.isSafeInteger(value) || (Number.isInteger(value) && Math.abs(Number(value)) >= 1e21);
    if (typeof value === 'number' && isExact) return BigInt(value);
    if (typeof value === 'string' && /^-?\d{1,21}$/.test(value)) return BigInt(value);
    throw this.fault(name, 'must be a whole number in decimal digits');
  }

  unsigned(name: string, bits: number): bigint {
    const value = this.integer(name);
    if (value !== BigInt.asUintN(bits, value)) throw this.fault(name, `must be from 0 to 2^${bits} - 1`);
    return value;
  }

  private pathOf(name: string): string {
    return this.path ? `${this.path}.${name}` : name;
  }
}

async function* itemsOf(list: LargeList, path: string): AsyncGenerator<Fields> {
  let index = 0;
  for await (const portion of list.portions()) {
    for (const item of portion) yield Fields.of(item, `${path}[${index++}]`);
  }
}
