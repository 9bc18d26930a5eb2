import type { Budget } from '../../common/limits.js';
import { TextPosition } from '../../common/text-position.js';
import { toByteString, utf8Length } from '../../common/utf8.js';
import { Mistake, type Place } from '../findings.js';

/** A stretch of C. */
export interface Code {
  text: string;
  line: number;
}

/** A position in a lex file or in one of its definitions. As in flex, each character of `text` is one byte. */
export class Source extends TextPosition {
  private counted = 0;
  private countedLine: number;

  constructor(
    text: string,
    readonly budget: Budget,
    private readonly origin: Required<Place> = { line: 1, column: 1 },
  ) {
    super(text);
    this.countedLine = origin.line;
  }

  static ofFile(text: string, budget: Budget): Source {
    budget.check('grammarBytes', utf8Length(text));
    let plain = text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
    // Elsewhere a lone CR is a character of a pattern, as in flex.
    if (/^%%.*\r(?!\n)/m.test(plain)) plain = plain.replaceAll('\r', '\n');
    return new Source(toByteString(plain.endsWith('\n') ? plain : `${plain}\n`), budget);
  }

  get atLineStart(): boolean {
    return this.index === 0 || this.text[this.index - 1] === '\n';
  }

  /** The next byte, or '' at the end. */
  get next(): string {
    return this.text.charAt(this.index);
  }

  get line(): number {
    const index = Math.min(this.index, this.text.length - 1);
    for (; this.counted < index; this.counted++) if (this.text[this.counted] === '\n') this.countedLine++;
    for (; this.counted > index; this.counted--) if (this.text[this.counted - 1] === '\n') this.countedLine--;
    return this.countedLine;
  }

  get place(): Required<Place> {
    const start = this.index === 0 ? 0 : this.text.lastIndexOf('\n', this.index - 1) + 1;
    this.budget.spend(4 * (this.index - start));
    const characters = this.text.slice(start, this.index).replace(/[\x80-\xbf]+/g, '').length;
    return { line: this.line, column: characters + (start === 0 ? this.origin.column : 1) };
  }

  skipBlanks(): void {
    while (this.next === ' ' || this.next === '\t') this.index++;
  }

  /** Consumes the line end too, but does not return it. */
  restOfLine(): string {
    return this.match(/([^\n]*)\n?/y)?.[1] ?? '';
  }

  /** Consumes up to and including `closer`, and returns what stood before it. */
  until(closer: string, opener: string): string {
    const start = this.index;
    const end = this.text.indexOf(closer, start);
    if (end < 0) {
      const place = { line: this.line };
      this.index = this.text.length;
      const hint = closer.startsWith('\n')
        ? `Close it with ${closer.trim()} at the start of a line.`
        : `Add ${closer}.`;
      throw new Mistake(place, 'lex-syntax', `This ${opener} is never closed.`, hint);
    }
    this.index = end + closer.length;
    return this.text.slice(start, end);
  }

  mistake(code: string, message: string, hint: string, at = this.index): Mistake {
    const resume = this.index;
    this.index = at;
    const { place } = this;
    this.index = resume;
    return new Mistake(place, code, message, hint);
  }
}
