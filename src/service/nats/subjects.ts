// The three streams of log records, and how messages are put into them. docs/scaling.md describes them for users.
import { DiscardPolicy, RetentionPolicy } from '@nats-io/jetstream';
import { headers, nanos } from '@nats-io/transport-node';
import type { Nats } from './connection.js';

export type Flow = 'batches' | 'results' | 'dead';

/** For the one part that a worker may have died over; worker/progress.ts has the others. NATS refuses a shorter max_age. */
const DUPLICATE_WINDOW_MS = 60_000;
const LONGEST_HEADER = 500;

export const RESULT_FIELDS = { 'Content-Type': 'application/x-ndjson' };

export function streamName({ settings }: Nats, flow: Flow): string {
  return `${settings.natsPrefix}_${flow}`;
}

export function subjectOf({ settings }: Nats, flow: Flow, pipeline: string): string {
  return `${settings.natsPrefix}.${flow}.${pipeline}`;
}

export async function provideStreams(nats: Nats): Promise<void> {
  const { streams } = nats.manager;
  for (const flow of ['batches', 'results', 'dead'] as const) {
    const name = streamName(nats, flow);
    const config = {
      name,
      subjects: [subjectOf(nats, flow, '>')],
      retention: flow === 'batches' ? RetentionPolicy.Workqueue : RetentionPolicy.Limits,
      // When it is full, refuse new messages rather than lose old ones.
      discard: DiscardPolicy.New,
      duplicate_window: nanos(DUPLICATE_WINDOW_MS),
      num_replicas: nats.settings.natsReplicas,
    };
    await nats.provide({ label: `stream ${name}`, find: () => streams.info(name), create: () => streams.add(config) });
  }
}

export function piecesOf(bytes: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: Math.max(1, Math.ceil(bytes.length / size)) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
}

/** Resolves once a stream has stored the message. */
export async function publish(
  nats: Nats,
  subject: string,
  payload: Uint8Array,
  fields: Record<string, string>,
  id?: string,
): Promise<void> {
  const all = headers();
  for (const [name, value] of Object.entries(fields))
    all.set(name, value.replace(/[^ -~]+/g, ' ').slice(0, LONGEST_HEADER));
  await nats.attempt(() => nats.client.publish(subject, payload, { headers: all, msgID: id }));
}

export interface DeadLetter {
  id: string;
  payload: Uint8Array;
  code: string;
  reason: string;
  /** What is needed to read the payload. */
  fields: Record<string, string>;
}

/** For a masking pipeline, where the payload could not be masked. */
export function withheld<Letter extends Omit<DeadLetter, 'id'>>(letter: Letter): Letter {
  const reason = `${letter.reason} Its ${letter.payload.length} bytes are withheld, since they could not be masked.`;
  return { ...letter, payload: new Uint8Array(0), fields: {}, reason };
}

/** One that does not fit beside its reason is cut into numbered parts. */
export async function publishDeadLetter(
  nats: Nats,
  pipeline: string,
  { id, payload, code, reason, fields }: DeadLetter,
): Promise<void> {
  const pieces = piecesOf(payload, await nats.payloadBytesFor(subjectOf(nats, 'dead', pipeline)));
  for (const [index, piece] of pieces.entries()) {
    const labels = {
      ...fields,
      'Maxmunch-Error': code,
      'Maxmunch-Reason': reason,
      'Maxmunch-Letter': id,
      'Maxmunch-Part': `${index + 1}/${pieces.length}`,
    };
    await publish(nats, subjectOf(nats, 'dead', pipeline), piece, labels, `${id}/${index}`);
  }
}

export function tooLargeForMessage(nats: Nats, pipeline: string, mostBytes: number): { code: string; reason: string } {
  const reason = `The record is larger than a NATS message may be (${mostBytes} bytes). It is on ${subjectOf(nats, 'dead', pipeline)}.`;
  return { code: 'record-too-large', reason };
}
