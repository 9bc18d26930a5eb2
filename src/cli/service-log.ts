// The service's own log. Nothing waits for it: while standard error is full or unread, lines are held, and then dropped.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { standardWriter } from '../io/writers.js';

const MOST_HELD_CHARACTERS = 16 * 1024 * 1024;
const RETRY_MS = 1000;

export async function openLog(level: string): Promise<Logger> {
  const { pino } = await import('pino');
  const write = standardWriter(process.stderr.on('error', () => {}));
  let held = '';
  let dropped = 0;
  let isWriting = false;

  const flush = async (): Promise<void> => {
    if (isWriting) return;
    isWriting = true;
    while (held) {
      let rest = Buffer.from(held);
      held = '';
      while (rest.length > 0) rest = rest.subarray(await write(rest).catch(() => sleep(RETRY_MS, 0, { ref: false })));
      const lines = dropped;
      dropped = 0;
      if (lines > 0) log.warn({ lines }, 'Lines of this log were dropped, since standard error did not take them.');
    }
    isWriting = false;
  };
  const add = (line: string): void => {
    // One write for each turn: one for each request would cost as much as a small request does.
    if (held === '') setImmediate(flush);
    if (held.length > MOST_HELD_CHARACTERS) dropped++;
    else held += line;
  };
  const log = pino({ level }, { write: add });
  // One last try, which begins at once.
  process.on('exit', flush);
  return log;
}
