const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

/** Of 30s, 1m, 2h, 7d or 1w. Undefined for any other text. */
export function secondsOf(text: string): number | undefined {
  const [, count, unit] = /^([1-9]\d{0,4})([smhdw])$/.exec(text) ?? [];
  const seconds = Number(count) * SECONDS[unit];
  return seconds < 2 ** 31 ? seconds : undefined;
}
