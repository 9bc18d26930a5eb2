import { createHash, timingSafeEqual } from 'node:crypto';
import { MaxmunchError } from '../../common/errors.js';

export type Access = 'open' | 'tokenize' | 'manage';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The key that a route needs. By default those under /v1 need one to tokenize, and the others none. */
    access?: Access;
  }
}

const LOOPBACK = /^(127\.|::1$|::ffff:127\.)/;

// Digests are all of one length, so comparing them tells nothing of a key's.
function digestOf(key: string): Buffer {
  return createHash('sha256').update(key).digest();
}

function includes(digests: Buffer[], digest: Buffer): boolean {
  return digests.reduce((found, known) => timingSafeEqual(known, digest) || found, false);
}

/** The optional bearer keys. A key to manage may also tokenize. Once there is any key, managing needs one. */
export class Keys {
  private readonly tokenize: Buffer[];
  private readonly manage: Buffer[];

  constructor(tokenizeKeys: readonly string[] = [], manageKeys: readonly string[] = []) {
    this.tokenize = tokenizeKeys.map(digestOf);
    this.manage = manageKeys.map(digestOf);
  }

  isOpen(access: Access): boolean {
    return access === 'open' || (this.tokenize.length === 0 && (access === 'tokenize' || this.manage.length === 0));
  }

  exposureWarning(addresses: string[]): string | undefined {
    if (!this.isOpen('tokenize') || addresses.every((address) => LOOPBACK.test(address))) return undefined;
    const what = this.isOpen('manage') ? 'tokenize, and store or delete grammars' : 'tokenize';
    return `Listening beyond loopback without keys: anyone who can connect may ${what}. See --tokenize-keys and --manage-keys.`;
  }

  refusal(access: Access, authorization: string | undefined): MaxmunchError | undefined {
    if (this.isOpen(access)) return undefined;
    const key = /^Bearer +(\S+) *$/i.exec(authorization ?? '')?.[1];
    if (key === undefined)
      return new MaxmunchError('unauthorized', 'This needs a key: send "Authorization: Bearer KEY".');
    const digest = digestOf(key);
    const [mayTokenize, mayManage] = [includes(this.tokenize, digest), includes(this.manage, digest)];
    if (mayManage || (mayTokenize && access === 'tokenize')) return undefined;
    if (mayTokenize)
      return new MaxmunchError('forbidden', 'This key may tokenize, but not manage grammars (--manage-keys).');
    return new MaxmunchError('unauthorized', 'This key is not known.');
  }
}
