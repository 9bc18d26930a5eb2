// Checks the fields of a message that came as JSON or protobuf. No error quotes a value or a key, which may be secret.
import { MaxmunchError } from '../../common/errors.js';
import { isRecord } from '../../common/is-record.js';

export function notOtlp(path: string, fault: string): MaxmunchError {
  return new MaxmunchError('invalid-request', `${path || 'The body'} ${fault}.`);
}

function camelCased(members: Record<string, unknown>): Record<string, unknown> {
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
    if (!isRecord(members)) throw notOtlp(path, 'must be an object');
    // To ignore `log_records` as unknown would lose them.
    this.members = camelCased(members);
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

  message(name: string): Fields {
    return new Fields(this.raw(name), this.pathOf(name));
  }

  list(name: string): Fields[] {
    const items = this.raw(name) ?? [];
    if (!Array.isArray(items)) throw this.fault(name, 'must be an array');
    return items.map((item, index) => new Fields(item, `${this.pathOf(name)}[${index}]`));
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
