import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { afterFile, tempFolder } from './server.js';

export const counted = (text) => `${Buffer.byteLength(text)} ${text}`;
export const syslogLine = (text) => `<14>Apr  1 08:00:00 web1 shop[12]: ${text}`;

export async function connectTo(port, options = {}) {
  const socket = connect({ port, host: '127.0.0.1', ...options }).on('error', () => {});
  afterFile(() => socket.destroy());
  await once(socket, 'connect');
  return socket.resume();
}

/** A certificate for localhost that is its own authority. */
export function makeCertificate(folder = tempFolder()) {
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '2', '-out', cert, '-keyout', key];
  execFileSync('openssl', [...request, ...subject], { stdio: 'ignore' });
  return { cert, key };
}
