import type { Problem } from '../src/common/errors.js';
import { byId } from './dom.js';
import type { KeyPrompt } from './key-prompt.js';

const LONGEST_PAUSE_SECONDS = 30;

export interface Call {
  route: 'check' | 'tokenize' | 'records' | 'explain' | 'automaton' | 'analysis';
  /** Empty values are left out. */
  query?: Record<string, string>;
  grammar: string;
  /** What the server is asked for by name, in place of the grammar. */
  name?: string;
  text?: string;
}

interface ProblemDetails {
  code?: string;
  detail?: string;
  problems?: Problem[];
}

export class ApiError extends Error {
  constructor(readonly details: ProblemDetails) {
    super(details.detail ?? 'The server could not answer.');
  }
}

/** Relative to the page, which may stand behind a path prefix. */
export function urlOf({ route, query = {} }: Call): string {
  const url = new URL(`v1/${route}`, document.baseURI);
  url.search = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value !== '')));
  url.username = url.password = '';
  return url.href;
}

export function bodyOf({ grammar, name, text }: Call): string {
  // Without a line end, the server would take a word for the name of a grammar.
  return JSON.stringify({ grammar: name ?? (grammar.includes('\n') ? grammar : `${grammar}\n`), text });
}

/** No method returns once its signal is aborted, so a stale answer never reaches the page. */
export class Api {
  private readonly outage = byId('outage', HTMLElement);
  private retrying = 0;

  constructor(private readonly keys: KeyPrompt) {}

  async text(call: Call, signal: AbortSignal): Promise<string> {
    const text = await (await this.post(call, signal)).text();
    signal.throwIfAborted();
    return text;
  }

  async json<Answer>(call: Call, signal: AbortSignal): Promise<Answer> {
    return JSON.parse(await this.text(call, signal));
  }

  /** The first lines of an NDJSON answer. The rest is not even downloaded. */
  async lines<Line extends object>(call: Call, most: number, signal: AbortSignal): Promise<Line[]> {
    const { body } = await this.post(call, signal);
    if (!body) return [];
    const reader = body.pipeThrough(new TextDecoderStream()).getReader();
    const lines: Line[] = [];
    let unfinished = '';
    while (lines.length < most) {
      const { done, value } = await reader.read();
      if (done) break;
      const parts = value.split('\n');
      parts[0] = unfinished + parts[0];
      unfinished = parts.pop() ?? '';
      for (const part of parts.slice(0, most - lines.length)) {
        const line: Line & { error?: ProblemDetails } = JSON.parse(part);
        if (line.error) throw new ApiError(line.error);
        lines.push(line);
      }
    }
    await reader.cancel();
    signal.throwIfAborted();
    return lines;
  }

  private async post(call: Call, signal: AbortSignal): Promise<Response> {
    for (let failures = 0; ; ) {
      const { key } = this.keys;
      const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) };
      const request = { method: 'POST', headers, body: bodyOf(call), signal };
      const response = await fetch(urlOf(call), request).catch(() => undefined);
      if (response?.ok) return response;
      const details = response && (await detailsOf(response));
      signal.throwIfAborted();
      if (response?.status === 401) await this.keys.replace(key);
      else if (details && response.status !== 503) throw new ApiError(details);
      else {
        const reason = details ? `The server is busy: ${details.detail}` : 'The server cannot be reached.';
        const asked = Number(response?.headers.get('retry-after')) || 1;
        await this.pause(reason, Math.min(Math.max(asked, ++failures), LONGEST_PAUSE_SECONDS), signal);
      }
    }
  }

  private async pause(reason: string, seconds: number, signal: AbortSignal): Promise<void> {
    this.outage.textContent = `${reason} Trying again in ${seconds} s.`;
    this.outage.hidden = false;
    this.retrying++;
    await new Promise((resolve) => {
      setTimeout(resolve, seconds * 1000);
      signal.addEventListener('abort', resolve);
    });
    this.outage.hidden = --this.retrying === 0;
  }
}

/** A proxy's refusal need not be JSON. */
async function detailsOf(response: Response): Promise<ProblemDetails> {
  return { detail: `The answer had the status ${response.status}.`, ...(await response.json().catch(() => ({}))) };
}
