// The end of a cursor's string ends a token, as in moo. Where that has cut a token that was not finished, such as a
// comment, `save` says so; and `reset` refuses a string that would be misread for it.
import { MaxmunchError } from '../common/errors.js';
import { decodeUtf8 } from '../common/utf8.js';
import { ERROR_TYPE } from '../compiler/grammar/grammar.js';
import { kindFactsOf } from '../runtime/kind-facts.js';
import { START } from '../runtime/position.js';
import { type Scan, USED_UP } from '../runtime/scan.js';
import type { Unfinished } from './text-types.js';

/** Each string goes through it again. */
const LONGEST_UNDECIDED = 0x10000;

interface Span {
  type: string;
  start: number;
  end: number;
}

/** The tokens that this text decides, skipped ones too, up to the first that ends beyond an index. */
function read(scan: Scan, text: string, isLast: boolean, through = -1): Span[] {
  const { types } = kindFactsOf(scan.grammar);
  const { call } = scan.kernel;
  const spans: Span[] = [];
  scan.feedString(text, isLast);
  for (let count = scan.nextBatch(); count !== USED_UP; count = scan.nextBatch()) {
    const { kinds, starts, ends } = scan.kernel.views;
    for (let i = 0; i < count && through >= 0; i++) {
      if (starts[i] === ends[i]) continue;
      const span = { type: types[kinds[i]], start: call.utf16At(starts[i]), end: call.utf16At(ends[i]) };
      spans.push(span);
      if (span.end > through) return spans;
    }
  }
  return spans;
}

export function resumed(scan: Scan, { before, state }: Unfinished): Scan {
  scan.resume({ ...START, place: { ...START.place, before }, state: Uint8Array.from(state) });
  return scan;
}

/** What more text could make another token of. A word, or white space, that might have been longer does not count. */
export function unfinishedIn(scan: Scan, text: string): Unfinished | undefined {
  read(scan, text, false);
  const { place, pending, state } = scan.position();
  const rest = decodeUtf8(pending);
  if (rest.trim() === '') return undefined;
  const [first, second] = read(scan, '', true, Infinity);
  const isWhole = !second && first?.type !== ERROR_TYPE && !/[\r\n]$/.test(rest);
  return isWhole ? undefined : { text: rest, before: place.before, state: [...state] };
}

/**
 * Throws if the next string finishes that token, unless reading it afresh comes to the same. Returns whether the token
 * may still be unfinished. `afresh` is a scan that stands where the cursor does.
 */
export function checkContinuation(unfinished: Unfinished, text: string, whole: Scan, afresh: Scan): boolean {
  const border = unfinished.text.length;
  const across = read(resumed(whole, unfinished), unfinished.text + text, true, border).at(-1);
  const isCut = across !== undefined && across.start < border && across.end > border;
  if (!isCut && border <= LONGEST_UNDECIDED) return true;
  const [own] = read(afresh, text, true, 0);
  if (isCut && own.type === across.type && border + own.end === across.end) return across.start > 0;
  const message =
    `The last string has ended inside a token that begins with ${JSON.stringify(unfinished.text.slice(0, 20))}, so this one would be misread. ` +
    'Give the cursor both as one string, or use lexer.document or lexer.tokens.';
  throw new MaxmunchError('cursor-cannot-resume', message);
}
