import { type ModeChange, ModeStack } from '../../compiler/grammar/mode-stack.js';

export interface Stretch {
  mode: number;
  start: number;
  end: number;
}

/**
 * Follows a scan of several texts, and lists the stretches in which each mode but `main` is current or pushed. A rule such
 * as \S+ after "password=" is searched for only there.
 */
export class Stretches {
  readonly list: Stretch[] = [];
  private modes = new ModeStack();
  private position = 0;
  private readonly open = new Map<number, { stretch: Stretch; depth: number }>();

  /** `isSearched` says for each mode whether its stretches are of use. */
  constructor(private readonly isSearched: boolean[]) {}

  /** For a token that ends here. */
  change(change: ModeChange, end: number): void {
    this.position = end;
    this.modes.follow(change, this);
  }

  endText(end: number): void {
    for (const { stretch } of this.open.values()) stretch.end = end;
    this.open.clear();
    this.modes = new ModeStack();
  }

  enter(mode: number): void {
    if (mode === 0 || !this.isSearched[mode]) return;
    const entered = this.open.get(mode) ?? { stretch: { mode, start: this.position, end: this.position }, depth: 0 };
    if (entered.depth++ === 0) this.list.push(entered.stretch);
    this.open.set(mode, entered);
  }

  leave(mode: number): void {
    const left = this.open.get(mode);
    if (!left || --left.depth > 0) return;
    left.stretch.end = this.position;
    this.open.delete(mode);
  }
}
