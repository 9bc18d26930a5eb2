// What `maxmunch build` writes, in the places that it is for.
import { once } from 'node:events';
import { copyFileSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { openPage, startBrowser } from '../support/browser.js';
import { freePort } from '../support/free-port.js';
import { repoFile } from '../support/lexers.js';
import { projectAt, tool } from '../support/packed.js';
import { afterFile, COMMAND, startProcess, tempFolder, until } from '../support/server.js';

const project = projectAt(tempFolder({ 'package.json': '{"type": "module"}' }));
project.run(process.execPath, COMMAND, 'build', 'c', '-o', 'c.js');
project.run(process.execPath, COMMAND, 'build', 'c', '-o', 'edge.js', '--wasm-file');
symlinkSync(repoFile('node_modules'), join(project.folder, 'node_modules'));

const work = (lexer) => {
  const document = lexer.document('int é = 1; /* a */');
  return [
    lexer.tokenize('x += "😀";'),
    document.edit(4, 4, '//'),
    document.tokens(),
    [...lexer.cursor().reset('a b')].join(),
  ];
};
const EXPECTED = JSON.stringify(work(compile('c')));

async function openInChromium(script) {
  const server = createServer(({ url }, response) => {
    const policy = "default-src 'self' data:; style-src 'unsafe-inline'; script-src 'self' 'wasm-unsafe-eval'";
    response.writeHead(200, {
      'content-type': url === '/' ? 'text/html' : 'text/javascript',
      'content-security-policy': policy,
    });
    const page = `<!doctype html><link rel="icon" href="data:,"><pre></pre><script type="module" src="${script}"></script>`;
    response.end(url === '/' ? page : readFileSync(join(project.folder, url)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => server.close().closeAllConnections());
  return openPage(await startBrowser(), `http://127.0.0.1:${server.address().port}/`);
}

test('a built module runs in Chromium as it is', async () => {
  project.write({
    'page.js': `import lexer from './c.js'; document.querySelector('pre').textContent = JSON.stringify((${work})(lexer));`,
  });
  const page = await openInChromium('page.js');
  expect(await page.locator('pre:not(:empty)').textContent()).toBe(EXPECTED);
});

test('the CodeMirror example of docs/editors.md highlights as one types', async () => {
  const [, example] = /```js\n(import \{ Decoration[\s\S]*?)```/.exec(
    readFileSync(repoFile('docs/editors.md'), 'utf8'),
  );
  project.write({ 'editor.js': example });
  project.run(tool('esbuild'), 'editor.js', '--bundle', '--format=esm', '--outfile=bundle.js');
  const page = await openInChromium('bundle.js');
  const marked = (type) => page.locator(`.token-${type}`).allTextContents();
  await page.locator('.cm-content').click();
  await page.keyboard.press('Control+A');
  await page.keyboard.type('int a;\nb */ return');
  expect(await marked('KEYWORD')).toEqual(['int', 'return']);
  await page.keyboard.press('Control+Home');
  await page.keyboard.type('/*');
  expect([await marked('COMMENT'), await marked('KEYWORD')]).toEqual([['/*int a;', 'b */'], ['return']]);
});

test.each([
  ['a module with --wasm-file', '2024-09-23', "import lexer from './edge.js';", 'lexer'],
  ['a module without it', '2025-06-01', "import lexer from './c.js';", 'lexer'],
  ['maxmunch/lexer', '2025-06-01', "import { compile } from './lexer-web.js';", "compile('c')"],
])('%s runs in a handler of workerd', async (_, date, opening, lexer) => {
  const port = await freePort();
  copyFileSync(repoFile('dist/bundle/lexer-web.js'), join(project.folder, 'lexer-web.js'));
  const modules = ['worker.js', 'edge.js', 'c.js', 'lexer-web.js'].map(
    (name) => `(name = "${name}", esModule = embed "${name}")`,
  );
  project.write({
    'worker.js': `${opening} export default { fetch: () => Response.json((${work})(${lexer})) };`,
    'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [(name = "main", worker = (
    modules = [${modules}, (name = "edge.wasm", wasm = embed "edge.wasm")],
    compatibilityDate = "${date}"))],
  sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")]);`,
  });
  // The package's own command would stand between the test and the server.
  const binary = createRequire(import.meta.url)('workerd').default;
  const workerd = startProcess(binary, ['serve', 'config.capnp'], { cwd: project.folder });
  let answer = null;
  await until(async () => {
    answer = await fetch(`http://127.0.0.1:${port}/`).catch(() => null);
    return answer !== null || workerd.child.exitCode !== null;
  });
  expect(await answer?.text(), workerd.output).toBe(EXPECTED);
});

test('its types name its tokens, and need nothing else', () => {
  project.write({
    'typed.ts': `import lexer, { type Token, type TokenType } from './c.js';
const type: TokenType = lexer.document('a').tokens(0, 1)[0].type;
const tokens: Token[] = lexer.tokenize('a', { unit: 'utf16', onSummary: ({ warnings }) => warnings[0]?.code });
export const results = [
  type === 'KEYWORD',
  lexer.cursor().save().unfinished?.text,
  // @ts-expect-error
  tokens[0].type === 'KEYWROD',
  // @ts-expect-error
  lexer.tokenize('a', { unit: 'chars' }),
  // @ts-expect-error
  lexer.stream(),
];`,
  });
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--lib', 'es2022', '--types', ''];
  expect(project.attempt(tool('tsc'), ...flags, 'typed.ts')).toMatchObject({ status: 0, stdout: '' });
});
