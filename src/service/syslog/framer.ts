// Cuts a connection into frames (RFC 6587). Each has a count before it, or ends at a line.
//
// A count is believed only if another frame, or nothing, follows where it ends. Otherwise the frame ends where the next
// one seems to start. The digits there may begin with those of the message, so the ending is chosen that fits:
//
//     30 <14>line 179 <14>next.       179 and 79 lead nowhere, and 9 does: "30 <14>line 17" and "<14>next."
//
// A count that is a little short makes the next one look wrong, as 179 here. So a counted frame is held until the next
// is seen to be sound, or the sender pauses.
//
// Texts are Latin-1, a character for each byte.

export type Fault = 'miscounted' | 'unfinished' | 'too-long' | 'rest';
/** Since the last byte: a moment, a second, so long that no rest is awaited; or for ever, as the sender wants or not. */
export type Silence = 'lull' | 'stall' | 'idle' | 'end' | 'cut';
export type Take = (text: string, fault?: Fault) => void;

const COUNT = /\d{1,20} (?=<\d{1,3}>)/y;
const OPENING = /(?:0 |[1-9]\d{0,19} )?<\d{1,3}>|[\r\n\0]/y;
const PART_OF_OPENING = /\d{0,20}$|(?:\d{1,20} )?(?:<\d{0,3})?$/y;
const LONGEST_OPENING = 26;
/** Python's handler ends a frame with NUL. */
const LINE_END = /\n|\0(?=<\d{1,3}>)/g;
const NEXT_FRAME = /\d{1,9} (?=<\d{1,3}>)|\n(?=<\d{1,3}>)/g;
const SPACE = 0x20;
const LESS_THAN = 0x3c;

function matchAt(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

function isTrailer(code: number): boolean {
  return code === 0x0a || code === 0x0d || code === 0;
}

export function withoutTrailer(text: string): string {
  let end = text.length;
  while (end > 0 && isTrailer(text.charCodeAt(end - 1))) end--;
  return end === text.length ? text : text.slice(0, end);
}

export class SyslogFramer {
  private text = '';
  /** Where the next frame starts, and where the held one does, with its count, and without. */
  private at = 0;
  private held?: { start: number; body: number; end: number };
  /** Reading the text again is of no use before it is this long. */
  private wanted = 0;
  private awaitsLineEnd = false;
  private silence?: Silence;
  private wasCounted = false;
  private wasBroken = false;
  private hasNul = false;
  /** What the last search in this text has found, or -1; and whether the last frame has had a line end after it. */
  private foundLineEnd?: number;
  private hadTrailer = false;
  /** The start of the next frame has been passed on. With a count, so many bytes of it are left. */
  private rest?: { fault: Fault; bytes?: number };

  constructor(
    private readonly mostBytes: number,
    private readonly take: Take,
  ) {}

  get heldBytes(): number {
    return this.text.length;
  }

  write(chunk: string): void {
    this.text += chunk;
    const mayEndLine = this.awaitsLineEnd && (/[\n\0]/.test(chunk) || this.silence !== undefined);
    this.silence = undefined;
    if (mayEndLine || this.text.length >= this.wanted) this.cut();
  }

  noteSilence(silence: Silence): void {
    this.silence = silence;
    // A long frame may come in many pieces, and is not read again for each pause.
    if (silence !== 'lull' || this.text.length < 0x10000 || this.held) this.cut();
  }

  private get hasStalled(): boolean {
    return this.silence !== undefined && this.silence !== 'lull';
  }

  private get isOver(): boolean {
    return this.silence === 'idle' || this.hasEnded;
  }

  private get hasEnded(): boolean {
    return this.silence === 'end' || this.silence === 'cut';
  }

  private cut(): void {
    [this.wanted, this.awaitsLineEnd, this.hasNul] = [0, false, this.text.includes('\0')];
    this.foundLineEnd = undefined;
    while (this.at < this.text.length && this.step());
    if (this.hasStalled || (this.silence && this.at === this.text.length)) this.release();
    const done = this.held?.start ?? this.at;
    // A slice would keep the whole of its chunk alive.
    if (done > 0) this.text = Buffer.from(this.text.slice(done), 'latin1').toString('latin1');
    this.at -= done;
    this.wanted -= done;
    if (this.held) this.held = { start: 0, body: this.held.body - done, end: this.held.end - done };
  }

  /** Returns false if it needs more text. */
  private step(): boolean {
    const { text, at } = this;
    if (this.rest) return this.stepInRest(this.rest);
    const first = text.charCodeAt(at);
    this.hadTrailer ||= isTrailer(first);
    if (isTrailer(first)) return ++this.at > 0;
    if (first === LESS_THAN) return this.stepInLine();
    COUNT.lastIndex = at;
    if (COUNT.test(text)) return this.stepInCounted(COUNT.lastIndex, Number(text.slice(at, COUNT.lastIndex - 1)));
    if (this.isFrameAt(at) === undefined && !this.isOver) return false;
    return this.wasCounted ? this.stepInBroken(at) : this.stepInLine();
  }

  private stepInLine(): boolean {
    const { text, at } = this;
    this.release();
    const lineEnd = this.lineEnd();
    const isEnded = lineEnd >= 0;
    const end = isEnded ? lineEnd + 1 : text.length;
    // Among counted frames, one that lacks its count may lack a line end too.
    const next = this.wasCounted ? this.nextFrame(at, Infinity, false, end - 1) : undefined;
    if (next !== undefined) return this.passBroken(next);
    if (isEnded || this.silence === 'end' || (this.silence && text.endsWith('\0'))) {
      this.wasCounted = false;
      return this.pass(at, end);
    }
    this.awaitsLineEnd = true;
    return this.waitFor(this.wasCounted ? 2 * end - at : Infinity, at);
  }

  private stepInCounted(body: number, count: number): boolean {
    const end = body + count;
    const isSound = count > 0 && this.isEndAt(end);
    // Just after a wrong count, this one may be made of a message's last digits.
    const inner = isSound && this.wasBroken ? this.nextFrame(body, Infinity, false, end) : undefined;
    if (inner !== undefined) return this.passBroken(inner);
    if (isSound) {
      this.wasBroken &&= this.held === undefined;
      this.release();
      this.wasCounted = true;
      this.held = { start: this.at, body, end };
      this.at = end;
      this.hadTrailer = isTrailer(this.text.charCodeAt(end - 1));
      return true;
    }
    if (isSound === false) return this.stepInBroken(body);
    const { length } = this.text;
    // It is a long frame, unless sound ones are seen inside it.
    const isDoubted = this.hasStalled || length - body > this.mostBytes;
    const next = isDoubted ? this.nextFrame(this.held?.body ?? body, this.hasEnded ? body : Infinity) : undefined;
    if (next !== undefined) return this.passBroken(next);
    return this.waitFor(end, body, end - length);
  }

  private stepInBroken(body: number): boolean {
    const { length } = this.text;
    const isLast = this.hasStalled || length - body > this.mostBytes;
    const next = this.nextFrame(this.held?.body ?? body, body, !isLast);
    if (next !== undefined) return this.passBroken(next);
    if (isLast && !this.isOver && length - body <= this.mostBytes) return this.passBroken(length, { fault: 'rest' });
    return this.hasEnded ? this.passBroken(length) : this.waitFor(2 * length - this.at, body);
  }

  /** After a piece, the frame ends at its count; or else at a line, or where another starts. */
  private stepInRest({ fault, bytes }: NonNullable<SyslogFramer['rest']>): boolean {
    const { text, at } = this;
    const opens = fault === 'rest' && this.isFrameAt(at);
    if (opens === undefined && !this.isOver) return false;
    const end = at + (bytes ?? Infinity);
    const isSound = this.isEndAt(end);
    let next = opens ? at : isSound ? end : undefined;
    if (bytes === undefined && !this.wasCounted) next ??= this.lineEnd() < 0 ? undefined : this.lineEnd();
    else if (isSound === false || bytes === undefined || this.hasStalled || text.length - at > this.mostBytes)
      next ??= this.nextFrame(at, isSound === false || bytes === undefined ? at : Infinity, !this.hasStalled);
    if (next === undefined && !this.hasEnded) {
      this.awaitsLineEnd = bytes === undefined;
      const left = bytes !== undefined && end > text.length ? end - text.length : undefined;
      return this.waitFor(Math.min(end, 2 * text.length - at), at, left);
    }
    this.rest = undefined;
    return this.pass(at, next ?? text.length, fault);
  }

  /** What is too long or too old to be held goes on as a piece. */
  private waitFor(end: number, body: number, bytesLeft?: number): boolean {
    const { text, mostBytes } = this;
    const isTooLong = text.length - body > mostBytes + LONGEST_OPENING;
    if (!isTooLong && !this.isOver) {
      this.wanted = Math.min(end, body + mostBytes + LONGEST_OPENING + 1);
      return false;
    }
    this.release();
    this.pass(body, text.length, isTooLong ? 'too-long' : (this.rest?.fault ?? 'unfinished'));
    this.wasCounted ||= bytesLeft !== undefined;
    this.rest = { fault: isTooLong ? 'too-long' : 'rest', bytes: bytesLeft && Math.max(0, bytesLeft) };
    return false;
  }

  private lineEnd(): number {
    const { text, at } = this;
    const { foundLineEnd: known } = this;
    if (known !== undefined && (known < 0 || known >= at)) return known;
    this.foundLineEnd = this.hasNul ? (matchAt(LINE_END, text, at)?.index ?? -1) : text.indexOf('\n', at);
    return this.foundLineEnd;
  }

  /** Undefined while the text is too short to tell. */
  private isFrameAt(at: number): boolean | undefined {
    const { text } = this;
    OPENING.lastIndex = PART_OF_OPENING.lastIndex = at;
    return (
      OPENING.test(text) || (text.length - at <= LONGEST_OPENING && PART_OF_OPENING.test(text) ? undefined : false)
    );
  }

  private isEndAt(end: number): boolean | undefined {
    const { text } = this;
    if (end >= text.length) return end === text.length && this.silence ? true : undefined;
    // It has taken in the next frame's count.
    if (text.charCodeAt(end) === LESS_THAN && /\d $/.test(text.slice(end - 2, end))) return false;
    return this.isFrameAt(end) ?? (this.hasStalled ? text.charCodeAt(end) !== SPACE : undefined);
  }

  /** The first frame after `from` whose own count is sound, or from `loosely` on, that only looks like one. */
  private nextFrame(from: number, loosely: number, mayWait = false, before = Infinity): number | undefined {
    const { text, at } = this;
    // A frame of several lines may pause anywhere, but hardly just after one of them.
    const trustsLines = this.isOver || (this.hasStalled && text.endsWith('\n'));
    for (let found = matchAt(NEXT_FRAME, text.slice(0, before), from); found && found.index < before; ) {
      const body = found.index + found[0].length;
      const following = matchAt(NEXT_FRAME, text, body);
      const digits = found[0].trim();
      if (digits === '' && found.index >= (trustsLines ? Math.min(at, loosely) : loosely)) return body;
      const starts = [...digits].map((_, skip) => body - 1 - digits.length + skip).filter((start) => start !== at);
      const endOf = (start: number): number => body + Number(text.slice(start, body - 1));
      // A count that passes over a frame's start may hit a later one by chance.
      const furthest = following ? following.index + following[0].length : text.length;
      const sound = starts.findLast(
        (start) => endOf(start) > body && endOf(start) <= furthest && this.isEndAt(endOf(start)),
      );
      if (sound !== undefined) return sound;
      if (starts.length > 0 && found.index >= loosely) {
        if (mayWait && !following) return undefined;
        const miss = (start: number): number => Math.abs(endOf(start) - (following?.index ?? text.length));
        return starts.reduce((best, start) => (miss(start) < miss(best) ? start : best));
      }
      found = following;
    }
    return undefined;
  }

  /** It keeps its count. If the next frame starts before the held one's successor could have a text, that one is at fault. */
  private passBroken(next: number, rest?: SyslogFramer['rest']): boolean {
    const { held, text, at } = this;
    const isHeldAtFault = held && (next < at || /^\d+$/.test(text.slice(at, Math.min(next, at + LONGEST_OPENING))));
    if (isHeldAtFault) this.held = undefined;
    // A frame that has gone on may have ended in the middle of a secret.
    const isRest = !held && !this.hadTrailer && !this.isFrameAt(at) && !matchAt(COUNT, text, at);
    this.release();
    this.wasCounted = this.wasBroken = true;
    this.rest = rest;
    return this.pass(isHeldAtFault ? held.start : at, next, isRest ? 'rest' : 'miscounted');
  }

  private release(): void {
    const { held, at } = this;
    this.held = undefined;
    if (held) this.pass(held.body, held.end);
    this.at = at;
  }

  private pass(start: number, end: number, fault?: Fault): true {
    const text = withoutTrailer(this.text.slice(start, end));
    if (text !== '') this.take(text, text.length > this.mostBytes ? 'too-long' : fault);
    this.at = end;
    return true;
  }
}
