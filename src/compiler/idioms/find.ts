// Patterns that are valid, but look as if they were written for another tool. What they mean must not change, since
// grammars are stored; so each is a warning, with a spelling for either meaning.
import { shortened } from '../../common/printable.js';
import { piecesOf } from '../regex/parser.js';
import { definitionsInClasses, foreignClasses, posixClasses } from './classes.js';
import { anchorsAsText, quotedStrings, startConditions, trailingContext } from './flex.js';
import { basicOperators, textBorders, wordBorders } from './grep.js';
import { type Idiom, type IdiomFinder, quietCursor } from './idiom.js';
import {
  bytes,
  counts,
  extendedLayout,
  javaProperties,
  rubyMultiline,
  surrogatePairs,
  verticalSpace,
} from './meanings.js';
import { delimiters, doubledBackslashes, finalLineBreak, grokReferences } from './pasted.js';

const FINDERS: IdiomFinder[] = [
  delimiters,
  doubledBackslashes,
  grokReferences,
  finalLineBreak,
  foreignClasses,
  posixClasses,
  definitionsInClasses,
  wordBorders,
  textBorders,
  basicOperators,
  startConditions,
  trailingContext,
  quotedStrings,
  anchorsAsText,
  javaProperties,
  verticalSpace,
  bytes,
  surrogatePairs,
  counts,
  rubyMultiline,
  extendedLayout,
];
const LONGEST_QUOTE = 200;

export function* findIdioms(
  source: string,
  modeNames: ReadonlySet<string> = new Set(),
  definitionNames: ReadonlySet<string> = new Set(),
): Generator<Idiom> {
  const all = piecesOf(quietCursor(source));
  const pieces = all.filter(({ kind }) => kind !== 'comment');
  const comments = all.filter(({ kind }) => kind === 'comment');
  for (const finder of FINDERS) yield* finder({ source, pieces, comments, modeNames, definitionNames });
}

export function describeIdiom(source: string, { start, end, reason, meant, asRead }: Idiom): string {
  const quoted = (text: string): string => shortened(text, LONGEST_QUOTE);
  const found = quoted(source.slice(start, end));
  const sentences = [reason];
  if (meant) sentences.push(`Write ${quoted(meant)} in place of ${found}.`);
  if (asRead) sentences.push(`If it is meant as it is read here, write ${quoted(asRead)}.`);
  return sentences.join(' ');
}

const LONGEST_PATTERN_TO_EXPLAIN = 500;

/** A mistake may be no more than the echo of another tool's idiom, as the ) in `[^])]` is. */
export function idiomAt(source: string, column: number): string | undefined {
  if (source.length > LONGEST_PATTERN_TO_EXPLAIN) return undefined;
  const index = [...source].slice(0, column - 1).join('').length;
  for (const idiom of findIdioms(source)) {
    if (index < idiom.start || index >= idiom.end || !idiom.meant) continue;
    const mended = source.slice(0, idiom.start) + idiom.meant + source.slice(idiom.end);
    let isValid = true;
    piecesOf(
      quietCursor(mended, () => {
        isValid = false;
      }),
    );
    if (isValid) return describeIdiom(source, { ...idiom, asRead: undefined });
  }
  return undefined;
}
