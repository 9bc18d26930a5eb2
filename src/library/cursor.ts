// moo's interface. The kernel scans a piece of the string ahead, its batch is copied out, and `next` makes one object of
// it at a time. If the parser changes the mode, what was scanned ahead is dropped, and a new scan begins at the cursor.

import { MaxmunchError } from '../common/errors.js';
import { isRecord } from '../common/is-record.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { DEFAULT_CHANNEL, ERROR_TYPE } from '../compiler/grammar/grammar.js';
import type { ModeChange } from '../compiler/grammar/mode-stack.js';
import { kindFactsOf } from '../runtime/kind-facts.js';
import { NOT_ASCII } from '../runtime/position.js';
import type { Scan } from '../runtime/scan.js';
import { addExtras, type Extras, sliceOf } from '../runtime/tokens.js';
import { describePlace } from './cursor-errors.js';
import { CursorModes, handModes } from './cursor-modes.js';
import { BYTE_ORDER_MARK, StringScan } from './string-scan.js';
import type { Cursor, CursorOptions, CursorState, CursorToken, Unfinished } from './text-types.js';
import { checkContinuation, resumed, unfinishedIn } from './unfinished.js';

/** What the cursors of one lexer share. The lists are by kind. */
interface Setting {
  grammar: CompiledGrammar;
  openScan(skipped: boolean): Scan;
  types: string[];
  hasExtras: boolean[];
  someHaveExtras: boolean;
  /** It takes more than its type and its text. */
  needsCare: boolean[];
  /** The option `channels` has not picked it. */
  isLeftOut: boolean[];
  /** Skipped tokens must be seen, for their changes of mode. */
  followsSkipped: boolean;
}

export function cursorMaker(
  grammar: CompiledGrammar,
  openScan: Setting['openScan'],
  channels?: readonly string[],
): (options: CursorOptions) => Cursor {
  const { kinds } = grammar;
  const { types, hasExtras, someHaveExtras } = kindFactsOf(grammar);
  const followsSkipped = kinds.some(({ skip, change }) => skip && change);
  const isLeftOut = kinds.map(({ channel = DEFAULT_CHANNEL }) => channels?.includes(channel) === false);
  const needsCare = kinds.map(
    ({ change, skip }, kind) =>
      isLeftOut[kind] || hasExtras[kind] || !!change || (skip && followsSkipped) || types[kind] === ERROR_TYPE,
  );
  const setting: Setting = {
    grammar,
    openScan,
    types,
    hasExtras,
    someHaveExtras,
    needsCare,
    isLeftOut,
    followsSkipped,
  };
  return (options) => new StringCursor(setting, options, 0);
}

const NO_CALLERS: number[] = [];

function tokenToString(this: CursorToken): string {
  return typeof this.value === 'object' ? this.text : String(this.value);
}

class StringCursor implements Cursor {
  index = 0;
  line = 1;
  private text = '';
  /** The index of column 1, which is negative in a line that began in an earlier string. */
  private lineStart = 0;
  /** The first LF that is not counted yet; the text's length if there is none. */
  private nextLineFeed = 0;
  private beforeText = '';
  private readonly modes: CursorModes;

  /** Where the scan has begun: at the start of the string, or at the last change of mode from outside. */
  private origin = { index: 0, current: 0, callers: NO_CALLERS };
  /** What the strings before this one have left unfinished, and what this one does. */
  private carried?: Unfinished;
  private atEnd?: { unfinished?: Unfinished };

  private source?: StringScan;
  private isScanned = true;
  /** What has stopped the scan. It is thrown once the tokens before it are taken. */
  private failure?: unknown;
  /** The tokens that were scanned ahead: for each its kind, and its start and end in the string. */
  private readonly ahead: number[] = [];
  private aheadAt = 0;
  private aheadEnd = 0;
  /** For those tokens, by their number. */
  private extras: (Extras | undefined)[] = [];

  constructor(
    private readonly setting: Setting,
    private readonly options: CursorOptions,
    private readonly firstMode: number,
  ) {
    this.modes = new CursorModes(setting.grammar.modeNames);
    this.modes.current = firstMode;
  }

  get col(): number {
    return this.index - this.lineStart + 1;
  }

  get state(): string {
    return this.setting.grammar.modeNames[this.modes.current];
  }

  reset(text = '', saved?: Partial<CursorState>): this {
    if (typeof text !== 'string') throw new TypeError('A cursor reads a string. For bytes, use tokenize or tokens.');
    const { modes } = this;
    if (saved) {
      checkSaved(saved);
      if (saved.before && text) this.refuseIfIndented('go on in another string');
      const stack = saved.stack?.map((name) => modes.named(name)) ?? [];
      modes.current = saved.state === undefined ? this.firstMode : modes.named(saved.state);
      modes.callers = stack;
    } else {
      modes.current = this.firstMode;
      if (modes.callers.length > 0) modes.callers = [];
    }
    this.text = text;
    this.index = 0;
    this.line = saved?.line ?? 1;
    this.lineStart = 1 - (saved?.col ?? 1);
    this.nextLineFeed = this.lineFeedFrom(0);
    this.beforeText = saved?.before ?? '';
    this.dropScan();
    const unfinished = saved?.unfinished;
    if (unfinished && (text === '' || this.mayStayUnfinished(unfinished))) this.carried = unfinished;
    return this;
  }

  next(): CursorToken | undefined {
    for (;;) {
      if (this.aheadAt === this.aheadEnd && !this.scanAhead()) return undefined;
      const { ahead, aheadAt, setting } = this;
      const kind = ahead[aheadAt];
      const start = ahead[aheadAt + 1];
      const end = ahead[aheadAt + 2];
      this.aheadAt = aheadAt + 3;

      if (this.nextLineFeed < start) this.countLinesTo(start);
      const { line } = this;
      const col = start - this.lineStart + 1;
      if (this.nextLineFeed < end) this.countLinesTo(end);
      this.index = end;
      const text = sliceOf(this.text, start, end);
      const token: CursorToken = {
        type: setting.types[kind],
        value: text,
        text,
        toString: tokenToString,
        offset: start,
        lineBreaks: this.line - line,
        line,
        col,
      };
      if (!setting.needsCare[kind] || this.finish(token, kind, aheadAt / 3)) return token;
    }
  }

  [Symbol.iterator](): IterableIterator<CursorToken> {
    const iterator: IterableIterator<CursorToken> = {
      next: () => {
        const value = this.next();
        return { value, done: value === undefined } as IteratorResult<CursorToken>;
      },
      [Symbol.iterator]: () => iterator,
    };
    return iterator;
  }

  save(): CursorState {
    const { line, col, state } = this;
    const stack = this.modes.callers.map((mode) => this.setting.grammar.modeNames[mode]);
    const saved = { line, col, state, stack, before: this.unitBefore() };
    if (this.index < this.text.length || this.setting.grammar.source.indentation) return saved;
    this.atEnd ??= { unfinished: this.findUnfinished() };
    return this.atEnd.unfinished ? { ...saved, ...this.atEnd } : saved;
  }

  has(type: string): boolean {
    return this.setting.grammar.types.includes(type);
  }

  formatError(token?: Partial<CursorToken> | null, message = 'Syntax error'): string {
    const { offset = this.index, line = this.line, col = this.col } = token ?? {};
    return describePlace(message, this.text, Math.min(offset, this.text.length), line, col);
  }

  setState(mode: string): void {
    this.changeMode({ pops: 0, next: this.modes.named(mode), pushes: [] });
  }

  pushState(mode: string): void {
    this.changeMode({ pops: 0, pushes: [this.modes.named(mode)] });
  }

  popState(): void {
    this.changeMode({ pops: 1, pushes: [] });
  }

  clone(): Cursor {
    return new StringCursor(this.setting, this.options, this.modes.current);
  }

  private changeMode(change: ModeChange): void {
    if (this.index > 0) this.refuseIfIndented('have its mode changed in the middle of a text');
    this.modes.follow(change);
    this.dropScan();
  }

  /** A new scan would not know the open levels, and the old one has closed them at its end. */
  private refuseIfIndented(action: string): void {
    if (!this.setting.grammar.source.indentation) return;
    const message = `With "indentation", a cursor cannot ${action}. Give it the whole text at once, and let the rules change modes. For a text that is edited, use lexer.document.`;
    throw new MaxmunchError('cursor-cannot-resume', message);
  }

  /** Returns whether the token is to be delivered. */
  private finish(token: CursorToken, kind: number, number: number): boolean {
    const { change, skip, more, convert } = this.setting.grammar.kinds[kind];
    if (change) this.modes.follow(change);
    if (more || (skip && !this.options.skipped)) return false;
    if (token.type === ERROR_TYPE && this.options.onError === 'fail') {
      const { offset, line, col } = token;
      throw new MaxmunchError('unmatched-text', this.formatError(token, 'No rule matches'), { offset, line, col });
    }
    if (this.setting.isLeftOut[kind]) return false;
    const extras = this.extras[number];
    // A symbol's number means nothing without the table, which a cursor does not have.
    if (extras?.value !== undefined && convert !== 'symbol') token.value = extras.value;
    if (extras?.groups) token.groups = extras.groups;
    if (extras?.channel) token.channel = extras.channel;
    return true;
  }

  private lineFeedFrom(index: number): number {
    const found = this.text.indexOf('\n', index);
    return found < 0 ? this.text.length : found;
  }

  private countLinesTo(index: number): void {
    while (this.nextLineFeed < index) {
      this.line++;
      this.lineStart = this.nextLineFeed + 1;
      this.nextLineFeed = this.lineFeedFrom(this.lineStart);
    }
  }

  private unitBefore(index = this.index): string {
    return index > 0 ? this.text[index - 1] : this.beforeText;
  }

  private dropScan(): void {
    this.endScan();
    this.isScanned = false;
    this.failure = this.carried = this.atEnd = undefined;
    const { current, callers } = this.modes;
    this.origin = { index: this.index, current, callers: callers.length > 0 ? [...callers] : NO_CALLERS };
    this.aheadAt = this.aheadEnd = 0;
  }

  private endScan(): void {
    this.source?.scan.release();
    this.source = undefined;
    this.isScanned = true;
  }

  /** Returns false at the end of the text. */
  private scanAhead(): boolean {
    this.aheadAt = this.aheadEnd = 0;
    if (this.extras.length > 0) this.extras = [];
    try {
      // The last piece is scanned to its end, so that the kernel is given back even if the parser stops early.
      while (!this.isScanned && (this.aheadEnd === 0 || this.source?.isAllFed)) {
        this.source ??= this.beginScan();
        const count = this.source.nextBatch();
        if (count > 0) this.copyBatch(this.source, count);
        else this.endScan();
      }
    } catch (error) {
      this.failure = error;
      this.endScan();
    }
    if (this.aheadEnd > 0) return true;
    if (this.failure) throw this.failure;
    this.index = this.text.length;
    this.countLinesTo(this.index);
    return false;
  }

  private beginScan(): StringScan {
    return new StringScan(
      this.scanAtOrigin(this.options.skipped || this.setting.followsSkipped),
      this.text,
      this.firstIndex,
    );
  }

  private get firstIndex(): number {
    const { index } = this.origin;
    return !this.unitBefore(index) && this.text.charCodeAt(0) === BYTE_ORDER_MARK ? 1 : index;
  }

  private scanAtOrigin(skipped: boolean): Scan {
    const scan = this.setting.openScan(skipped);
    const { kernel } = scan;
    handModes(this.origin, kernel, scan.limits);
    const before = this.unitBefore(this.origin.index);
    if (before) kernel.views.bytes[kernel.call.textAddress() - 1] = Math.min(before.charCodeAt(0), NOT_ASCII);
    return scan;
  }

  private mayStayUnfinished(unfinished: Unfinished): boolean {
    const scans = [this.setting.openScan(true), this.scanAtOrigin(true)] as const;
    try {
      return checkContinuation(unfinished, this.text, ...scans);
    } finally {
      for (const scan of scans) scan.release();
    }
  }

  private findUnfinished(): Unfinished | undefined {
    const { carried, text, firstIndex } = this;
    if (firstIndex >= text.length) return carried;
    const scan = carried ? resumed(this.setting.openScan(true), carried) : this.scanAtOrigin(true);
    try {
      return unfinishedIn(scan, (carried?.text ?? '') + text.slice(firstIndex));
    } finally {
      scan.release();
    }
  }

  // A string's index fits 31 bits. Saying so with | 0 keeps the list, and the tokens' members, small integers.
  private copyBatch({ scan, from, isAscii }: StringScan, count: number): void {
    const { ahead } = this;
    const { call, views } = scan.kernel;
    const { kinds, starts, ends } = views;
    const first = this.aheadEnd;
    // As in collectTokens.
    let plainEnd = isAscii ? ends[count - 1] | 0 : -1;
    let toIndex = (from + scan.base) | 0;
    for (let i = 0, at = first; i < count; i++, at += 3) {
      const start = starts[i] | 0;
      const end = ends[i] | 0;
      if (start > plainEnd) {
        plainEnd = call.plainUntil(start);
        toIndex = (from + call.utf16At(start) - start) | 0;
      }
      ahead[at] = kinds[i];
      ahead[at + 1] = start + toIndex;
      ahead[at + 2] = end > plainEnd ? (from + call.utf16At(end)) | 0 : end + toIndex;
    }
    this.aheadEnd = first + 3 * count;

    if (!this.setting.someHaveExtras) return;
    for (let i = 0; i < count; i++) {
      if (!this.setting.hasExtras[ahead[first + 3 * i]]) continue;
      const extras: Extras = {};
      addExtras(scan, i, extras);
      this.extras[first / 3 + i] = extras;
    }
  }
}

function checkSaved(saved: Partial<CursorState>): void {
  const { line = 1, col = 1, stack = [], before = '', unfinished } = saved;
  const hasTexts = typeof before === 'string' && (!unfinished || typeof unfinished.text === 'string');
  if (isRecord(saved) && [line, col].every(Number.isInteger) && Array.isArray(stack) && hasTexts) return;
  throw new TypeError('The second argument of reset must be what save() has returned.');
}
