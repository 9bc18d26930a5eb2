// Keeps each turn of a thread's event loop short, however many jobs it has. That matters more than it seems: Node
// accepts only one new connection a turn, so with long turns the probes queue up behind each other.
import { setPriority } from 'node:os';

const TURN_MS = 3;
const BACKGROUND_NICENESS = 5;

/** When jobs began to work in this turn. */
let turnStart: number | undefined;
const waiting: (() => void)[] = [];

function endTurn(): void {
  turnStart = undefined;
  const next = waiting.shift();
  if (!next) return;
  beginTurn();
  next();
}

function beginTurn(): number {
  setImmediate(endTurn);
  turnStart = performance.now();
  return turnStart;
}

/** Nothing while jobs may go on in this turn. After that, a promise of a later turn; each waiting job gets one, in order. */
export function awaitedTurn(): Promise<void> | undefined {
  const start = turnStart ?? beginTurn();
  return performance.now() - start < TURN_MS ? undefined : new Promise((resolve) => waiting.push(resolve));
}

/** For a worker thread: lets the main thread have a core first. Only Linux keeps a priority for each thread. */
export function lowerThreadPriority(): void {
  try {
    if (process.platform === 'linux') setPriority(BACKGROUND_NICENESS);
  } catch {
    // The whole process is lower than that already.
  }
}
