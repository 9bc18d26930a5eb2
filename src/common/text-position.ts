/** A place in a text that a parser moves through. */
export class TextPosition {
  /** In UTF-16 units. */
  index = 0;

  constructor(readonly text: string) {}

  get atEnd(): boolean {
    return this.index >= this.text.length;
  }

  sees(text: string): boolean {
    return this.text.startsWith(text, this.index);
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.index += text.length;
    return true;
  }

  /** Consumes a match of a sticky RegExp. */
  match(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.index;
    const found = sticky.exec(this.text);
    if (found) this.index = sticky.lastIndex;
    return found;
  }
}
