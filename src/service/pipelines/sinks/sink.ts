// What a pipeline asks of a sink. A sink tries once; ../courier.ts decides what is tried again, and when.
import { codeOf, MaxmunchError } from '../../../common/errors.js';

/** Records that a sink will never take. */
export interface Refusal {
  /** Where the sink has not said which they are, these are all the lines that they were among. */
  lines: Buffer;
  records: number;
  error: MaxmunchError;
}

/** What a sink has not taken, where it has taken the rest or has judged each record by itself. */
export interface Leftovers {
  refusals?: Refusal[];
  /** Whole lines that it may take later, and a `sinkUnavailable` that says why it has not. */
  again?: { lines: Buffer; error: MaxmunchError };
}

export interface Sink {
  /** A request's records are delivered in parts of about this size. */
  batchBytes: number;
  /**
   * Takes whole lines of NDJSON, and resolves once they are accepted. Lines that are sent again have the same `id`.
   * Throws `sinkRefused` if it has refused the part as a whole, and `sinkUnavailable` for a failure that may pass.
   */
  deliver(lines: Buffer, id?: string): Promise<Leftovers | undefined>;
  /** Why this process cannot deliver just now, where another could. */
  readonly fault?: string;
  close(): Promise<void>;
}

export const TOO_LARGE = 413;
export const LOCAL_BATCH_BYTES = 4 * 1024 * 1024;

/** An error is given by its code alone: its message could hold the sink's address or its credentials. */
export function sinkUnavailable(
  cause: unknown,
  details: { retryAfter?: number; sinkStatus?: number; sinkReason?: string } = {},
): MaxmunchError {
  const name =
    typeof cause === 'string' ? cause : (codeOf(cause) ?? (cause instanceof Error ? cause.name : 'unknown error'));
  return new MaxmunchError(
    'sink-unavailable',
    `The sink has not accepted the batch (${name}). Send it again.${quoted(details.sinkReason)}`,
    details,
  );
}

/** `sinkReason` is the sink's own words. */
export function sinkRefused(sinkStatus: number, sinkReason?: string): MaxmunchError {
  return new MaxmunchError(
    'sink-refused',
    `The sink has refused these records with status ${sinkStatus}.${quoted(sinkReason)}`,
    { sinkStatus, sinkReason },
  );
}

export function quoted(sinkReason: unknown): string {
  return sinkReason ? ` It says: ${sinkReason}` : '';
}
