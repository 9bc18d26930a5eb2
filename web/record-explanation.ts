// Says where the match of a record got stuck. The clear text is what was scanned, so that is what is explained, but only
// the masked text is quoted: the server's own words, and its repair, would give the clear one away.
import type { Explanation, LogRecord } from './answers.js';
import type { Api, Call } from './api.js';
import { element } from './dom.js';
import { placeInMasked } from './masked-text.js';
import { OffsetCursor } from './offsets.js';
import { stuckPlace } from './stuck-place.js';

export const UNMATCHED = 'unmatched-text';

/** The member that the server has scanned. */
export function textOfRecord({ message, log, msg }: LogRecord, { query }: Call): string | undefined {
  const members = query?.unwrap === 'docker' ? [log, message, msg] : [message, log, msg];
  return members.find((member) => typeof member === 'string');
}

/** `shown` is the text of the record at this index of the call's answer. */
export async function explainRecord(
  api: Api,
  call: Call,
  index: number,
  shown: string,
  signal: AbortSignal,
): Promise<HTMLElement> {
  const unmasked = { ...call, query: { ...call.query, mask: '', maskKeys: '' } };
  const record = (await api.lines<LogRecord>(unmasked, index + 1, signal)).at(index);
  const text = (record && textOfRecord(record, call)) ?? '';
  const offset = String(record?.lex.warnings?.find(({ code }) => code === UNMATCHED)?.offset ?? 0);
  const { tokens } = await api.json<Explanation>(
    { route: 'explain', query: { offset }, grammar: call.grammar, text },
    signal,
  );
  const token = tokens.at(0);
  if (!token?.expected) return element('p', 'muted', 'No match got stuck in this text when it is read alone.');
  const read = new OffsetCursor(text).spanOf({ offset: token.offset, length: token.expected.offset - token.offset });
  const [start, stuck] = [read.from, read.to].map((at) => placeInMasked(text, shown, at));
  const mask = stuck.isHidden ? shown.slice(stuck.from, stuck.to) : undefined;
  return stuckPlace(shown, { from: start.from, to: stuck.from }, token.expected, { mask, of: 'the record' });
}
