import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Schema from 'typebox/schema';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { readPipelines } from '../../src/service/pipelines/config.js';
import { publishedSchema } from '../../src/service/pipelines/schema.js';
import { freePort } from '../support/free-port.js';
import { repoFile } from '../support/lexers.js';
import { linesOf, pipelinesFile } from '../support/mock-store.js';
import { storedNames } from '../support/name-contract.js';
import { httpTo, recordsAt, startReloading } from '../support/reloading.js';
import { runCommand, tempFolder } from '../support/server.js';
import { startSink } from '../support/sink.js';

describe('check --pipelines', () => {
  test('passes a sound file without reaching a sink, NATS or a port', async () => {
    const port = await freePort();
    const sinks = {
      a: { type: 'elasticsearch', url: `http://127.0.0.1:${port}`, index: 'logs' },
      b: 'nats',
      c: { type: 'file', path: 'out' },
    };
    const file = pipelinesFile({
      app: { grammar: 'auto', sinks, listen: [{ type: 'syslog', protocol: 'tcp', port }] },
    });
    expect(runCommand(['check', '--pipelines', file, '--nats', `127.0.0.1:${port}`], { cwd: dirname(file) })).toEqual({
      status: 0,
      stdout: `${file}: ok\n  app: auto to a, b, c\n`,
      stderr: '',
    });
    expect(['out', 'data'].filter((name) => existsSync(join(dirname(file), name)))).toEqual([]);
  });

  test('names every mistake at once', { tags: 'long' }, () => {
    const file = pipelinesFile({
      shape: { grammar: 'log', msak: 'secrets', sink: { type: 'http', timeout: '5s' } },
      types: { grammar: 'log', mask: 'IPV5', sink: { type: 'file', path: 'none/out' } },
      when: { grammar: 'Shop.eu', sink: { type: 'stdout', when: 'a = 1' } },
      name: { grammar: 'Shop.eu@7', sink: 'stdout' },
      nats: { grammar: 'log', sink: 'nats', listen: [{ type: 'syslog', protocol: 'tcp', port: 8080 }] },
    });
    const grammars = tempFolder({ 'bad.yaml': 'rules: [{type: A, pattern: "("}]' });
    const { status, stderr } = runCommand([
      'check',
      '--pipelines',
      file,
      '--grammars',
      grammars,
      '--data-dir',
      storedNames(),
    ]);
    expect(status).toBe(1);
    for (const words of [
      'bad.yaml',
      'Did you mean "mask"',
      'url is missing',
      'number of seconds',
      '"IPV5"',
      'does not exist',
      'column 3',
      'no version 7',
      'needs --nats',
      'port of the HTTP server',
    ])
      expect(stderr).toContain(words);
  });

  test('fails on a warning only with --strict', { tags: 'long' }, () => {
    const grammars = tempFolder({ 'mine.yaml': 'rules: [{type: A, pattern: "[a-z]+"}, {type: B, pattern: "b+"}]' });
    const args = [
      'check',
      '--pipelines',
      pipelinesFile({ app: { grammar: 'mine', sink: 'stdout' } }),
      '--grammars',
      grammars,
    ];
    expect(runCommand(args)).toMatchObject({ status: 0, stdout: expect.stringContaining('pipeline "app": warning') });
    expect(runCommand([...args, '--strict']).status).toBe(1);
  });
});

describe('a dry run', () => {
  const app = (all, loud) => ({
    grammar: 'auto',
    where: 'not message ~ "health"',
    mask: ['secrets'],
    sinks: { all, loud: { ...loud, when: 'severity >= "error"' } },
  });
  const unset = { type: 'http', url: ['$', '{NOT_SET}'].join('') };
  const file = pipelinesFile({ app: app({ type: 'file', path: 'none/out' }, unset) });
  const args = ['records', '--pipelines', file, '--pipeline', 'app'];

  test('prints what a server would deliver, and what it would drop, masked', { tags: 'long' }, async () => {
    const lines = ['INFO health password=hunter2', `INFO ${'long '.repeat(60_000)}`, 'ERROR down'].map(
      (text) => `2025-04-01 08:00:00 ${text}\n`,
    );
    const input = lines.join('') + lines[2].repeat(5000);
    const { status, stdout } = runCommand([...args, join(tempFolder({ 'app.log': input }), 'app.log')]);
    const printed = linesOf(stdout).map((line) => JSON.parse(line));
    expect([status, printed.slice(0, 3).map(({ sinks }) => sinks)]).toEqual([0, [[], ['all'], ['all', 'loud']]]);
    expect(printed[0].record.lex.data.message).toBe('health password=<PASSWORD>');

    const sinks = { all: await startSink(), loud: await startSink() };
    await (await startReloading({ app: app(httpTo(sinks.all), httpTo(sinks.loud)) })).post('/v1/pipelines/app', input);
    for (const [name, sink] of Object.entries(sinks))
      expect(printed.filter((line) => line.sinks.includes(name)).map(({ record }) => record)).toEqual(recordsAt(sink));
  });

  test.each([
    [['records', '--pipelines', file], 'needs both'],
    [['records', '--pipeline', 'app'], 'needs both'],
    [args.with(-1, 'ap'), 'Did you mean "app"?'],
    [[...args, '--mask', 'personal'], 'set --mask there'],
    [['check'], 'Name a grammar'],
  ])('%j is a wrong use', (given, words) => {
    expect(runCommand(given)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });

  test("is not begun by a container's variable, and neither is a check", () => {
    const env = { MAXMUNCH_PIPELINES: file };
    expect(runCommand(['records', 'log', '--include', ''], { input: 'a', env }).stdout).toBe(
      '{"message":"a","lex":{}}\n',
    );
    expect(runCommand(['check', 'csv'], { env }).status).toBe(0);
  });
});

test.each([
  [['logfmt'], 'a=1', 0],
  [['syslog'], 'no syslog', 1],
  [['log', '--input', 'ndjson'], '{', 1],
])('records --strict %j on %j exits with %d, and still writes the record', (args, input, status) => {
  const run = runCommand(['records', '--strict', ...args], { input });
  expect([run.status, linesOf(run.stdout).length]).toEqual([status, 1]);
});

describe('the published schema', () => {
  const text = readFileSync(repoFile('openapi/pipelines.schema.json'), 'utf8');

  test('is up to date (npm run openapi), and served', async () => {
    expect([publishedSchema(), (await (await startReloading({})).get('/pipelines.schema.json')).text]).toEqual([
      text,
      text,
    ]);
  });

  test.each([
    [
      '{grammar: [a, auto], mask: secrets, include: [], header: false, sink: stdout, refused: {type: file, path: a}}',
      true,
    ],
    [
      '{grammar: log, sinks: {a: nats, b: {type: http, url: "http://a", headers: {A: 1}, when: a, optional: true}}}',
      true,
    ],
    ['{grammar: log, sink: stdout, listen: [{type: syslog, protocol: tls, port: 1, cert: a, key: b}]}', true],
    ['{grammar: log}', false],
    ['{grammar: log, sink: file}', false],
    ['{grammar: log, sink: kafka}', false],
    ['{grammar: log, sink: stdout, sinks: {a: stdout}}', false],
    ['{grammar: log, sinks: {"a b": stdout}}', false],
    ['{grammar: log, sink: stdout, mask: []}', false],
    ['{grammar: log, sink: stdout, unwrap: podman}', false],
    ['{grammar: log, sink: {type: otlp, url: "http://a", format: json}}', false],
    ['{grammar: log, sink: {type: http, url: "http://a", timeout: 0}}', false],
    ['{grammar: log, sink: {type: http, url: "http://a", headers: {"a b": c}}}', false],
    ['{grammar: 7, sink: stdout}', false],
  ])('agrees with the service on %s', (pipeline, isSound) => {
    const file = `pipelines: {app: ${pipeline}}`;
    expect([
      Schema.Check(JSON.parse(text), parse(file)),
      readPipelines(file, 'file', {}).mistakes.length === 0,
    ]).toEqual([isSound, isSound]);
  });
});
