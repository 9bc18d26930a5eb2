// Frees the results and dead letters that their readers have acknowledged.
//
// NATS would do that for a work queue, but a work queue allows only one reader for a subject, and an existing stream cannot
// become one. A stream kept by interest drops what comes before its first reader.
import { setTimeout as sleep } from 'node:timers/promises';
import { AckPolicy, type ConsumerInfo, DeliverPolicy, JetStreamApiError, RetentionPolicy } from '@nats-io/jetstream';
import { messageOf } from '../../common/errors.js';
import type { Nats } from './connection.js';
import { streamName } from './subjects.js';

const SWEEP_MS = 1000;

/** Runs until the connection is closed. */
export async function keepSweeping(nats: Nats): Promise<void> {
  const swept = new Map<string, string>();
  let hasWarned = false;
  while (!nats.isClosed) {
    await sleep(SWEEP_MS, undefined, { ref: false });
    try {
      for (const flow of ['results', 'dead'] as const) await sweep(nats, streamName(nats, flow), swept);
      hasWarned = false;
    } catch (error) {
      if (!hasWarned && !nats.isClosed)
        nats.warn(`Acknowledged results and dead letters cannot be freed just now: ${messageOf(error)}`);
      hasWarned = true;
    }
  }
}

/** `swept` has, for each stream, how far its readers were the last time. */
async function sweep({ manager }: Nats, stream: string, swept: Map<string, string>): Promise<void> {
  const readers: ConsumerInfo[] = [];
  for await (const reader of manager.consumers.list(stream)) readers.push(reader);
  const places = readers.map(({ name, created, ack_floor }) => `${name} ${created} ${ack_floor.stream_seq}`).join();
  if (readers.length === 0 || places === swept.get(stream)) return;

  const { config, state } = await manager.streams.info(stream, { subjects_filter: '>' });
  const subjects =
    config.retention === RetentionPolicy.Limits && !config.deny_purge && !config.deny_delete
      ? Object.keys(state.subjects ?? {})
      : [];
  for (const filter of subjects) {
    const own = readers.filter((reader) => reads(reader, filter));
    // Someone who only looks frees nothing, but nor is anything taken away before they have seen it.
    if (!own.some(isForGood)) continue;
    const done = Math.min(...own.map(({ ack_floor }) => ack_floor.stream_seq));
    // One by one: in many versions of NATS a purge takes other messages too, or moves the places of readers.
    for (let seq = state.first_seq; seq <= done; seq++) {
      const query = { seq, next_by_subj: filter };
      seq = (await manager.streams.getMessage(stream, query))?.seq ?? Infinity;
      // Another process may have been quicker.
      if (seq <= done) await manager.streams.deleteMessage(stream, seq, false).catch(unlessGone);
    }
  }
  swept.set(stream, places);
}

function unlessGone(error: unknown): void {
  if (!(error instanceof JetStreamApiError && /not found|no message|EOF/i.test(error.message))) throw error;
}

/** It is durable, acknowledges, and has skipped nothing. */
function isForGood({ config }: ConsumerInfo): boolean {
  return (
    Boolean(config.durable_name) && config.ack_policy !== AckPolicy.None && config.deliver_policy === DeliverPolicy.All
  );
}

function reads({ config }: ConsumerInfo, subject: string): boolean {
  const names = subject.split('.');
  return (config.filter_subjects ?? [config.filter_subject || '>']).some((filter) => {
    const wanted = filter.split('.');
    const fits = wanted.every((name, at) => at < names.length && ['>', '*', names[at]].includes(name));
    return fits && (wanted.length === names.length || wanted.at(-1) === '>');
  });
}
