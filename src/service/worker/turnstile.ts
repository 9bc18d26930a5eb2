/** Lets tasks run together, or one alone, in the order in which they come. */
export class Turnstile {
  private readonly running = new Set<Promise<unknown>>();
  private lastAlone: Promise<unknown> = Promise.resolve();

  together<T>(task: () => Promise<T>): Promise<T> {
    const result = this.lastAlone.then(task);
    const over: Promise<unknown> = Promise.allSettled([result]).then(() => this.running.delete(over));
    this.running.add(over);
    return result;
  }

  alone<T>(task: () => Promise<T>): Promise<T> {
    const result = Promise.all([this.lastAlone, ...this.running]).then(task);
    this.lastAlone = Promise.allSettled([result]);
    return result;
  }
}
