// All that the rest needs of NATS. It is loaded only when --nats is given.

import type { Limits } from '../../common/limits.js';
import type { Keeper } from '../pipelines/shipment.js';
import type { NatsSinks } from '../pipelines/sinks/sink.js';
import type { Stores } from '../registry/store.js';
import { provideBucket } from './bucket.js';
import { Nats, type NatsSettings } from './connection.js';
import { type Enqueued, enqueue, type MaskRecord, type QueuedBody } from './enqueue.js';
import { NatsNames } from './names.js';
import { deadLetters, natsSink } from './sink.js';
import { NatsStore } from './store.js';
import { provideStreams } from './subjects.js';
import { keepSweeping } from './sweep.js';

export interface NatsBackend extends Stores {
  nats: Nats;
  sink: NatsSinks;
  deadLetters(pipeline: string, sink: string): Keeper;
  enqueue(pipeline: string, body: QueuedBody, limits: Limits, mask?: MaskRecord): Promise<Enqueued>;
}

export async function openNats(
  settings: NatsSettings,
  hasPipelines: boolean,
  warn: (message: string) => void,
): Promise<NatsBackend> {
  const nats = await Nats.open(settings, warn);
  try {
    if (hasPipelines) {
      await provideStreams(nats);
      void keepSweeping(nats);
    }
    const bucket = await provideBucket(nats, 'grammars');
    return {
      nats,
      store: new NatsStore(nats, bucket),
      names: new NatsNames(nats, bucket),
      sink: (...values) => natsSink(nats, ...values),
      deadLetters: (...values) => deadLetters(nats, ...values),
      enqueue: (...values) => enqueue(nats, ...values),
    };
  } catch (error) {
    await nats.close();
    throw error;
  }
}
