import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  jetstreamManager,
} from '@nats-io/jetstream';
import { connect, credsAuthenticator, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';
import { LRUCache } from 'lru-cache';
import { MaxmunchError, messageOf } from '../../common/errors.js';

export interface NatsSettings {
  /** URLs with commas between them. */
  nats: string;
  natsCreds?: string;
  natsTlsCa?: string;
  natsTlsCert?: string;
  natsTlsKey?: string;
  natsPrefix: string;
  natsReplicas: number;
}

const REQUEST_TIMEOUT_MS = 5000;
/** Headers count toward a message's size. */
const ROOM_FOR_HEADERS = 4096;
const MESSAGE_SIZE_KEPT_MS = 60_000;

/** The least time between two checks for what is missing. */
const RESTORE_MS = 1000;
const NOT_FOUND: number[] = [JetStreamApiCodes.StreamNotFound, JetStreamApiCodes.ConsumerNotFound];

/** A stream, bucket or consumer. One that exists is the operator's, and is left as it is. */
export interface Resource {
  /** Such as "stream maxmunch_dead". */
  label: string;
  find(): Promise<unknown>;
  create(): Promise<unknown>;
}

/** One connection to NATS, which reconnects for as long as it takes. */
export class Nats {
  readonly client: JetStreamClient;
  private isConnected = true;
  private readonly reconnectListeners: (() => void)[] = [];
  private readonly resources: Resource[] = [];
  private readonly messageSizes = new LRUCache<string, number>({ max: 1000, ttl: MESSAGE_SIZE_KEPT_MS });
  private isInDoubt = false;
  private isRestoring = false;

  private constructor(
    readonly settings: NatsSettings,
    private readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    readonly warn: (message: string) => void,
  ) {
    this.client = manager.jetstream();
    void this.followStatus();
  }

  static async open(settings: NatsSettings, warn: (message: string) => void): Promise<Nats> {
    const options = connectionOptions(settings);
    let connection: NatsConnection | undefined;
    try {
      connection = await connect(options);
      return new Nats(settings, connection, await jetstreamManager(connection, { timeout: REQUEST_TIMEOUT_MS }), warn);
    } catch (error) {
      await connection?.close();
      throw new MaxmunchError(
        'invalid-setting',
        `Cannot use NATS JetStream at ${options.servers} (--nats): ${messageOf(error)}`,
      );
    }
  }

  get payloadBytes(): number {
    return roomIn(this.connection.info?.max_payload ?? 2 ** 20);
  }

  /** The same for a subject, whose stream may allow less. An operator may change that at any time. */
  async payloadBytesFor(subject: string): Promise<number> {
    const { streams } = this.manager;
    let most = this.messageSizes.get(subject);
    if (most === undefined) {
      const find = async (): Promise<number> => (await streams.info(await streams.find(subject))).config.max_msg_size;
      // An account may be allowed to publish and not to ask. If NATS is away, publishing will say so.
      most = await this.attempt(find).catch(() => -1);
      this.messageSizes.set(subject, most);
    }
    return most > 0 ? Math.min(roomIn(most), this.payloadBytes) : this.payloadBytes;
  }

  get isClosed(): boolean {
    return this.connection.isClosed();
  }

  onReconnect(listener: () => void): void {
    this.reconnectListeners.push(listener);
  }

  /** Creates it if it is missing: now, as part of the start, and after each reconnection or failed operation. */
  async provide(resource: Resource): Promise<void> {
    await createIfMissing(resource).catch((error: unknown) => {
      throw new MaxmunchError('invalid-setting', `Cannot use the NATS ${resource.label} (--nats): ${messageOf(error)}`);
    });
    this.resources.push(resource);
  }

  /** Runs an operation, and turns its failure into `nats-unavailable`. It fails at once while NATS is down. */
  async attempt<T>(operation: () => Promise<T>): Promise<T> {
    try {
      if (!this.isConnected) throw new Error('not connected');
      return await operation();
    } catch (error) {
      if (error instanceof MaxmunchError) throw error;
      this.messageSizes.clear();
      void this.restore();
      throw new MaxmunchError('nats-unavailable', `NATS is not available (${messageOf(error)}). Try again.`);
    }
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private async followStatus(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type !== 'disconnect' && type !== 'reconnect') continue;
      this.isConnected = type === 'reconnect';
      this.warn(this.isConnected ? 'NATS is back.' : 'The connection to NATS is lost.');
      if (!this.isConnected) continue;
      void this.restore();
      for (const listener of this.reconnectListeners) listener();
    }
  }

  private async restore(): Promise<void> {
    this.isInDoubt = true;
    if (this.isRestoring) return;
    this.isRestoring = true;
    const failed = new Set<Resource>();
    while (this.isInDoubt && this.isConnected && !this.connection.isClosed()) {
      this.isInDoubt = false;
      for (const resource of this.resources) {
        try {
          if (await createIfMissing(resource)) this.warn(`The NATS ${resource.label} was missing, and is made anew.`);
        } catch (error) {
          if (!failed.has(resource))
            this.warn(`Cannot check or create the NATS ${resource.label}: ${messageOf(error)}`);
          failed.add(resource);
          this.isInDoubt = true;
        }
      }
      await sleep(RESTORE_MS, undefined, { ref: false });
    }
    this.isRestoring = false;
  }
}

function roomIn(messageBytes: number): number {
  return Math.max(messageBytes - ROOM_FOR_HEADERS, messageBytes >> (messageBytes < ROOM_FOR_HEADERS ? 2 : 1));
}

/** Resolves to whether it was missing. */
async function createIfMissing({ find, create }: Resource): Promise<boolean> {
  try {
    await find();
    return false;
  } catch (error) {
    if (!(error instanceof JetStreamApiError && NOT_FOUND.includes(error.code))) throw error;
    await create();
    return true;
  }
}

function connectionOptions(settings: NatsSettings): NodeConnectionOptions {
  const urls = settings.nats.split(',').map((given) => {
    const text = given.includes('://') ? given.trim() : `nats://${given.trim()}`;
    if (URL.canParse(text) && /^(nats|tls):\/\/./.test(text)) return new URL(text);
    throw new MaxmunchError(
      'invalid-setting',
      '--nats takes URLs such as nats://host:4222 or tls://user:password@host:4222.',
    );
  });
  const read = (flag: string, path: string | undefined): string | undefined => {
    try {
      return path && readFileSync(path, 'utf8');
    } catch (error) {
      throw new MaxmunchError('invalid-setting', `The file of ${flag} cannot be read: ${messageOf(error)}`);
    }
  };
  const [user, pass] = [urls[0].username, urls[0].password].map(decodeURIComponent);
  const creds = read('--nats-creds', settings.natsCreds);
  const tls = {
    ca: read('--nats-tls-ca', settings.natsTlsCa),
    cert: read('--nats-tls-cert', settings.natsTlsCert),
    key: read('--nats-tls-key', settings.natsTlsKey),
  };
  return {
    name: 'maxmunch',
    servers: urls.map(({ host }) => host),
    maxReconnectAttempts: -1,
    reconnectTimeWait: 500,
    ignoreAuthErrorAbort: true,
    pingInterval: 10_000,
    ...(user && (pass ? { user, pass } : { token: user })),
    ...(creds && { authenticator: credsAuthenticator(Buffer.from(creds)) }),
    // Given, TLS is required: a server without it is refused.
    ...((tls.ca || tls.cert || urls.some(({ protocol }) => protocol === 'tls:')) && { tls }),
  };
}
