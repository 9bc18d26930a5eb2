// All that the rest needs of NATS. It is loaded only when --nats is given.

import type { Limits } from '../../common/limits.js';
import type { Keeper } from '../pipelines/shipment.js';
import type { NatsSinks } from '../pipelines/sinks/sink.js';
import type { GrammarStore } from '../registry/store.js';
import { Nats, type NatsSettings } from './connection.js';
import { type Enqueued, enqueue, type MaskRecord, type QueuedBody } from './enqueue.js';
import { deadLetters, natsSink } from './sink.js';
import { NatsStore } from './store.js';
import { provideStreams } from './subjects.js';
import { keepSweeping } from './sweep.js';

export interface NatsBackend {
  nats: Nats;
  store: GrammarStore;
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
    return {
      nats,
      store: await NatsStore.open(nats),
      sink: (...values) => natsSink(nats, ...values),
      deadLetters: (...values) => deadLetters(nats, ...values),
      enqueue: (...values) => enqueue(nats, ...values),
    };
  } catch (error) {
    await nats.close();
    throw error;
  }
}
