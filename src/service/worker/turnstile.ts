/** Lets tasks run together, or one alone, in the order in which they come. */
export class Turnstile {
  private readonly running = new Set<Promise<unknown>>();
  private lastAlone: Promise<unknown> = Promise.resolve();

  /** While the task waits for something by way of `aside`, it holds nobody up. */
  async together<T>(task: (aside: Aside) => Promise<T>): Promise<T> {
    let leave = await this.enter();
    const aside: Aside = async (waiting) => {
      leave();
      try {
        return await waiting();
      } finally {
        leave = await this.enter();
      }
    };
    try {
      return await task(aside);
    } finally {
      leave();
    }
  }

  alone<T>(task: () => Promise<T>): Promise<T> {
    const result = Promise.all([this.lastAlone, ...this.running]).then(task);
    this.lastAlone = Promise.allSettled([result]);
    return result;
  }

  private async enter(): Promise<() => void> {
    let leave = (): void => {};
    const stay: Promise<unknown> = new Promise<void>((resolve) => (leave = resolve)).then(() =>
      this.running.delete(stay),
    );
    this.running.add(stay);
    await this.lastAlone;
    return leave;
  }
}

export type Aside = <T>(waiting: () => Promise<T>) => Promise<T>;
