// What `push`, `pop` and `next` do. assembly/scan/modes.ts is the kernel's twin.

/** Carried out in this order. Modes are indices into the grammar's. */
export interface ModeChange {
  /** Any beyond what has been pushed do nothing. */
  pops: number;
  /** Replaces the current mode. */
  next?: number;
  pushes: readonly number[];
}

/** Is told of each mode that comes onto the stack or leaves it. The current mode counts as its top. */
export interface ModeWatcher {
  enter(mode: number): void;
  leave(mode: number): void;
}

export class ModeStack {
  current = 0;
  /** The modes to return to, the nearest last. */
  callers: number[] = [];

  follow({ pops, next, pushes }: ModeChange, watcher?: ModeWatcher): void {
    for (let left = Math.min(pops, this.callers.length); left > 0; left--) {
      watcher?.leave(this.current);
      this.current = this.callers.pop() ?? 0;
    }
    if (next !== undefined) {
      watcher?.enter(next);
      watcher?.leave(this.current);
      this.current = next;
    }
    for (const mode of pushes) {
      watcher?.enter(mode);
      this.callers.push(this.current);
      this.current = mode;
    }
  }
}

/** Whether it is one push, one pop or one switch, which the kernel's fast paths know. A push may say where to return. */
export function isOneStep({ pops, next, pushes }: ModeChange): boolean {
  return pops === 0 ? pushes.length <= 1 : pops === 1 && next === undefined;
}

/** Undefined where that depends on the stack. */
export function targetOf({ next, pushes }: ModeChange): number | undefined {
  return pushes.at(-1) ?? next;
}
