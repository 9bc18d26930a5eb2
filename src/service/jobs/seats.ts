/** Work that takes longer than this is costly, and must not keep the rest waiting. */
const PATIENCE_MS = 50;

/** Lets work start in order, and only a little of it at a time, so that it finds a warm kernel free. */
export class Seats<Owner> {
  /** How many of each owner's are free. */
  private readonly free = new Map<Owner, number>();
  private readonly waiting: ((owner: Owner) => void)[] = [];

  get isWaitedFor(): boolean {
    return this.waiting.length > 0;
  }

  add(owner: Owner, count: number): void {
    this.free.set(owner, 0);
    for (let i = 0; i < count; i++) this.leave(owner);
  }

  remove(owner: Owner): void {
    this.free.delete(owner);
  }

  /** Costly work goes on without its seat, once `mayStand` has resolved. */
  async use<Result>(work: (owner: Owner) => Promise<Result>, mayStand?: () => Promise<void> | void): Promise<Result> {
    const owner = this.take() ?? (await new Promise<Owner>((resolve) => this.waiting.push(resolve)));
    let isSeated = true;
    const leave = (): void => {
      if (isSeated) this.leave(owner);
      isSeated = false;
    };
    const timer = setTimeout(() => Promise.resolve(mayStand?.()).then(leave, leave), PATIENCE_MS);
    try {
      return await work(owner);
    } finally {
      clearTimeout(timer);
      leave();
    }
  }

  /** From the owner with the most free seats, and of those the latest. */
  private take(): Owner | undefined {
    let [best, most]: [Owner | undefined, number] = [undefined, 1];
    for (const [owner, count] of this.free) if (count >= most) [best, most] = [owner, count];
    if (best !== undefined) this.free.set(best, most - 1);
    return best;
  }

  private leave(owner: Owner): void {
    const count = this.free.get(owner);
    if (count === undefined) return;
    const next = this.waiting.shift();
    if (next) next(owner);
    else this.free.set(owner, count + 1);
  }
}
