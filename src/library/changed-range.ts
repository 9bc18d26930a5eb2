// Which part of a text has other tokens after an edit.
import { TOKEN_WORDS } from './passage-scan.js';
import type { Passage } from './passages.js';
import type { TextRange } from './text-types.js';

/** Goes through the tokens of some passages, forwards or backwards. */
class Walk {
  kind = 0;
  start = 0;
  end = 0;
  left: number;
  private number: number;
  private at: number;

  constructor(
    private readonly passages: Passage[],
    private readonly step: 1 | -1,
    /** So many at the other end are not to be seen. */
    spared = 0,
  ) {
    this.left = passages.reduce((sum, { tokens }) => sum + tokens.length / TOKEN_WORDS, 0) - spared + 1;
    this.number = step > 0 ? 0 : passages.length - 1;
    this.at = step > 0 ? -TOKEN_WORDS : passages[this.number].tokens.length;
    this.next();
  }

  next(): void {
    const { passages, step } = this;
    if (--this.left === 0) return;
    this.at += step * TOKEN_WORDS;
    while (this.at < 0 || this.at >= passages[this.number].tokens.length) {
      this.number += step;
      this.at = step > 0 ? 0 : passages[this.number].tokens.length - TOKEN_WORDS;
    }
    const { tokens, start } = passages[this.number];
    this.kind = tokens[this.at];
    this.start = start + tokens[this.at + 1];
    this.end = start + tokens[this.at + 2];
  }

  /** Groups may depend on the text around their token. */
  isLike(other: Walk, shift: number): boolean {
    if (this.left === 0 || other.left === 0) return false;
    if (this.kind !== other.kind || this.start + shift !== other.start || this.end + shift !== other.end) return false;
    const [own, others] = [this.extras, other.extras];
    return (
      !own?.groups ||
      JSON.stringify([own.groups, own.groupSpans]) === JSON.stringify([others?.groups, others?.groupSpans])
    );
  }

  private get extras(): NonNullable<Passage['extras']>[number] {
    return this.passages[this.number].extras?.[this.at / TOKEN_WORDS];
  }
}

/** `edit` is in the old text. An empty token that has changed lies inside the range, if the text has room for that. */
export function changedRange(
  old: Passage[],
  fresh: Passage[],
  edit: TextRange,
  shift: number,
  length: number,
): TextRange {
  let [a, b] = [new Walk(old, 1), new Walk(fresh, 1)];
  let same = 0;
  for (; a.isLike(b, 0) && a.end <= edit.from; a.next(), b.next()) same++;
  const [oldFirst, freshFirst] = [a, b].map(({ start, end }) => start - Number(start === end));
  [a, b] = [new Walk(old, -1, same), new Walk(fresh, -1, same)];
  for (; a.isLike(b, shift) && a.start >= edit.to; a.next()) b.next();
  const endOf = ({ start, end }: Walk): number => end + Number(start === end);
  const from = Math.min(edit.from, a.left > 0 ? oldFirst : length, b.left > 0 ? freshFirst : length);
  const to = Math.max(edit.to + shift, a.left > 0 ? endOf(a) + shift : 0, b.left > 0 ? endOf(b) : 0);
  return { from: Math.max(0, from), to: Math.min(length, to) };
}
