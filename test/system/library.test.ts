// The library as a user gets it: packed, and installed in a fresh folder.
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { openPage, startBrowser } from '../support/browser.js';
import { repoFile } from '../support/lexers.js';
import { installPacked, projectAt, tool } from '../support/packed.js';
import { afterFile, tempFolder } from '../support/server.js';

let project = null;
beforeAll(() => {
  project = installPacked(['moo', 'nearley', 'pino', '@types/node']);
});

const read = (file) => readFileSync(join(project.folder, file), 'utf8');
const node = (file, source) => {
  project.write({ [file]: source });
  return project.attempt(process.execPath, file);
};
const succeeded = (stdout) => ({ status: 0, stderr: '', stdout });

describe('in Chromium', () => {
  const WORK = `import { compile } from 'maxmunch/lexer';
export async function work() {
  const lexer = compile({ rules: [{ type: 'WORD', pattern: /\\p{L}+/iu }, { type: 'SPACE', literal: ' ', skip: true }] });
  const streamed = new Response('é b').body.pipeThrough(lexer.stream()).getReader();
  return JSON.stringify([
    lexer.tokenize('😀 größe', { unit: 'utf16' }).map(({ type, offset, length }) => [type, offset, length]),
    [...lexer.cursor().reset('語 b')].map(({ value, col }) => value + col),
    (await streamed.read()).value.text,
    compile('python').tokenize('if a:\\n b').map(({ type }) => type).at(-4),
    compile('rules: [{ type: N, pattern: "(?<n>[0-9]+)x*", except: "0" }]').tokenize('12x')[0].groups.n,
    await Promise.resolve('%%').then((file) => compile(file, { from: 'flex' })).catch(({ code }) => code),
    compile({ match: '%{IP:client}' }).tokenize('from 10.0.0.1').find(({ groups }) => groups).groups.client,
  ]);
}`;
  const EXPECTED = '[[["@error",0,2],["WORD",3,5]],["語1","b3"],"é","INDENT","12","not-in-browsers","10.0.0.1"]';
  const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };
  const pageOf = (script) =>
    `<!doctype html><link rel="icon" href="data:,"><pre></pre><script type="module" src="${script}"></script>`;
  let browser = null;

  beforeAll(async () => {
    browser = await startBrowser();
    project.write({
      'work.js': WORK,
      'worker.js': `import { work } from './work.js'; work().then((result) => postMessage(result));`,
      'page.js': `import { work } from './work.js';
new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }).onmessage = async ({ data }) => {
  document.querySelector('pre').textContent = (await work()) + data;
};`,
      'index.html': pageOf('/page.js'),
    });
  });

  async function shownBy(folder) {
    const server = createServer(({ url }, response) => {
      const file = join(project.folder, folder, url === '/' ? 'index.html' : url);
      if (!existsSync(file)) return response.writeHead(404).end();
      const policy = "default-src 'self' data:; script-src 'self' 'wasm-unsafe-eval'";
      response.writeHead(200, { 'content-type': TYPES[extname(file)], 'content-security-policy': policy });
      response.end(readFileSync(file));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    afterFile(() => server.close().closeAllConnections());
    const page = await openPage(browser, `http://127.0.0.1:${server.address().port}/`);
    return page.locator('pre:not(:empty)').textContent();
  }

  test('a bundle by esbuild tokenizes in the page and in a worker, and is small even unminified', async () => {
    const flags = ['page.js', 'worker.js', '--bundle', '--format=esm', '--outdir=by-esbuild', '--log-level=warning'];
    expect(project.attempt(tool('esbuild'), ...flags)).toMatchObject(succeeded(''));
    project.write({ 'by-esbuild/index.html': pageOf('/page.js') });
    expect(await shownBy('by-esbuild')).toBe(EXPECTED + EXPECTED);
    expect(gzipSync(read('by-esbuild/page.js')).length).toBeLessThan(200_000);
  });

  test('so does one by Vite', async () => {
    const { status, stdout, stderr } = project.attempt(tool('vite'), 'build');
    expect([status, stdout + stderr]).toEqual([0, expect.not.stringContaining('externalized')]);
    expect(await shownBy('dist')).toBe(EXPECTED + EXPECTED);
  });
});

test.each(['esm', 'cjs'])(
  'a Node bundle in %s runs far from the package, and holds nothing of the service',
  (format) => {
    project.write({
      'service.js': `import { compile, GrammarError, records } from 'maxmunch';
import * as alone from 'maxmunch/lexer';
console.log(compile('c').tokenize('int')[0].type, alone.compile('rules: [{ type: A, literal: a }]').types[0]);
console.log(compile('{"rules": [{"type": "B", "literal": "b"}]}').types[0], alone.GrammarError === GrammarError);
const stream = records('log', { mask: 'personal', maskKeys: 'pin', multiline: 'auto', encoding: 'shift_jis', include: [] });
stream.pipe(process.stdout);
stream.end(Buffer.from('\\x82\\xa0 ada@example.com pin=1', 'latin1'));`,
    });
    const file = format === 'esm' ? 'bundle.mjs' : 'bundle.cjs';
    const flags = ['--bundle', '--platform=node', `--format=${format}`, `--outfile=${file}`, '--log-level=warning'];
    expect(project.attempt(tool('esbuild'), 'service.js', ...flags)).toMatchObject(succeeded(''));
    expect(
      read(file).match(/fastify|piscina|commander|undici|node:(http|net|worker_threads|fs)\b/)?.[0],
    ).toBeUndefined();
    const elsewhere = projectAt(tempFolder());
    copyFileSync(join(project.folder, file), join(elsewhere.folder, file));
    expect(elsewhere.attempt(process.execPath, file)).toMatchObject(
      succeeded('KEYWORD A\nB true\n{"message":"あ <EMAIL> pin=<MASKED>","lex":{}}\n'),
    );
  },
);

test('nearley parses non-ASCII text in two feeds, with the grammar of docs/moo.md', () => {
  project.write({ 'settings.ne': /```nearley\n([^`]*)```/.exec(readFileSync(repoFile('docs/moo.md'), 'utf8'))[1] });
  project.run('node_modules/.bin/nearleyc', 'settings.ne', '--out', 'settings.cjs');
  const { stdout, ...rest } = node(
    'parse.cjs',
    `const { Grammar, Parser } = require('nearley');
const parser = new Parser(Grammar.fromCompiled(require('./settings.cjs')));
parser.feed('größe = 12;\\n𝒳語 ').feed('= 7;');
console.log(JSON.stringify(parser.results));
try { parser.feed(' é é'); } catch (error) { console.log(error.message); }`,
  );
  expect(rest).toMatchObject({ status: 0, stderr: '' });
  expect(stdout).toContain(
    '[{"größe":12,"𝒳語":7}]\nSyntax error at line 2 col 12:\n\n2   é é\n      ^\nUnexpected name token: "é"',
  );
});

describe('pino', () => {
  const MASK = { mask: 'secrets,personal', include: [] };
  const own = (options) => ({ target: 'maxmunch/pino', options });
  const COUNT = 30_000;
  const logWith = (transport, ending = '', wait = 0) =>
    node(
      'logger.js',
      `import pino from 'pino';
const logger = pino({ transport: ${JSON.stringify(transport)}, base: null, timestamp: false });
if (${wait}) await new Promise((resolve) => setTimeout(resolve, ${wait}));
for (let n = 0; n < ${COUNT}; n++) logger.info({ n, user: { password: 'hunter2' } }, 'é😀 to ada@example.com');
logger.info({ password: 'hunter2' });
${ending}`,
    );
  const line = (n) => `{"level":30,"n":${n},"user":{"password":"<PASSWORD>"},"msg":"é😀 to <EMAIL>","lex":{}}`;
  const expectAllMasked = (output) => {
    const lines = output.split('\n');
    expect(lines.slice(0, COUNT).find((found, n) => found !== line(n))).toBeUndefined();
    expect(lines.slice(COUNT)).toEqual(['{"level":30,"password":"<PASSWORD>","lex":{}}', '']);
  };

  test.each([
    ['by itself', '', 0, 0],
    ['by process.exit', 'process.exit(3)', 0, 3],
    ['by process.exit, once the thread has started', 'process.exit(3)', 2000, 3],
    ['by an uncaught error', 'throw new Error("stop")', 0, 1],
  ])('every line is written and masked when the process ends %s', (_name, ending, wait, status) => {
    const result = logWith(own(MASK), ending, wait);
    expectAllMasked(result.stdout);
    expect(result.status).toBe(status);
  });

  test('to a file, among targets, and as a stage of a pipeline', () => {
    const toFile = (destination) => own({ ...MASK, multiline: 'auto', destination, mkdir: true });
    expect(logWith(toFile('logs/one.log'), 'process.exit(0)')).toMatchObject(succeeded(''));
    expectAllMasked(read('logs/one.log'));
    expect(logWith({ targets: [toFile('two.log'), toFile('three.log')] }, 'process.exit(0)')).toMatchObject(
      succeeded(''),
    );
    for (const file of ['two.log', 'three.log']) expectAllMasked(read(file));
    const pipeline = [own(MASK), { target: 'pino/file', options: { destination: 'four.log' } }];
    expect(logWith({ pipeline }, 'process.exit(0)')).toMatchObject(succeeded(''));
    expectAllMasked(read('four.log'));
  });

  test.each([
    [{ masks: 'secrets' }, 'There is no option "masks"'],
    [{ mask: 'secret' }, '"mask" names "secret"'],
    [{ ...MASK, maskAs: 'hash' }, 'MAXMUNCH_MASK_KEY'],
    [{ ...MASK, grammar: 'lgo' }, 'There is no built-in "lgo"'],
    [{ ...MASK, destination: 'no/such/folder.log' }, 'ENOENT'],
  ])('%j ends the process, and no line gets out', (options, message) => {
    const { status, stdout, stderr } = logWith(own(options));
    expect({ status, stdout, stderr }).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
    expect(stderr).not.toContain('hunter2');
  });
});

const TYPED = `import { type CompileOptions, compile, type Grammar, type RecordOptions, records, type Token } from 'maxmunch';
import { type Cursor, type CursorOptions, compile as compileAlone, type TokenizeOptions } from 'maxmunch/lexer';
import transport, { type TransportOptions } from 'maxmunch/pino';

const compiling: CompileOptions = { limits: { rules: 10 } };
const lexer = compileAlone({
  rules: [{ type: 'INT', pattern: /\\d+/, push: 'after' }, { type: 'END', literal: '\\n' }],
  modes: { after: [{ type: 'UNIT', literal: 'px', pop: true }, { include: 'main' }] },
  indentation: { indent: 'IN', dedent: 'OUT', newline: 'END' },
}, compiling);
const options: TokenizeOptions & CursorOptions = { skipped: true };
const [token] = lexer.tokenize('1px', options);
const known: (typeof token.type)[] = ['INT', 'END', 'UNIT', 'IN', 'OUT', '@error'];
const wide: [Token, Cursor] = [token, lexer.cursor(options)];
const declared = { rules: [{ type: 'A', literal: 'a' }] } as const;
const annotated: Grammar = { rules: [{ type: 'A', pattern: /a/ }] };
const masking: RecordOptions & TransportOptions = { mask: ['secrets'] };

export function neverCalled(): unknown[] {
  return [
    compile(annotated).types[0] === 'ANY',
    compile('json').types[0] === 'ANY',
    compile({ extends: 'json', rules: [{ type: 'A', literal: 'a' }] }).types[0] === 'NUMBER',
    process.stdin.pipe(records('log', masking)).pipe(transport(masking)),
    lexer.tokens(process.stdin),
    new Blob([]).stream().pipeThrough(lexer.stream()),
    // @ts-expect-error
    token.type === 'ITN',
    // @ts-expect-error
    lexer.cursor().next()?.type === 'ITN',
    // @ts-expect-error
    compile(declared).tokenize('a')[0].type === 'B',
    // @ts-expect-error
    compile({ rules: [{ type: 'A', patern: /a/ }] }),
    // @ts-expect-error
    lexer.tokenize('', { unit: 'chars' }),
    // @ts-expect-error
    records('log', { masks: 'secrets' }),
    // @ts-expect-error
    records('log').noSuchMethod(),
  ];
}
console.log(known.includes(wide[0].type as 'INT'), compile('c').types.length > 1, typeof transport);
`;

test.each([
  ['nodenext', 'esm.mts', 'esm.mjs'],
  ['node16', 'node16.cts', 'node16.cjs'],
  ['commonjs', 'commonjs.cts', 'commonjs.cjs'],
])('with module %s, the types hold and the program runs', (module, source, output) => {
  project.write({ [source]: TYPED });
  const flags = ['--strict', '--module', module, '--target', 'es2022', '--lib', 'es2022', '--types', 'node'];
  expect(project.attempt(tool('tsc'), ...flags, source)).toMatchObject(succeeded(''));
  expect(project.attempt(process.execPath, output)).toMatchObject(succeeded('true true function\n'));
});

describe.each(['library.md', 'moo.md', 'editors.md'])('docs/%s', (name) => {
  const page = readFileSync(repoFile(`docs/${name}`), 'utf8');
  const examples = [...page.matchAll(/```js\n((?:(?!```).)*)```\s+```output\n([^`]*)```/gs)];

  test('each example prints what the page shows', () => {
    expect(examples).toHaveLength(page.split('```output').length - 1);
    expect(examples.length).toBeGreaterThan(name === 'editors.md' ? 0 : 1);
    for (const [, source, output] of examples) expect(node('example.js', source)).toMatchObject(succeeded(output));
  });
});
