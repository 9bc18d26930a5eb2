// What a pipeline asks of a sink. A sink tries once; ../shipment.ts decides what is tried again, and when.
import type { Static, TObject, TProperties } from 'typebox';
import { codeOf, MaxmunchError } from '../../../common/errors.js';
import type { RecordPlan } from '../../../logs/job.js';
import type { Records } from '../records.js';

/** The sink's verdict and its own words. */
export interface Complaint {
  status: number;
  reason?: string;
}

/** Records that a sink will never take. */
export interface Refusal extends Complaint {
  indexes: number[];
  /** If it has not said which of these it means: how many. */
  count?: number;
  /** It has answered with a `Rejected`, so these may be offered again. */
  isRejected?: boolean;
}

export function countOf(refusals: Refusal[]): number {
  return refusals.reduce((sum, { indexes, count = indexes.length }) => sum + count, 0);
}

/** What a sink has not taken, where it has taken the rest or has judged each record by itself. */
export interface Leftovers {
  refusals?: Refusal[];
  /** Those that it may take later, and a `sinkUnavailable` that says why it has not. */
  again?: { indexes: number[]; error: MaxmunchError };
}

/** It has kept none of the records. The cause may be one of them, their size, or a wrong setting. */
export class Rejected extends Error implements Complaint {
  constructor(
    readonly status: number,
    readonly reason?: string,
  ) {
    super(`The sink has answered with status ${status}.`);
  }
}

export interface Sink {
  /** A batch's records are delivered in parts of about this size. */
  batchBytes: number;
  /**
   * Resolves once the records are accepted. Those that are offered again have the same `id`.
   * Throws `Rejected`, or `sinkUnavailable` for a failure that may pass.
   */
  deliver(records: Records, id: string): Promise<Leftovers | undefined>;
  /** Why this process cannot deliver just now, where another could. */
  readonly fault?: string;
  close(): Promise<void>;
}

export type NatsSinks = (pipeline: string, target: string, subject?: string) => Sink;

export interface SinkContext {
  pipeline: string;
  plan: RecordPlan;
  natsSink?: NatsSinks;
}

/** A sink as the file has it. Nothing is opened yet. */
export interface SinkSettings {
  /** Pipelines that write to one place share a sink, so that their lines do not mix. */
  place?: string;
  /** Throws at a mistake that only this machine shows. */
  check?(): void;
  open(context: SinkContext): Sink;
}

export interface SinkType {
  keys: TProperties;
  /** For what has been checked against `keys`. */
  read(given: object): SinkSettings;
}

export function sinkType<Keys extends TProperties>(
  keys: Keys,
  read: (given: Static<TObject<Keys>>) => SinkSettings,
): SinkType {
  return { keys, read: (given) => read(given as Static<TObject<Keys>>) };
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

export function quoted(sinkReason: unknown): string {
  return sinkReason ? ` It says: ${sinkReason}` : '';
}
