import type { ExplainedToken } from './answers.js';
import { type Child, element } from './dom.js';
import type { Span } from './offsets.js';
import { visible, visibleEnd } from './wording.js';

const LONGEST_BEFORE = 60;
const LONGEST_AFTER = 20;

export interface PlaceOptions {
  /** What lines and columns count in, if not in the editor's text. */
  of?: string;
  /** It stands in place of the character. */
  mask?: string;
}

/** Quotes what a match has read, marks the character at which it got stuck, and says what would have done there. */
export function stuckPlace(
  text: string,
  { from, to }: Span,
  expected: ExplainedToken['expected'],
  { of, mask }: PlaceOptions = {},
): HTMLElement {
  const after = /^.*/.exec(text.slice(to, to + (mask?.length ?? 0) + 2 * LONGEST_AFTER))?.[0] ?? '';
  const character = mask ?? [...after].at(0) ?? '';
  const quote = element(
    'code',
    '',
    element('span', 'reached', visibleEnd(text.slice(from, to), LONGEST_BEFORE)),
    character ? element('span', 'stuck', visible(character)) : element('span', 'stuck line-end'),
    element('span', 'muted', visible(after.slice(character.length), LONGEST_AFTER)),
  );
  const lines = text.slice(0, to).split(/\r\n?|\n/);
  const place = `line ${lines.length}, column ${[...(lines.at(-1) ?? '')].length + 1}`;
  const end = character ? '' : `the end of the ${to < text.length ? 'line' : 'text'}, `;
  const words = element(
    'p',
    '',
    `Stuck ${mask ? `in what ${mask} hides, ` : ''}at ${end}${place}${of ? ` of ${of}` : ''}.`,
    ...wanted(expected),
  );
  return element('div', 'stuck-place', quote, words);
}

function wanted(expected: ExplainedToken['expected']): Child[] {
  if (!expected) return [];
  const { pattern, ascii, nonAscii } = expected;
  const quoted = element('code', 'quote', visible(pattern ?? ascii));
  if (pattern !== undefined) return [' Expected ', quoted];
  if (ascii === '' || ascii === '[]') return nonAscii ? [' Expected certain non-ASCII characters.'] : [];
  return [' Expected ', quoted, nonAscii ? ' or certain non-ASCII characters.' : ''];
}
