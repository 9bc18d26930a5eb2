import { Budget, DEFAULT_LIMITS } from '../../common/limits.js';
import { Cursor } from '../regex/cursor.js';
import type { Piece } from '../regex/parser.js';

/** A stretch of a pattern that another tool reads differently. */
export interface Idiom {
  start: number;
  end: number;
  /** Whose it is, and what it is here. */
  reason: string;
  /** To put in its place: for what the other tool means, and for what it means here. */
  meant?: string;
  asRead?: string;
}

export interface Pattern {
  source: string;
  /** Without comments. */
  pieces: Piece[];
  comments: Piece[];
  modeNames: ReadonlySet<string>;
  definitionNames: ReadonlySet<string>;
}

export type IdiomFinder = (pattern: Pattern) => Iterable<Idiom>;

/** The source from the first of these pieces to the last, each of them respelled. */
export function respell(source: string, pieces: Piece[], spell: (piece: Piece) => string): string {
  return pieces.map((piece, i) => source.slice(pieces[i - 1]?.end ?? piece.start, piece.start) + spell(piece)).join('');
}

export function spanOf(pieces: Piece[]): { start: number; end: number } {
  return { start: pieces[0].start, end: pieces[pieces.length - 1].end };
}

/** The piece before this index, with any quantifier of its own passed over. */
export function atomBefore(pieces: Piece[], index: number): Piece | undefined {
  let at = index - 1;
  while (pieces[at]?.kind === 'quantifier') at--;
  return pieces[at];
}

export const isSetOfCharacters = (piece?: Piece): boolean => piece?.kind === 'class' || piece?.kind === 'set';

/** For a second reading: the first has reported the mistakes, and has been held to the limits. */
export function quietCursor(text: string, onMistake = (): void => {}): Cursor {
  return new Cursor(text, new Budget({ ...DEFAULT_LIMITS, nesting: Infinity, compileSteps: Infinity }), onMistake);
}
