// Grammars in a key-value bucket. `grammar.ID` holds what the file store would put in a file. A grammar too large for
// one message is cut into the keys `part.SET.0`, `part.SET.1`, …, and `grammar.ID` is {"format":1,"set":SET,"parts":N}.
// The parts are written first and each write has a set of its own, so a reader never meets half a grammar.
import { randomUUID } from 'node:crypto';
import { type KV, type KvEntry, KvWatchInclude } from '@nats-io/kv';
import { codeOf } from '../../common/errors.js';
import { ID_PATTERN } from '../../compiler/grammar/canonical.js';
import type { Grammar } from '../../compiler/grammar/grammar.js';
import { decodeStored, encodeStored, type GrammarStore, type StoreListener } from '../registry/store.js';
import { putIfUnchanged } from './bucket.js';
import type { Nats } from './connection.js';
import { piecesOf } from './subjects.js';

const HEAD = 'grammar.';
const MANIFEST = /^\{"format":1,"set":"([\w-]+)","parts":(\d{1,5})\}$/;
/** The watch is renewed this often, in case it has died unnoticed. */
const RENEW_MS = 30_000;

export class NatsStore implements GrammarStore {
  constructor(
    private readonly nats: Nats,
    private readonly bucket: KV,
  ) {}

  create(id: string, grammar: Grammar): Promise<boolean> {
    return this.nats.attempt(async () => {
      const known = await this.bucket.get(HEAD + id);
      if (await this.isSound(id, known)) return false;
      const pieces = piecesOf(Buffer.from(encodeStored(id, grammar)), this.nats.payloadBytes);
      const head =
        pieces.length === 1
          ? pieces[0]
          : Buffer.from(JSON.stringify({ format: 1, set: randomUUID(), parts: pieces.length }));
      for (const [index, key] of partKeys(head).entries()) await this.bucket.put(key, pieces[index]);
      if (!(await putIfUnchanged(this.bucket, HEAD + id, head, known?.revision ?? 0))) {
        await this.purgeParts(head);
        return this.create(id, grammar);
      }
      if (known) await this.purgeParts(known.value);
      return true;
    });
  }

  read(id: string): Promise<Grammar | undefined> {
    return this.nats.attempt(async () => {
      const head = await this.bucket.get(HEAD + id);
      try {
        return await this.decode(id, head);
      } catch (error) {
        // Its parts may have been deleted while they were being read.
        if ((await this.bucket.get(HEAD + id))?.revision === head?.revision) throw error;
        return this.read(id);
      }
    });
  }

  delete(id: string): Promise<boolean> {
    return this.nats.attempt(async () => {
      const head = await this.bucket.get(HEAD + id);
      if (head?.operation !== 'PUT') return false;
      await this.bucket.purge(HEAD + id);
      await this.purgeParts(head.value);
      return true;
    });
  }

  ids(): Promise<string[]> {
    return this.nats.attempt(async () => {
      const ids = new Set<string>();
      for await (const key of await this.bucket.keys(`${HEAD}*`)) ids.add(key.slice(HEAD.length));
      return [...ids].filter((id) => ID_PATTERN.test(id)).sort();
    });
  }

  async watch({ deleted, mayHaveMissed }: StoreListener): Promise<() => void> {
    let watcher: { stop(): void } | undefined;
    let isStopped = false;
    const renew = async (): Promise<void> => {
      const entries = await this.nats.attempt(() =>
        this.bucket.watch({ key: `${HEAD}*`, headers_only: true, include: KvWatchInclude.UpdatesOnly }),
      );
      watcher?.stop();
      watcher = entries;
      if (isStopped) entries.stop();
      const follow = async (): Promise<void> => {
        for await (const { key, operation } of entries) if (operation !== 'PUT') deleted(key.slice(HEAD.length));
      };
      follow().catch(() => {});
      await mayHaveMissed();
    };
    const renewUntilDone = (): void => void renew().catch(() => isStopped || setTimeout(renewUntilDone, 1000).unref());
    await renew();
    this.nats.onReconnect(renewUntilDone);
    const timer = setInterval(() => renew().catch(() => {}), RENEW_MS).unref();
    return () => {
      isStopped = true;
      clearInterval(timer);
      watcher?.stop();
    };
  }

  private async decode(id: string, head: KvEntry | null): Promise<Grammar | undefined> {
    if (head?.operation !== 'PUT') return undefined;
    const parts: Uint8Array[] = [];
    for (const key of partKeys(head.value)) parts.push((await this.bucket.get(key))?.value ?? new Uint8Array(0));
    return decodeStored(id, Buffer.concat(parts.length > 0 ? parts : [head.value]).toString());
  }

  private async isSound(id: string, head: KvEntry | null): Promise<boolean> {
    try {
      return (await this.decode(id, head)) !== undefined;
    } catch (error) {
      if (codeOf(error) === 'grammar-damaged') return false;
      throw error;
    }
  }

  private async purgeParts(head: Uint8Array): Promise<void> {
    for (const key of partKeys(head)) await this.bucket.purge(key);
  }
}

function partKeys(head: Uint8Array): string[] {
  const [, set, parts = 0] = MANIFEST.exec(Buffer.from(head.subarray(0, 200)).toString()) ?? [];
  return Array.from({ length: Number(parts) }, (_, index) => `part.${set}.${index}`);
}
