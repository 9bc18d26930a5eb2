import { beforeAll, expect, test } from 'vitest';
import { startHaproxy, startNginx, startPostgresql, startRedis } from '../support/real-servers.js';
import { clientOf, runCommand } from '../support/server.js';

const WRAPPING_TIME = '2001-02-03T04:05:06.123456789Z';

/** All go to HAProxy. The 500 differs from the 200s in nothing but its outcome. */
const REQUESTS = [
  { path: '/cart', status: 200, severity: 'info' },
  { path: '/cart', status: 500, severity: 'error', headers: { 'x-fail': 'yes' } },
  { path: '/missing', status: 404, severity: 'warn' },
  { path: '/api/orders', status: 502, severity: 'error' },
  { path: '/stock/7', status: 503, severity: 'error', stopsAtHaproxy: true },
  { path: '/cart', status: 200, severity: 'info' },
].flatMap((request) => [request, request, request]);

/** The header of each program's lines other than requests, and what its levels mean. */
const LAYOUTS = {
  'nginx-error': {
    header: /^\S+ \S+ \[(?<level>\w+)\] \d+#\d+: (\*\d+ )?(?<message>.*?)(, client: .*)?$/,
    severities: { notice: 'info', warn: 'warn', error: 'error', crit: 'fatal', alert: 'fatal' },
  },
  haproxy: {
    header: /^\[(?<level>\w+)\] +\(\d+\) : (?<message>.*)$/,
    severities: { NOTICE: 'info', WARNING: 'warn', ALERT: 'fatal' },
    hasNoTime: true,
  },
  postgresql: {
    header: /^\S+ \S+ UTC \[\d+\] (STATEMENT|DETAIL|HINT|(?<level>\w+)): {2}(?<message>.*)$/,
    severities: { LOG: 'info', WARNING: 'warn', ERROR: 'error', FATAL: 'fatal' },
  },
  redis: {
    header: /^\d+:([CM] \d+ \w+ \d+ \S+ (?<level>\S)|signal-handler \(\d+\)) (?<message>.*)$/,
    severities: { '*': 'info', '#': 'warn' },
  },
};

// Each of these three gives a line with what its `data` should hold.

function headed(format, line) {
  const { header, severities, hasNoTime } = LAYOUTS[format];
  expect(line).toMatch(header);
  const { level, message } = header.exec(line).groups;
  if (level) expect(Object.keys(severities), line).toContain(level);
  return { line, hasTime: !hasNoTime, expected: { format, level, severity: severities[level], message } };
}

function bare(line) {
  return { line, hasTime: false, expected: { format: 'general', message: line } };
}

function requested(format, line) {
  const { status, severity } = REQUESTS[/\?serial=(\d+) /.exec(line)[1]];
  return { line, hasTime: true, expected: { format, severity, status } };
}

/** Puts the servers to work, stops them, and returns the lines of each log. */
async function collectLogs() {
  const nginx = await startNginx();
  const haproxy = await startHaproxy(nginx.port);
  const postgresql = await startPostgresql();
  const redis = await startRedis();

  const client = clientOf(`http://127.0.0.1:${haproxy.port}`);
  for (const [serial, { path, headers, status }] of REQUESTS.entries())
    expect((await client.get(`${path}?serial=${serial}`, headers)).status).toBe(status);
  await haproxy.awaitRequests(REQUESTS.length);
  // A COMMIT outside a transaction is a warning.
  await postgresql.execute("SELECT id\nFROM carts\nWHERE added > '1999-12-31 23:59:59'", 'COMMIT');
  await redis.execute('EVAL', 'redis.log(redis.LOG_WARNING, "cold since 1999-12-31 23:59:59")', '0');

  const proxied = await haproxy.stop();
  const served = await nginx.stop();
  return [
    served.access.map((line) => requested('access-log', line)),
    served.errors.map((line) => headed('nginx-error', line)),
    // Among its requests, HAProxy repeats its notes without their header.
    proxied.stdout.map((line) => (line.includes('"GET ') ? requested('haproxy', line) : bare(line))),
    proxied.stderr.map((line) => headed('haproxy', line)),
    (await postgresql.stop()).stderr.map((line) => (line.startsWith('\t') ? bare(line) : headed('postgresql', line))),
    (await redis.stop()).stdout.map((line) => headed('redis', line)),
  ];
}

const interleave = (logs) =>
  logs
    .flatMap((log) => log.map((entry, index) => ({ entry, index })))
    .sort((a, b) => a.index - b.index)
    .map(({ entry }) => entry);

let entries = [];
let [began, ended] = [0, 0];

beforeAll(async () => {
  // Some headers have whole seconds only.
  began = Math.floor(Date.now() / 1000) * 1000;
  entries = interleave(await collectLogs());
  ended = Date.now();
});

function maxmunch(...args) {
  const input = entries.map(({ line }) => `${WRAPPING_TIME} stdout F ${line}\n`).join('');
  const { status, stdout, stderr } = runCommand([...args, '--unwrap', 'cri'], { input });
  expect(status, stderr).toBe(0);
  return stdout;
}

function readRecords(...args) {
  const records = maxmunch('records', 'auto', ...args)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(records.map(({ message }) => message)).toEqual(entries.map(({ line }) => line));
  return records;
}

test('each record of nginx, HAProxy, PostgreSQL and Redis has its format, time, severity and message', () => {
  const found = readRecords().map(({ lex }) => lex.data);
  for (const [index, { line, hasTime, expected }] of entries.entries()) {
    const { format, level, severity, message, status, timestamp } = found[index];
    expect.soft({ format, level, severity, message, status }, line).toEqual(expected);
    if (hasTime) {
      expect.soft(Date.parse(timestamp), line).toBeGreaterThanOrEqual(began);
      expect.soft(Date.parse(timestamp), line).toBeLessThanOrEqual(ended);
    } else expect.soft(timestamp, line).toBe(WRAPPING_TIME);
  }

  const severitiesOf = (name) => found.filter(({ format }) => format === name).map(({ severity }) => severity);
  for (const format of ['access-log', 'haproxy', 'postgresql'])
    expect(severitiesOf(format), format).toEqual(expect.arrayContaining(['info', 'warn', 'error']));
  expect(severitiesOf('nginx-error')).toEqual(expect.arrayContaining(['info', 'error', 'fatal']));
  expect(severitiesOf('redis')).toEqual(expect.arrayContaining(['info', 'warn']));
  expect(found.map(({ message }) => message)).toEqual(
    expect.arrayContaining(['SELECT id', '\tFROM carts', 'cold since 1999-12-31 23:59:59']),
  );
});

test('stats counts each request once for each server that saw it', () => {
  const expected = {};
  for (const { status, stopsAtHaproxy } of REQUESTS)
    expected[status] = (expected[status] ?? 0) + (stopsAtHaproxy ? 1 : 2);
  const others = entries.filter((entry) => !entry.expected.status).length;

  const { groups } = JSON.parse(maxmunch('stats', '--by', 'status'));
  expect(Object.fromEntries(groups.map(({ by, count }) => [by.status, count]))).toEqual({ ...expected, null: others });
});

test("events keeps HAProxy's 5xx apart from its 200s", () => {
  const records = readRecords('--include', 'event');
  const { events } = JSON.parse(maxmunch('events', 'auto'));
  const eventsOf = (wanted) =>
    entries.flatMap(({ expected: { format, status } }, index) =>
      format === 'haproxy' && status === wanted
        ? events.filter(({ eventIds }) => eventIds.includes(records[index].lex.eventId))
        : [],
    );

  const [served] = eventsOf(200);
  const successes = REQUESTS.filter(({ status }) => status === 200);
  expect(eventsOf(200)).toEqual(successes.map(() => served));
  expect(served.count).toBe(successes.length);
  for (const failure of [500, 502, 503]) {
    expect(eventsOf(failure)).toHaveLength(REQUESTS.filter(({ status }) => status === failure).length);
    expect(eventsOf(failure)).not.toContain(served);
  }
});
