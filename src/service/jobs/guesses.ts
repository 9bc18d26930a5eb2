// Guesses where the scan will stand after a part, so that the next need not wait for it.
//
// It is the lanes' idea again. A scan that starts in the wrong place mostly falls in step within a few tokens. So a guess is
// a start some way before the cut, and is right if at the cut it stands where the true scan does:
//
//     true     … x = 1 ⏎ def f ( a , b | c ) :          | is the cut
//     guess              def f ( a , b | c ) :          both wait in `brackets`, with "b" pending
import { CR, LF } from '../../logs/framing.js';
import { type Position, placeAfter, START } from '../../runtime/position.js';
import { type Pages, slicesOf } from './pages.js';

/** A lead-in is at least this long, unless the parts are tiny. */
const LEAD_IN_BYTES = 2048;
/** How many times that it may be. The levels of `indentation` are known only from a line that has none. */
const [REACH, REACH_WITH_INDENTS] = [4, 48];
const MOST_SKIPPED = 32;
const SPACE = 0x20;

export class Guesses {
  private readonly shortest: number;
  private readonly longest: number;
  private next: Position;
  private state = START.state;
  private misses = 0;
  private toSkip = 0;

  constructor(
    first: Position,
    private readonly tracksLines: boolean,
    isIndented: boolean,
    partBytes: number,
  ) {
    this.shortest = Math.min(LEAD_IN_BYTES, Math.ceil(partBytes / 8));
    this.longest = this.shortest * (isIndented ? REACH_WITH_INDENTS : REACH);
    this.next = first;
  }

  /** For the next part. After wrong guesses there are fewer, so that a text which defeats them all costs little more. */
  take(): Position | undefined {
    return this.toSkip-- > 0 ? undefined : { ...this.next, state: this.state };
  }

  /** Must be told of every part, in order. */
  pass(part: Pages): void {
    const { place, pending } = this.next;
    const tailStart = Math.max(0, part.length - this.longest);
    const tail = Buffer.concat([...(tailStart > 0 ? [] : [pending]), ...slicesOf(part, tailStart)]);
    const start = quietPlaceIn(tail, tail.length - this.shortest);
    const passed = [...(tailStart > 0 ? [pending] : []), ...slicesOf(part, 0, tailStart), tail.subarray(0, start)];
    // A small Buffer shares its memory, all of which would be copied to a thread.
    const leadIn = new Uint8Array(tail.subarray(start));
    this.next = { ...START, place: placeAfter(place, passed, this.tracksLines), pending: leadIn };
  }

  /** Most texts keep coming back to their first modes. Those that do not tend to stay in others, so the two take turns. */
  judge(guess: Position, isRight: boolean, truth: Position): void {
    this.misses = isRight ? 0 : this.misses + 1;
    this.toSkip = Math.min(2 ** (this.misses - 4), MOST_SKIPPED) | 0;
    if (!isRight && guess.state === this.state) this.state = guess.state === START.state ? truth.state : START.state;
  }
}

/** Where a token most likely starts outside all others, and at any rate a character does. */
function quietPlaceIn(text: Buffer, latest: number): number {
  if (latest <= 0) return 0;
  const lastLine = text.lastIndexOf(LF, latest) + 1;
  for (let line = lastLine; line > 1; line = text.lastIndexOf(LF, line - 2) + 1) if (text[line] > SPACE) return line;
  // In one long line of JSON or CSV, that is a quote after a comma.
  const found = lastLine || text.lastIndexOf(CR, latest) + 1 || text.lastIndexOf(',"', latest) + 1;
  if (found > 0) return found;
  let at = latest;
  while (at > Math.max(0, latest - 3) && isContinuation(text[at])) at--;
  return isContinuation(text[at]) && at > 0 ? latest : at;
}

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}
