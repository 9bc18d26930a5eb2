/** Work that takes longer than this is costly, and must not keep the rest waiting. */
const PATIENCE_MS = 50;
/** Work that stands slows what is seated. With the same patience, that would stand too, and so on with all the rest. */
const MOST_PATIENCE_MS = 250;

/** Lets work start in order, and only a little of it at a time, so that it finds a warm kernel free. */
export class Seats<Owner> {
  /** How many of each owner's are free. */
  private readonly free = new Map<Owner, number>();
  private readonly waiting: ((owner: Owner) => void)[] = [];
  private standing = 0;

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
    let place: 'seated' | 'standing' | 'gone' = 'seated';
    const move = (to: typeof place): void => {
      if (place === 'gone') return;
      this.standing += Number(to === 'standing') - Number(place === 'standing');
      if (place === 'seated') this.leave(owner);
      place = to;
    };
    const stand = (): void => move('standing');
    const patience = Math.min(PATIENCE_MS * (1 + this.standing), MOST_PATIENCE_MS);
    const timer = setTimeout(() => Promise.resolve(mayStand?.()).then(stand, stand), patience);
    try {
      return await work(owner);
    } finally {
      clearTimeout(timer);
      move('gone');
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
