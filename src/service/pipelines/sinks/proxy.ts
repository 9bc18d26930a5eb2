// Chooses how to reach a URL, by the variables that curl and Go read.
import { BlockList, isIP } from 'node:net';
import { Agent, type Dispatcher, ProxyAgent } from 'undici';

/** The sink's own `timeout` is the only one. */
const NO_TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0 };

export function dispatcherFor(url: URL, env: NodeJS.ProcessEnv): Dispatcher {
  const names = [...(url.protocol === 'https:' ? ['https_proxy', 'HTTPS_PROXY'] : []), 'http_proxy', 'HTTP_PROXY'];
  const name = names.find((variable) => env[variable]?.trim());
  if (!name || isExempt(url, env.no_proxy || env.NO_PROXY || '')) return new Agent(NO_TIMEOUTS);
  const given = env[name]?.trim() ?? '';
  const uri = given.includes('://') ? given : `http://${given}`;
  if (!URL.canParse(uri) || !/^https?:/i.test(uri))
    throw new Error(`${name} must be host:port, or an http or https URL.`);
  // Most proxies allow CONNECT only to port 443, so plain HTTP is handed to them as it is.
  return new ProxyAgent({ ...NO_TIMEOUTS, uri, proxyTunnel: false });
}

/** An entry is *, an address, a range, or a domain with all below it; any but a range may have a port. */
export function isExempt(url: URL, noProxy: string): boolean {
  const host = url.hostname.replace(/^\[|]$/g, '');
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return noProxy
    .toLowerCase()
    .split(/[,\s]+/)
    .filter(Boolean)
    .some((entry) => {
      const [, name = entry, ownPort = port] = isIP(entry) ? [] : (/^(.+):(\d+)$/.exec(entry) ?? []);
      const [address, bits] = name.replace(/[[\]]/g, '').split('/');
      if (ownPort !== port) return false;
      if (isIP(address)) return isInRange(host, address, bits);
      return name === '*' || `.${host}`.endsWith(`.${name.replace(/^\*?\.?/, '')}`);
    });
}

function isInRange(host: string, address: string, bits?: string): boolean {
  const [family, length] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  const prefix = bits === undefined ? length : Number.parseInt(bits, 10);
  if (isIP(host) !== isIP(address) || !(prefix >= 0 && prefix <= length)) return false;
  const range = new BlockList();
  range.addSubnet(address, prefix, family);
  return range.check(host, family);
}
