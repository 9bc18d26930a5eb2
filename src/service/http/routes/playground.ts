import { createHash, randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { packageFile } from '../../../io/package-files.js';
import type { App } from '../services.js';

const ASSET_TYPES = {
  'app.js': 'text/javascript; charset=utf-8',
  'app.css': 'text/css; charset=utf-8',
  'colours.js': 'text/javascript; charset=utf-8',
  'docs.js': 'text/javascript; charset=utf-8',
  'docs.css': 'text/css; charset=utf-8',
  'swagger-ui.js': 'text/javascript; charset=utf-8',
  'swagger-ui.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
};
const HTML = 'text/html; charset=utf-8';
const hidden = { schema: { hide: true } };

function securityHeaders(policy: string[] = []): Record<string, string> {
  const refusals = ["default-src 'none'", "base-uri 'none'", "form-action 'none'", "frame-ancestors 'none'"];
  return {
    'content-security-policy': [...refusals, ...policy].join('; '),
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  };
}

async function load(name: string): Promise<{ body: Buffer; etag: string }> {
  const body = await readFile(packageFile(`dist/web/${name}`));
  return { body, etag: `"${createHash('sha256').update(body).digest('base64url')}"` };
}

/** Reads on first use, so that the API starts without the files. */
function bundled(name: string): () => ReturnType<typeof load> {
  let file: Awaited<ReturnType<typeof load>> | undefined;
  return async () => (file ??= await load(name));
}

export function playgroundRoutes(app: App): void {
  const page = bundled('index.html');
  app.get('/', hidden, async (_request, reply) => {
    const html = (await page()).body.toString();
    // CodeMirror writes a style element of its own, and the nonce admits just that one.
    const nonce = randomBytes(16).toString('base64');
    const policy = ["script-src 'self'", `style-src 'self' 'nonce-${nonce}'`, "img-src 'self'", "connect-src 'self'"];
    reply.headers(securityHeaders(policy)).header('cache-control', 'no-store').type(HTML);
    return html.replace('STYLE_NONCE', nonce);
  });

  const docs = bundled('docs.html');
  // The page names its files by relative URLs, since a proxy may put it under a path prefix.
  for (const [path, root] of Object.entries({ '/docs': './', '/docs/': '../' })) {
    app.get(path, hidden, async (_request, reply) => {
      const html = (await docs()).body.toString();
      const policy = ["script-src 'self'", "style-src 'self'", "img-src 'self' data:", "connect-src 'self'"];
      reply.headers(securityHeaders(policy)).header('cache-control', 'no-cache').type(HTML);
      return html.replaceAll('="./', `="${root}`);
    });
  }
  app.get('/docs/static/index.html', hidden, (_request, reply) => reply.redirect('../'));

  for (const [name, type] of Object.entries(ASSET_TYPES)) {
    const asset = bundled(name);
    // A worker runs under the policy of its own script.
    const policy = name === 'colours.js' ? ["script-src 'wasm-unsafe-eval'"] : [];
    app.get(`/playground/${name}`, hidden, async (request, reply) => {
      const { body, etag } = await asset();
      reply.headers({ ...securityHeaders(policy), 'cache-control': 'no-cache', etag });
      return request.headers['if-none-match']?.includes(etag) ? reply.code(304).send() : reply.type(type).send(body);
    });
  }
}
