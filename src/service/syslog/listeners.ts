// The server's listeners. One whose address is still wanted outlasts a reload, with its connections and its counts.
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { MaxmunchError, messageOf } from '../../common/errors.js';
import type { PipelineConfigs } from '../pipelines/config.js';
import type { Intake, StagedIntake } from '../setup.js';
import type { Means } from './inbox.js';
import type { Listener, Target } from './listener.js';
import { listenersOf, serverMistakes, tlsOptionsOf, type Wanted } from './settings.js';
import { TcpListener } from './tcp.js';
import { UdpListener } from './udp.js';

const MOST_BATCH_BYTES = 2 * 1024 * 1024;
const MOST_LANES = 4;
/** Listeners whose sink is down must not keep the requests out. */
const SHARE_OF_BUDGET = 0.5;
/** A lane holds a batch that waits, one that is under way, and what is made of that. */
const BATCHES_IN_BUDGET = 24;
const UDP_BATCHES = 4;
/** A connection that waits for a sink holds one read of up to 64 KiB, and most hold far less. */
const BUDGET_PER_CONNECTION = 32 * 1024;
/** For what is under way to notice the deadline. */
const GIVING_UP_MS = 500;

export class Listeners implements Intake {
  private byPlace = new Map<string, Listener>();
  private readonly closing = new Set<Listener>();
  private readonly seats: LimitFunction;
  private readonly means: Means;

  constructor(
    means: Means,
    private readonly server: { host: string; port?: number },
    private readonly room: { threads: number; workBytes: number },
  ) {
    this.means = { ...means, memory: means.memory.share(SHARE_OF_BUDGET * room.workBytes) };
    this.seats = pLimit(Math.floor(room.workBytes / BUDGET_PER_CONNECTION));
  }

  get all(): Listener[] {
    return [...this.byPlace.values(), ...this.closing];
  }

  mistakesIn(configs: PipelineConfigs): string[] {
    return serverMistakes(configs, this.server);
  }

  async stage(configs: PipelineConfigs): Promise<StagedIntake> {
    const next = new Map<string, [Listener, Target]>();
    const abort = async (): Promise<void> => {
      for (const [place, [listener]] of next) {
        if (this.byPlace.has(place)) continue;
        listener.giveUp();
        await listener.close();
      }
    };
    for (const wanted of listenersOf(configs)) {
      const { protocol, host = this.server.host, port } = wanted.settings;
      const place = `${protocol === 'udp'} ${host} ${port || wanted.path}`;
      try {
        const target = { pipeline: wanted.pipeline, tls: tlsOptionsOf(wanted.settings) };
        const listener = this.byPlace.get(place) ?? this.create(wanted);
        next.set(place, [listener, target]);
        if (!this.byPlace.has(place)) await listener.bind(host, port);
      } catch (error) {
        await abort();
        throw new MaxmunchError('invalid-setting', `${wanted.path} (--pipelines) cannot listen: ${messageOf(error)}`);
      }
    }
    return { abort, commit: () => this.commit(next) };
  }

  /** Stops reading, and delivers what has been read. */
  async close(deadlineMs = 0): Promise<void> {
    const { all } = this;
    const closed = Promise.all(all.map((listener) => listener.close()));
    await Promise.race([closed, sleep(deadlineMs, undefined, { ref: false })]);
    for (const listener of all) listener.giveUp();
    await Promise.race([closed, sleep(GIVING_UP_MS, undefined, { ref: false })]);
  }

  private async commit(next: Map<string, [Listener, Target]>): Promise<void> {
    const gone = [...this.byPlace].flatMap(([place, listener]) => (next.has(place) ? [] : [listener]));
    for (const [place, [listener, target]] of next) {
      listener.start(target);
      const { pipeline, protocol, address } = listener;
      if (!this.byPlace.has(place)) this.means.log.info({ pipeline }, `Syslog is taken at ${protocol}://${address}`);
    }
    this.byPlace = new Map([...next].map(([place, [listener]]) => [place, listener]));
    for (const listener of gone) this.closing.add(listener);
    await Promise.all(
      [...this.closing].map((listener) => listener.close().finally(() => this.closing.delete(listener))),
    );
  }

  private create({ pipeline, settings }: Wanted): Listener {
    const { means, room } = this;
    const batchBytes = Math.min(MOST_BATCH_BYTES, room.workBytes / BATCHES_IN_BUDGET);
    if (settings.protocol === 'udp') return new UdpListener(means, pipeline, 1, UDP_BATCHES * batchBytes);
    return new TcpListener(means, pipeline, Math.min(MOST_LANES, Math.max(1, room.threads)), batchBytes, this.seats);
  }
}
