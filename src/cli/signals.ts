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

/** From now on SIGHUP does not end the process. One that comes before it is told what to do is kept for then. */
export function catchHangUp(): (reload: () => Promise<void>) => void {
  let hasCome = false;
  let handle = (): void => {
    hasCome = true;
  };
  process.on('SIGHUP', () => handle());
  return (reload) => {
    handle = () => void reload();
    if (hasCome) handle();
  };
}
