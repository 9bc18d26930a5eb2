import { type KV, Kvm } from '@nats-io/kv';
import type { Nats } from './connection.js';

/** The key-value bucket PREFIX_`suffix`, which keeps only the latest value of a key. */
export async function provideBucket(nats: Nats, suffix: string, ttl?: number): Promise<KV> {
  const { natsPrefix, natsReplicas: replicas } = nats.settings;
  const name = `${natsPrefix}_${suffix}`;
  // A direct read may be answered by a server that lags behind.
  const create = (): Promise<KV> =>
    new Kvm(nats.client).create(name, { history: 1, replicas, allow_direct: false, ...(ttl && { ttl }) });
  await nats.provide({ label: `bucket ${name}`, find: () => nats.manager.streams.info(`KV_${name}`), create });
  // Now that the bucket exists, this only binds to it.
  return nats.attempt(create);
}
