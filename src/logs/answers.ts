// What the answers of `events` and `stats` share.
import type { RecordTotals } from './job.js';

export interface RecordSummary extends Omit<RecordTotals, 'masked' | 'tally' | 'groups' | 'dropped'> {
  /** Only if there are any: the records that do not meet `where`. */
  dropped?: number;
  /** The records that are in no count of the answer. */
  unlisted: number;
  truncated: boolean;
  /** Only if truncated: what that means for the counts, and which limit to raise. */
  notice?: string;
}

const CHARACTERS_PER_PIECE = 0x10000;

/** `own` goes after the sizes. */
export function summaryOf<Own>(
  totals: RecordTotals,
  listed: { count: number }[],
  own: Own,
  notice?: string,
): RecordSummary & Own {
  const { records, dropped, bytes, errors, firstError, warnings, firstWarning } = totals;
  const unlisted = listed.reduce((rest, { count }) => rest - count, records - dropped);
  const truncated = notice !== undefined;
  return {
    records,
    dropped: dropped || undefined,
    bytes,
    ...own,
    unlisted,
    errors,
    firstError,
    warnings,
    firstWarning,
    truncated,
    notice,
  };
}

/** As JSON with one item a line, in pieces. */
export function* jsonOf(name: string, items: object[], summary: RecordSummary): Generator<Uint8Array> {
  let json = `{"${name}":[`;
  for (const [index, item] of items.entries()) {
    json += `${index === 0 ? '' : ','}\n${JSON.stringify(item)}`;
    if (json.length < CHARACTERS_PER_PIECE) continue;
    yield Buffer.from(json);
    json = '';
  }
  yield Buffer.from(`${json}\n],"summary":${JSON.stringify(summary)}}\n`);
}
