import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Agent, request } from 'undici';
import { codeOf, MaxmunchError } from '../../common/errors.js';
import { LF } from '../../logs/framing.js';
import type { HttpSinkConfig } from './config.js';

export interface Sink {
  /** A request's records are delivered in batches of about this size. */
  batchBytes: number;
  /**
   * Takes whole lines of NDJSON, and resolves once they are accepted. Lines that are sent again have the same `id`.
   * Throws `sink-refused`, with `sinkStatus`, if the lines themselves are at fault.
   */
  deliver(lines: Buffer, id?: string): Promise<void>;
  close(): Promise<void>;
}

/** These say that the batch itself is at fault. Any other failure, a wrong password too, may pass. */
const PERMANENT_STATUSES = [400, 413, 422];
const batchBytes = 4 * 1024 * 1024;

// The cause is given by its code alone: a message could hold the sink's address or its credentials.
function sinkUnavailable(cause: unknown): MaxmunchError {
  const reason =
    typeof cause === 'string' ? cause : (codeOf(cause) ?? (cause instanceof Error ? cause.name : 'unknown error'));
  return new MaxmunchError('sink-unavailable', `The sink has not accepted the batch (${reason}). Send it again.`);
}

export function stdoutSink(): Sink {
  return {
    batchBytes,
    deliver: (lines) =>
      new Promise((resolve, reject) =>
        process.stdout.write(lines, (error) => (error ? reject(sinkUnavailable(error)) : resolve())),
      ),
    close: async () => {},
  };
}

/** Opens the file for each batch, so that it can be rotated at any time. */
export function fileSink(path: string): Sink {
  if (!existsSync(dirname(path))) throw new Error(`The folder of the sink's file, ${dirname(path)}, does not exist.`);
  let queue: Promise<void> = Promise.resolve();
  const append = async (lines: Buffer): Promise<void> => {
    const file = await open(path, 'a+');
    try {
      const stats = await file.stat();
      // A crash or a full disk may have cut the last line short, and that must not spoil the next.
      const last = stats.size > 0 ? (await file.read(Buffer.alloc(1), 0, 1, stats.size - 1)).buffer[0] : LF;
      await file.appendFile(last === LF ? lines : Buffer.concat([Buffer.from([LF]), lines]));
      if (stats.isFile()) await file.datasync();
    } finally {
      await file.close();
    }
  };
  return {
    batchBytes,
    deliver(lines) {
      const appended = queue.then(() => append(lines));
      queue = appended.catch(() => {});
      return appended.catch((error: unknown) => Promise.reject(sinkUnavailable(error)));
    },
    close: () => queue,
  };
}

export function httpSink(config: HttpSinkConfig): Sink {
  const dispatcher = new Agent();
  const url = new URL(config.url);
  const credentials = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
  const headers = {
    'content-type': config.format === 'json' ? 'application/json' : 'application/x-ndjson',
    ...(url.username && { authorization: `Basic ${Buffer.from(credentials).toString('base64')}` }),
    ...config.headers,
  };
  return {
    batchBytes: config.batchBytes,
    async deliver(lines) {
      const body = config.format === 'json' ? `[${lines.toString().trimEnd().replaceAll('\n', ',')}]` : lines;
      let status: number;
      try {
        const response = await request(url, {
          dispatcher,
          method: 'POST',
          headers,
          body,
          signal: AbortSignal.timeout(1000 * config.timeout),
        });
        status = response.statusCode;
        await response.body.dump().catch(() => {});
      } catch (error) {
        throw sinkUnavailable(error);
      }
      if (PERMANENT_STATUSES.includes(status))
        throw new MaxmunchError('sink-refused', `The sink has refused these records with status ${status}.`, {
          sinkStatus: status,
        });
      if (status >= 300) throw sinkUnavailable(`status ${status}`);
    },
    close: () => dispatcher.destroy(),
  };
}
