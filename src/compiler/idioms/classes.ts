import { readClass } from '../regex/character-class.js';
import { type CodePointSet, POSIX_CLASSES } from '../regex/code-point-set.js';
import type { Piece } from '../regex/parser.js';
import { namedSetsIn, spellSet } from '../regex/spelling.js';
import { type ClassSyntax, readForeignClass } from './foreign-class.js';
import { type Idiom, type Pattern, quietCursor, respell } from './idiom.js';

const REASONS: Record<ClassSyntax, string> = {
  ']': 'In POSIX, PCRE and Python, a ] that comes first is a member of the class. Here it ends the class.',
  '[': 'Java, Ruby and Rust have classes inside classes. Here an inner [ is a member, and the first ] ends the class.',
  '&&': 'In Java, Ruby and Rust, && is the intersection of classes. Here it is the character &.',
  '--': 'In Rust, -- subtracts a class. Here it is a hyphen in a range.',
  '~~': 'In Rust, ~~ is the symmetric difference of classes. Here it is the character ~.',
  '-[': 'In .NET, -[…] subtracts a class. Here the [ is a member, and the first ] ends the class.',
  '{-}': 'In flex, {-} subtracts a class. Here it is text.',
  '{+}': 'In flex, {+} joins two classes. Here it is a run of braces.',
  '[=': "POSIX's [=a=] and [.a.] are not known here: the [ is a member, and the first ] ends the class.",
};
const LONGEST_SPELLING = 200;

function spelled(set: CodePointSet, text: string): string | undefined {
  const spelling = spellSet(set, namedSetsIn(text));
  return set.length > 0 && spelling.length <= LONGEST_SPELLING ? spelling : undefined;
}

/** The same to us, and to every other tool. */
function plainSpelling({ kind, text }: Piece): string {
  if (kind !== 'class') return /^[\]{}]$/.test(text) ? `\\${text}` : text;
  if (text === '[^]') return '(?s:.)';
  return text === '[]' ? '[^\\s\\S]' : spellSet(readClass(quietCursor(text), 'none'), namedSetsIn(text));
}

/** `[^]` is common in JavaScript, so a later bracket is no proof: `[^]*?]]>` and `\\[^][^"]*` are fine. */
function isAnyCharacter([first, ...rest]: Piece[]): boolean {
  if (first.text !== '[^]') return false;
  const [next, last] = [rest[0], rest[rest.length - 1]];
  if (/^[*+]$/.test(next.text) && rest[1]?.text === '?') return true;
  return last.kind === 'class' && last.text !== '[]' && (last !== next || last.text.startsWith('[^'));
}

/** In `[^[]|\[.*]`, the last bracket belongs to the escaped one. */
const closesOwnBracket = (span: Piece[]): boolean => span.some(({ text }) => text === '\\[');

export function* foreignClasses({ source, pieces }: Pattern): Generator<Idiom> {
  const cursor = quietCursor(source);
  // A reading that comes to nothing may have run far ahead, as each one does in [[a][[a][[a]….
  let unread = source.length + 100_000;
  for (let index = 0; index < pieces.length && unread > 0; index++) {
    const { kind, text, start, end } = pieces[index];
    const mayDiffer = kind === 'class' && (/^\[\^?\]|.\[|&&|--|~~/s.test(text) || source[end] === '{');
    if (!mayDiffer || /^\[\[:[<>]:\]$/.test(text)) continue;
    const found = readForeignClass(cursor, start);
    unread -= cursor.index - start;
    if (!found) continue;
    let next = index + 1;
    while (pieces[next]?.start < found.end) next++;
    const span = pieces.slice(index, next);
    if (span.length > 1 && (found.syntax === '[' ? closesOwnBracket(span) : isAnyCharacter(span))) continue;
    const meant = spelled(found.set, source.slice(start, found.end));
    const reason = `${REASONS[found.syntax]}${meant ? '' : ' List the members, or take some out with "except".'}`;
    yield { start, end: found.end, reason, meant, asRead: respell(source, span, plainSpelling) };
    index = next - 1;
  }
}

export function* posixClasses({ pieces }: Pattern): Generator<Idiom> {
  for (const [index, piece] of pieces.entries()) {
    const { kind, text, start, end } = piece;
    if (kind !== 'class' || /^\[\^?\]$/.test(pieces[index - 1]?.text ?? '')) continue;
    if (/^\[\[:[<>]:\]$/.test(text) && pieces[index + 1]?.text === ']') {
      const reason = 'In BSD and PCRE, [[:<:]] and [[:>:]] are the start and end of a word. Here they are text.';
      const meant = text.includes('<') ? '\\b(?=\\w)' : '\\b(?<=\\w)';
      yield { start, end: end + 1, reason, meant, asRead: `${plainSpelling(piece)}\\]` };
    }
    const meant = text.replace(/\\.|\[:\^?[a-z]+:\](?<!^\[:\^?[a-z]+:\])|:\^?([a-z]+):/gs, (found, name) =>
      POSIX_CLASSES.has(name) ? `[${found}]` : found,
    );
    if (meant === text && !/^\[:\^?[a-z]{4,6}:\]$/.test(text)) continue;
    const reason =
      'A POSIX class needs a second pair of brackets, as in [[:alpha:]]. With one pair it is a set of those letters.';
    yield { start, end, reason, meant: meant === text ? undefined : meant, asRead: plainSpelling(piece) };
  }
}

export function* definitionsInClasses({ pieces, definitionNames }: Pattern): Generator<Idiom> {
  for (const piece of pieces) {
    if (piece.kind !== 'class') continue;
    const references: string[] = [];
    const rest = piece.text.replace(/\\[pPux]\{[^}]*\}|\\.|\{([\w-]+)\}/gs, (found, name) => {
      if (!definitionNames.has(name)) return found;
      references.push(found);
      return '';
    });
    if (references.length === 0) continue;
    const meant = piece.text.startsWith('[^')
      ? `(?:(?!${references.join('|')})${rest})`
      : `(?:${[...(rest === '[]' ? [] : [rest]), ...references].join('|')})`;
    const reason = `Inside a class, ${references[0]} is no definition, but those letters and braces.`;
    yield { start: piece.start, end: piece.end, reason, meant, asRead: plainSpelling(piece) };
  }
}
