// Names in the bucket of the grammars. `name.NAME.VERSION` holds what the file store would put in a file.
import type { KV } from '@nats-io/kv';
import {
  decodeEntry,
  encodeEntry,
  keyOfName,
  type NameEntry,
  type NameStore,
  namesOfKeys,
} from '../registry/name-store.js';
import { bucketName, putIfUnchanged } from './bucket.js';
import type { Nats } from './connection.js';

export class NatsNames implements NameStore {
  constructor(
    private readonly nats: Nats,
    private readonly bucket: KV,
  ) {}

  add(entry: NameEntry): Promise<boolean> {
    const key = `name.${keyOfName(entry.name)}.${entry.version}`;
    return this.nats.attempt(() => putIfUnchanged(this.bucket, key, encodeEntry(entry), 0));
  }

  /** Versions are added in order, so the last message of any is the latest. */
  async read(name: string, version?: number): Promise<NameEntry | undefined> {
    const { nats } = this;
    const bucket = bucketName(nats, 'grammars');
    const subject = `$KV.${bucket}.name.${keyOfName(name)}.${version ?? '*'}`;
    const message = await nats.attempt(() =>
      nats.manager.streams.getMessage(`KV_${bucket}`, { last_by_subj: subject }),
    );
    return message ? decodeEntry(name, Number(message.subject.split('.').at(-1)), message.string()) : undefined;
  }

  names(): Promise<string[]> {
    return this.nats.attempt(async () => {
      const keys: string[] = [];
      for await (const key of await this.bucket.keys('name.*.1')) keys.push(key.split('.')[1]);
      return namesOfKeys(keys);
    });
  }
}
