// Nanoseconds since 1970 and RFC 3339, without the rounding of a Date.

const NANOS_PER_SECOND = 1_000_000_000n;
const RFC_3339 = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)$/;

export function timeText(nanos: bigint): string {
  const seconds = new Date(1000 * Number(nanos / NANOS_PER_SECOND)).toISOString().slice(0, 19);
  return `${seconds}.${String(nanos % NANOS_PER_SECOND).padStart(9, '0')}Z`;
}

/** Nothing for a text that is not a time which OTLP can hold. */
export function nanosOf(text: string): bigint | undefined {
  const [, seconds, fraction = '', zone] = RFC_3339.exec(text) ?? [];
  const ms = Date.parse(`${seconds}${zone}`);
  // Date.parse takes 30 February for a day in March.
  if (!(ms >= 0) || !new Date(`${seconds}Z`).toISOString().startsWith(seconds)) return undefined;
  const nanos = BigInt(ms / 1000) * NANOS_PER_SECOND + BigInt(fraction.padEnd(9, '0'));
  return nanos < 2n ** 64n ? nanos : undefined;
}
