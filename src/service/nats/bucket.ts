import { JetStreamApiCodes, JetStreamApiError } from '@nats-io/jetstream';
import { type KV, Kvm } from '@nats-io/kv';
import type { Nats } from './connection.js';

export function bucketName({ settings }: Nats, suffix: string): string {
  return `${settings.natsPrefix}_${suffix}`;
}

/** The key-value bucket PREFIX_`suffix`, which keeps only the latest value of a key. */
export async function provideBucket(nats: Nats, suffix: string, ttl?: number): Promise<KV> {
  const { natsReplicas: replicas } = nats.settings;
  const name = bucketName(nats, suffix);
  // A direct read may be answered by a server that lags behind.
  const create = (): Promise<KV> =>
    new Kvm(nats.client).create(name, { history: 1, replicas, allow_direct: false, ...(ttl && { ttl }) });
  await nats.provide({ label: `bucket ${name}`, find: () => nats.manager.streams.info(`KV_${name}`), create });
  // Now that the bucket exists, this only binds to it.
  return nats.attempt(create);
}

/** Resolves to false if another writer was first. After a failure, the value may have been stored or not. */
export async function putIfUnchanged(
  bucket: KV,
  key: string,
  value: Uint8Array | string,
  revision: number,
): Promise<boolean> {
  try {
    await bucket.put(key, value, { previousSeq: revision });
    return true;
  } catch (error) {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamWrongLastSequence) return false;
    throw error;
  }
}
