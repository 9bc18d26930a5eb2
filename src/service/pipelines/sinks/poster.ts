import Type, { type Static, type TObject } from 'typebox';
import { type Dispatcher, request } from 'undici';
import { text } from '../shapes.js';
import { dispatcherFor } from './proxy.js';
import { Rejected, sinkUnavailable } from './sink.js';

/** These may say that the records are at fault. Any other failure, a wrong password too, may pass. */
const REFUSING_STATUSES = [400, 413, 422];
const DEFAULT_TIMEOUT_SECONDS = 20;
/** Just under what nginx takes by default. */
const DEFAULT_BATCH_BYTES = 1_000_000;
const MOST_BATCH_BYTES = 64 * 1024 * 1024;
const LONGEST_REASON = 300;
const MOST_ERROR_BYTES = 0x10000;
const LONGEST_RETRY_AFTER_SECONDS = 3600;
const SHORTEST_CREDENTIAL = 4;

/** What every sink that speaks HTTP has. */
export interface PostSettings {
  url: string;
  headers: Record<string, string>;
  timeout: number;
  batchBytes: number;
}

const NO_HEADER = 'is not a valid header';
const HEADER_VALUE = text('Its value.', { fits: (value) => !/[^\t -~]/.test(value.trim()), fault: NO_HEADER });

export const POST_KEYS = {
  url: text('Where to post. It may hold user:password@.', {
    fits: (url) => URL.canParse(url) && /^https?:$/.test(new URL(url).protocol),
    fault: 'must be an http or https URL',
  }),
  headers: Type.Optional(
    Type.Unsafe<Record<string, string | number>>({
      type: 'object',
      propertyNames: Type.String({ pattern: "^[\\w!#$%&'*+.^`|~-]+$", notes: { fault: NO_HEADER } }),
      additionalProperties: Type.Union([HEADER_VALUE, Type.Number({ notes: { fault: NO_HEADER } })]),
    }),
  ),
  timeout: Type.Optional(
    Type.Number({
      description: 'In seconds.',
      default: DEFAULT_TIMEOUT_SECONDS,
      exclusiveMinimum: 0,
      maximum: 3600,
      notes: { fault: 'must be a number of seconds, without a unit, above 0 and up to 3600' },
    }),
  ),
  batchBytes: Type.Optional(
    Type.Integer({
      description: 'The most that one request holds.',
      default: DEFAULT_BATCH_BYTES,
      minimum: 1,
      maximum: MOST_BATCH_BYTES,
      notes: { fault: `must be a whole number from 1 to ${MOST_BATCH_BYTES}` },
    }),
  ),
};

export function postSettings(given: Static<TObject<typeof POST_KEYS>>): PostSettings {
  const { url, timeout = DEFAULT_TIMEOUT_SECONDS, batchBytes = DEFAULT_BATCH_BYTES } = given;
  const headers = Object.entries(given.headers ?? {}).map(([name, value]) => [name.toLowerCase(), `${value}`.trim()]);
  return { url, headers: Object.fromEntries(headers), timeout, batchBytes };
}

export interface PostOptions {
  /** In place of a POST to the sink's URL: another request to its store. The target is relative to that URL. */
  other?: { method: 'GET' | 'PUT'; target: string };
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

  /** A store's URL may be given with or without the `path` of its API. Its query stays. */
  constructor(
    private readonly config: PostSettings,
    path = '',
  ) {
    this.url = new URL(config.url);
    const given = this.url.pathname.replace(/\/+$/, '');
    if (path) this.url.pathname = given.endsWith(path) ? given : given + path;
    this.dispatcher = dispatcherFor(this.url, process.env);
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
    body: string | Uint8Array | undefined,
    { other, contentType, answerBytes = 0, reasonOf = String }: PostOptions,
  ): Promise<Buffer> {
    const { dispatcher, config } = this;
    const url = other ? new URL(other.target, this.url) : this.url;
    const headers = { 'content-type': contentType, ...this.headers };
    const signal = AbortSignal.timeout(Math.ceil(1000 * config.timeout));
    let response: Dispatcher.ResponseData;
    try {
      response = await request(url, { dispatcher, method: other?.method ?? 'POST', headers, body, signal });
      if (response.statusCode < 300 && answerBytes > 0) return await firstBytes(response.body, answerBytes);
    } catch (error) {
      throw sinkUnavailable(error);
    }
    const sinkStatus = response.statusCode;
    // The status has said all that matters, even if the rest never comes.
    const answer = await firstBytes(response.body, MOST_ERROR_BYTES).catch(() => Buffer.alloc(0));
    if (sinkStatus < 300) return answer;
    const sinkReason = this.fitToShow(reasonOf(answer));
    if (REFUSING_STATUSES.includes(sinkStatus)) throw new Rejected(sinkStatus, sinkReason);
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
