// A pipeline's `listen`.
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { createSecureContext, type TlsOptions } from 'node:tls';
import Type, { type Static } from 'typebox';
import { messageOf } from '../../common/errors.js';
import { choice, filePath, text } from '../pipelines/shapes.js';

export const LISTENER = Type.Object(
  {
    type: choice(['syslog'], 'What is sent.'),
    protocol: choice(['tcp', 'udp', 'tls'], 'How it is sent.'),
    port: Type.Integer({
      description: '0 picks a free one, which the log names.',
      minimum: 0,
      maximum: 65535,
      notes: { fault: 'must be a whole number from 0 to 65535' },
    }),
    host: Type.Optional(
      text("The address to listen on; by default the server's.", {
        fits: (host) => isIP(host) > 0 || /^[\w.-]+$/.test(host),
        fault: 'must be an address or a name, without a port',
      }),
    ),
    cert: Type.Optional(filePath("For tls: the server's certificate and its chain, as PEM.")),
    key: Type.Optional(filePath('For tls: its private key.')),
    ca: Type.Optional(filePath('For tls: senders must show a certificate that one of these has signed.')),
  },
  { additionalProperties: false },
);

export type ListenerSettings = Static<typeof LISTENER>;
type Listening = Map<string, { listen: ListenerSettings[]; header?: boolean }>;

export interface Wanted {
  pipeline: string;
  /** Its place in the file. */
  path: string;
  settings: ListenerSettings;
}

const ANY_ADDRESS = ['0.0.0.0', '::'];

export function listenersOf(pipelines: Listening): Wanted[] {
  return [...pipelines].flatMap(([pipeline, { listen }]) =>
    listen.map((settings, index) => ({ pipeline, path: `pipelines.${pipeline}.listen[${index}]`, settings })),
  );
}

/** What the schema does not say. */
export function* listenerFaults(pipelines: Listening): Generator<[path: string, fault: string]> {
  for (const { pipeline, path, settings } of listenersOf(pipelines)) {
    const isTls = settings.protocol === 'tls';
    for (const key of ['cert', 'key', 'ca'] as const) {
      if (!isTls && settings[key] !== undefined) yield [`${path}.${key}`, 'needs the protocol tls'];
      if (isTls && key !== 'ca' && settings[key] === undefined) yield [`${path}.${key}`, 'is missing'];
    }
    if (pipelines.get(pipeline)?.header) yield [path, 'cannot be used with "header": syslog has no first row'];
  }
}

/** What a server with this address would find before it binds a port. A worker needs none of it. */
export function serverMistakes(pipelines: Listening, server: { host: string; port?: number }): string[] {
  const taken = [{ path: 'the HTTP server', isUdp: false, ...server }];
  return listenersOf(pipelines).flatMap(({ path, settings }) => {
    const { port, host = server.host } = settings;
    const own = { path, isUdp: settings.protocol === 'udp', port, host };
    const rival = taken.find(
      (other) =>
        other.port === port &&
        other.isUdp === own.isUdp &&
        (other.host.replace('localhost', '127.0.0.1') === host.replace('localhost', '127.0.0.1') ||
          ANY_ADDRESS.includes(other.host) ||
          ANY_ADDRESS.includes(host)),
    );
    taken.push(own);
    if (rival && port !== 0) return `${path} has the port of ${rival.path}`;
    try {
      tlsOptionsOf(settings);
      return [];
    } catch (error) {
      return `${path} cannot use its certificates: ${messageOf(error)}`;
    }
  });
}

export function tlsOptionsOf(settings: ListenerSettings): TlsOptions | undefined {
  if (settings.protocol !== 'tls') return undefined;
  const [cert, key, ca] = [settings.cert, settings.key, settings.ca].map((path) => path && readFileSync(path, 'utf8'));
  // The context takes an empty file for none, and passes over what is no certificate.
  for (const pem of [cert, ca]) if (pem !== undefined) new X509Certificate(pem);
  if (key === '') throw new Error('The file of "key" is empty.');
  createSecureContext({ cert, key, ca });
  return { cert, key, ca, requestCert: ca !== undefined, rejectUnauthorized: true };
}
