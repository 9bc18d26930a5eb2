// Keeps foreign web pages out. A browser lets any page post to any address, also to a server on loopback, but it says
// so in headers that no page can forge. Other programs send none of them, and are never refused.
//
// In DNS rebinding, the page http://evil.example:8080 has its name resolve to this server, and so passes for one of the
// server's own. Only the name gives it away.
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import type { FastifyRequest } from 'fastify';
import { MaxmunchError } from '../../common/errors.js';

const ANY = '*';
const BROWSER_AGENT = /^Mozilla\/5\.0 .*(AppleWebKit|Gecko)\//;

function parseUrl(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

/** As a browser writes it in the header Origin. */
function checkedOrigin(text: string): string {
  if (text === ANY) return text;
  const url = /^[a-z][a-z+.-]*:\/\/[^/?#@*\s]+\/?$/i.test(text) ? parseUrl(text) : undefined;
  if (url) return `${url.protocol}//${url.host}`;
  throw new MaxmunchError(
    'invalid-setting',
    `"${text}" in --allowed-origins (MAXMUNCH_ALLOWED_ORIGINS) is not an origin. ` +
      'Give a scheme, a host and perhaps a port, as in http://localhost:3000; or * alone for every page.',
  );
}

/** The web origins that may call the service, beside its own. */
export class Origins {
  private readonly listed: Set<string>;
  private readonly listedNames: Set<string | undefined>;

  constructor(lists: readonly string[] = []) {
    this.listed = new Set(lists.flatMap((list) => list.split(',')).map((text) => checkedOrigin(text.trim())));
    this.listedNames = new Set([...this.listed].map((origin) => parseUrl(origin)?.hostname));
  }

  get isEmpty(): boolean {
    return this.listed.size === 0;
  }

  lists(origin: string): boolean {
    return this.listed.has(origin) || this.listed.has(ANY);
  }

  /** `isExposed` says that the route has something to give or to change, and asks for no key. */
  refusal({ method, headers }: FastifyRequest, isExposed: boolean): MaxmunchError | undefined {
    const { origin } = headers;
    if (this.lists(origin ?? ANY)) return undefined;
    if (isFromForeignPage(method, headers)) {
      const page = origin === undefined ? 'another origin' : `the origin "${origin}"`;
      const message = `This request comes from a web page of ${page}. Only the service's own pages and those in --allowed-origins may call it.`;
      return new MaxmunchError('origin-not-allowed', message);
    }
    const url = isExposed ? urlOpenToRebinding(headers) : undefined;
    if (!url || isFixedName(url.hostname) || this.listedNames.has(url.hostname)) return undefined;
    return new MaxmunchError(
      'host-not-allowed',
      `A browser has reached this server by the name "${url.hostname}", which could be DNS rebinding. ` +
        `If the name is yours, add ${url.origin} to --allowed-origins.`,
    );
  }
}

function isFromForeignPage(method: string, headers: IncomingHttpHeaders): boolean {
  const { origin, 'sec-fetch-site': site } = headers;
  if (site === 'same-origin') return false;
  if (origin === undefined) {
    const followsLink = method === 'GET' && headers['sec-fetch-dest'] === 'document';
    return site !== undefined && site !== 'none' && !followsLink;
  }
  if (site !== undefined) return true;
  // Over plain HTTP, browsers send Sec-Fetch-Site only to loopback. A foreign page cannot add a header without a preflight.
  const page = parseUrl(origin);
  const hosts = [headers.host, String(headers['x-forwarded-host'] ?? '').split(',')[0]];
  return !page || !hosts.some((host) => parseUrl(`${page.protocol}//${host}`)?.host === page.host);
}

/** Where a browser takes the server to be, unless a certificate vouches for that name. */
function urlOpenToRebinding(headers: IncomingHttpHeaders): URL | undefined {
  if (headers.origin !== undefined) return headers.origin.startsWith('https:') ? undefined : parseUrl(headers.origin);
  // It is sent only over HTTPS and to loopback.
  if (headers['sec-fetch-site'] !== undefined) return undefined;
  // A page's GET of its own origin has neither header.
  const isBrowser = headers['accept-language'] !== undefined && BROWSER_AGENT.test(headers['user-agent'] ?? '');
  return isBrowser ? parseUrl(`http://${headers.host}`) : undefined;
}

/** Whether no DNS server has a say in where this name leads. */
function isFixedName(name: string): boolean {
  return isIP(name.replace(/^\[|\]$/g, '')) !== 0 || /(^|\.)localhost$/.test(name);
}
