const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** npm passes on the Ctrl-C that its child has already had from the terminal. */
const ECHO_MS = 500;
/** Output that nobody reads would keep the process alive. */
const LAST_WRITES_MS = 1000;

/** Calls `stop` at the first SIGINT or SIGTERM. A later one ends the process at once. */
export function onShutdown(stop: () => Promise<void>): void {
  let stoppingSince: number | undefined;
  const handle = (): void => {
    if (stoppingSince === undefined) {
      stoppingSince = performance.now();
      void stop().finally(() => setTimeout(() => process.exit(), LAST_WRITES_MS).unref());
    } else if (performance.now() - stoppingSince > ECHO_MS) process.exit(1);
  };
  for (const signal of SIGNALS) process.on(signal, handle);
}
