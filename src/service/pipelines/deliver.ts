import { MaxmunchError } from '../../common/errors.js';
import { LF } from '../../logs/framing.js';
import type { Sink } from './sinks.js';

const TOO_LARGE = 413;

/** Lines that a sink will never take. */
export interface Refusal {
  lines: Buffer;
  records: number;
  error: MaxmunchError;
}

/**
 * Delivers all the lines that the sink will take, in order, and resolves to the rest. What is too large is halved between
 * records. Other refusals are not: a sink may have kept a part of what it refused, and would get that again and again.
 */
export async function deliver(sink: Sink, lines: Buffer, id?: string): Promise<Refusal[]> {
  try {
    await sink.deliver(lines, id);
    return [];
  } catch (error) {
    if (!(error instanceof MaxmunchError && error.code === 'sink-refused')) throw error;
    const middle = (lines.length - 1) >> 1;
    const cut = 1 + lines.lastIndexOf(LF, middle) || 1 + lines.indexOf(LF, middle);
    if (error.details.sinkStatus !== TOO_LARGE || cut === lines.length)
      return [{ lines, records: countLines(lines), error }];
    const first = await deliver(sink, lines.subarray(0, cut), id && `${id}a`);
    return first.concat(await deliver(sink, lines.subarray(cut), id && `${id}b`));
  }
}

function countLines(lines: Buffer): number {
  let count = 0;
  for (let at = lines.indexOf(LF); at >= 0; at = lines.indexOf(LF, at + 1)) count++;
  return count;
}
