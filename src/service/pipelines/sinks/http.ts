import { Agent, type Dispatcher, EnvHttpProxyAgent, request } from 'undici';
import type { HttpSinkConfig, PostConfig } from '../config.js';
import { type Sink, sinkRefused, sinkUnavailable } from './sink.js';

/** These may say that the records are at fault. Any other failure, a wrong password too, may pass. */
const REFUSING_STATUSES = [400, 413, 422];
const PROXY_VARIABLES = ['HTTPS_PROXY', 'https_proxy', 'HTTP_PROXY', 'http_proxy'];
const LONGEST_REASON = 300;
const MOST_ERROR_BYTES = 0x10000;
const LONGEST_RETRY_AFTER_SECONDS = 3600;
const SHORTEST_CREDENTIAL = 4;

export interface PostOptions {
  contentType: string;
  /** How much of the answer to a 2xx is wanted. By default none. */
  answerBytes?: number;
  /** Finds the sink's own words in the body of an error, where that is not text. */
  reasonOf?(body: Buffer): string;
}

/** Posts to one URL, for every sink that speaks HTTP. */
export class Poster {
  private readonly dispatcher: Dispatcher;
  private readonly url: URL;
  private readonly headers: Record<string, string>;
  /** What a sink's answer must not give away. */
  private readonly credentials: string[];

  constructor(private readonly config: PostConfig) {
    // The sink's own `timeout` is the only one.
    const options = { headersTimeout: 0, bodyTimeout: 0 };
    this.dispatcher = PROXY_VARIABLES.some((name) => process.env[name])
      ? new EnvHttpProxyAgent(options)
      : new Agent(options);
    this.url = new URL(config.url);
    const [user, password] = [this.url.username, this.url.password].map(decodeURIComponent);
    this.headers = {
      ...(user && { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` }),
      ...config.headers,
    };
    const secretParameters = [...this.url.searchParams].filter(([name]) =>
      /pass|key|token|secret|auth|sig/i.test(name),
    );
    this.credentials = [
      password,
      ...secretParameters.map(([, value]) => value),
      ...Object.values(this.headers).map((value) => value.split(' ').at(-1) ?? ''),
    ].filter(({ length }) => length >= SHORTEST_CREDENTIAL);
  }

  /** Resolves to the body of a 2xx. Anything else is thrown, as a sink does. */
  async post(
    body: string | Uint8Array,
    { contentType, answerBytes = 0, reasonOf = String }: PostOptions,
  ): Promise<Buffer> {
    const { url, dispatcher, config } = this;
    const headers = { 'content-type': contentType, ...this.headers };
    const signal = AbortSignal.timeout(Math.ceil(1000 * config.timeout));
    let response: Dispatcher.ResponseData;
    try {
      response = await request(url, { dispatcher, method: 'POST', headers, body, signal });
      if (response.statusCode < 300 && answerBytes > 0) return await firstBytes(response.body, answerBytes);
    } catch (error) {
      throw sinkUnavailable(error);
    }
    const sinkStatus = response.statusCode;
    // The status has said all that matters, even if the rest never comes.
    const answer = await firstBytes(response.body, MOST_ERROR_BYTES).catch(() => Buffer.alloc(0));
    if (sinkStatus < 300) return answer;
    const sinkReason = this.fitToShow(reasonOf(answer));
    if (REFUSING_STATUSES.includes(sinkStatus)) throw sinkRefused(sinkStatus, sinkReason);
    throw sinkUnavailable(`status ${sinkStatus}`, {
      sinkStatus,
      sinkReason,
      retryAfter: secondsIn(response.headers['retry-after']),
    });
  }

  /** A sink's words for an answer or the log: one short line, without the credentials that it was sent. */
  fitToShow(reason: string): string | undefined {
    const hidden = this.credentials.reduce((text, credential) => text.replaceAll(credential, '…'), reason);
    return (
      hidden
        .replace(/[\s\p{Control}]+/gu, ' ')
        .trim()
        .slice(0, LONGEST_REASON)
        .toWellFormed() || undefined
    );
  }

  close(): Promise<void> {
    return this.dispatcher.destroy();
  }
}

async function firstBytes(body: AsyncIterable<Buffer>, most: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    length += chunk.length;
    if (length >= most) break;
  }
  return Buffer.concat(chunks).subarray(0, most);
}

/** Retry-After is seconds or a date. */
function secondsIn(header: string | string[] | undefined): number | undefined {
  const [text = ''] = [header].flat();
  const seconds = /^\s*\d+(\.\d+)?\s*$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / 1000;
  return seconds > 0 ? Math.min(seconds, LONGEST_RETRY_AFTER_SECONDS) : undefined;
}

export function httpSink(config: HttpSinkConfig): Sink {
  const poster = new Poster(config);
  const isArray = config.format === 'json';
  return {
    batchBytes: config.batchBytes,
    async deliver(lines) {
      const body = isArray ? `[${lines.toString().trimEnd().replaceAll('\n', ',')}]` : lines;
      await poster.post(body, { contentType: isArray ? 'application/json' : 'application/x-ndjson' });
      return undefined;
    },
    close: () => poster.close(),
  };
}
