// Many clients of mixed sizes against one server on loopback, for a bounded time. Every answer is checked.
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { Command, Option } from 'commander';
import { Agent, request } from 'undici';
import { wholeNumber } from '../src/cli/options.js';
import { runAsync } from './clients.js';
import { costlyGrammars } from './costly.js';
import { logText, repeatedTo, seededRandom } from './inputs.js';
import { printTable } from './measure.js';
import { benchFile, startService } from './servers.js';

interface Probe {
  kind: string;
  path: string;
  body: Buffer | string;
  isRight(status: number, digest: string, opening: string): boolean;
}

const { seconds, clients, logs } = new Command('npm run load --')
  .addOption(new Option('--seconds <n>').default(300).argParser(wholeNumber(5, 3600)))
  .addOption(new Option('--clients <n>').default(64).argParser(wholeNumber(1, 1000)))
  .addOption(new Option('--logs <folder>').env('MAXMUNCH_LOGS'))
  .parse()
  .opts<{ seconds: number; clients: number; logs?: string }>();

const random = seededRandom(7);
const pick = <T>(list: T[]): T => list[random(list.length)];

/** The right answer is what the command gives, in a process of its own. */
async function scanProbe(kind: string, path: string, command: string[], body: Buffer): Promise<Probe> {
  const running = runAsync(process.execPath, [benchFile('../dist/cli/main.js'), ...command], {
    encoding: 'buffer',
    maxBuffer: 2 ** 30,
  });
  running.child.stdin?.end(body);
  const expected = createHash('sha1')
    .update((await running).stdout)
    .digest('hex');
  return {
    kind,
    path: `/v1/grammars/log/${path}`,
    body,
    isRight: (status, digest) => status === 200 && digest === expected,
  };
}

async function scanProbes(kind: string, text: Buffer): Promise<Probe[]> {
  return [
    await scanProbe(kind, 'tokenize', ['tokenize', 'log', '--format', 'json'], text),
    await scanProbe(
      kind,
      'tokenize?format=counts&onError=fail',
      ['tokenize', 'log', '--format', 'counts'],
      gzipSync(text),
    ),
    await scanProbe(kind, 'records', ['records', 'log'], text),
    await scanProbe(kind, 'records?mask=secrets,personal', ['records', 'log', '--mask', 'secrets,personal'], text),
  ];
}

const costly = costlyGrammars().map(
  ({ text }): Probe => ({
    kind: 'Costly grammars',
    path: '/v1/grammars',
    body: text,
    isRight: (status) => status === 422,
  }),
);

let novelties = 0;
/** A grammar that no cache has, on a text that makes it back up at every byte. */
function novelProbe(): Probe {
  const type = `T${novelties++}`;
  const body = JSON.stringify({ grammar: { rules: [{ type, pattern: 'a{200}b|a' }] }, text: 'a'.repeat(20_000) });
  return {
    kind: 'New grammars, costly scans',
    path: '/v1/tokenize?format=counts',
    body,
    isRight: (_status, _digest, opening) => opening.includes(`{"${type}":20000}`),
  };
}

const log = repeatedTo(logText(logs), 4_000_000);
const prefix = (bytes: number): Buffer => log.subarray(0, log.indexOf('\n', bytes) + 1);
const [small, medium, large] = [
  await scanProbes('One line', prefix(1)),
  await scanProbes('100 KB', prefix(100_000)),
  await scanProbes('3 MB', prefix(3_000_000)),
];
/** Of each eight clients, three send lines, two medium bodies, and one each large bodies, new grammars and costly ones. */
const roles = [small, medium, small, large, costly, small, medium, undefined];

const folder = mkdtempSync(join(tmpdir(), 'maxmunch-load-'));
// New grammars never stop coming, so the cache is made small enough to fill early.
const service = await startService(folder, '--max-cache-bytes', '16MiB');
const dispatcher = new Agent();
const tallies = new Map<string, { right: number; refused: number; wrong: number }>();
const deadline = performance.now() + 1000 * seconds;

async function send({ kind, path, body, isRight }: Probe): Promise<void> {
  const tally = tallies.get(kind) ?? { right: 0, refused: 0, wrong: 0 };
  tallies.set(kind, tally);
  try {
    const {
      statusCode,
      headers,
      body: answer,
    } = await request(service.url + path, { dispatcher, method: 'POST', body });
    const hash = createHash('sha1');
    let opening: string | undefined;
    for await (const chunk of answer) {
      opening ??= chunk.toString('utf8', 0, 300);
      hash.update(chunk);
    }
    if (statusCode === 503 && headers['retry-after']) {
      tally.refused++;
      await sleep(1000 * Number(headers['retry-after']));
    } else if (isRight(statusCode, hash.digest('hex'), opening ?? '')) tally.right++;
    else throw new Error(`${statusCode} ${opening}`);
  } catch (error) {
    if (tally.wrong++ < 5) console.error(path, error);
    await sleep(100);
  }
}

try {
  const memory: number[] = [];
  const sampler = setInterval(() => memory.push(service.memoryMiB('VmRSS')), 1000);
  // In a process of its own, so that it does not wait behind the clients.
  const health = runAsync(process.execPath, [
    '--import',
    'tsx',
    benchFile('health-probe.ts'),
    `${service.url}/healthz`,
    String(seconds),
  ]);
  const client = async (_: unknown, index: number): Promise<void> => {
    const probes = roles[index % roles.length];
    while (performance.now() < deadline) await send(probes ? pick(probes) : novelProbe());
  };
  await Promise.all(Array.from({ length: clients }, client));
  clearInterval(sampler);

  const rows = [...tallies].map(([Requests, { right, refused, wrong }]) => ({
    Requests,
    Right: String(right),
    '503 ': String(refused),
    'Wrong, or another 5xx': String(wrong),
  }));
  printTable(`${clients} clients for ${seconds} s`, rows);
  const fifths = [0, 1, 2, 3, 4].map((fifth) =>
    memory.slice((fifth * memory.length) / 5, ((fifth + 1) * memory.length) / 5).sort((a, b) => a - b),
  );
  console.log(
    `\nResident memory, the median of each fifth of the run: ${fifths.map((samples) => samples[samples.length >> 1].toFixed(0)).join(', ')} MiB; peak ${service.memoryMiB('VmHWM').toFixed(0)} MiB.`,
  );
  console.log((await health).stdout.trimEnd());
  if ([...tallies.values()].some(({ wrong }) => wrong > 0)) process.exitCode = 1;
} finally {
  await Promise.all([service.stop(), dispatcher.close()]);
  rmSync(folder, { recursive: true });
}
