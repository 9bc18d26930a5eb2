import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../support/lexers.js';
import { runCommand, startServer } from '../support/server.js';

const server = await startServer({ limits: { groups: 100 } });
const ask = async (route, lines) => (await server.post(`/v1/grammars/auto/${route}`, lines.join('\n'))).json;
const access = ({ status = 200, bytes = 5, minute = '00', path = '/', client = '192.0.2.1' }) =>
  `${client} - - [01/Apr/2025:08:${minute}:30 +0000] "GET ${path} HTTP/1.1" ${status} ${bytes} "-" "curl"`;

test('counts are exact, and percentiles within 1% of those of the sorted numbers', async () => {
  const request = fc.record({ status: fc.constantFrom(200, 404, 503), bytes: fc.nat() });
  const property = fc.asyncProperty(fc.array(request, { minLength: 1, maxLength: 400, size: 'max' }), async (all) => {
    const { groups } = await ask('stats?by=status&of=bytes', all.map(access));
    const counts = groups.map(({ count }) => count);
    expect([counts.reduce((a, b) => a + b), counts]).toEqual([all.length, counts.toSorted((a, b) => b - a)]);
    for (const group of groups) {
      const sorted = all
        .flatMap(({ status, bytes }) => (status === group.by.status ? bytes : []))
        .sort((a, b) => a - b);
      expect(group).toMatchObject({ count: sorted.length, min: sorted[0], max: sorted.at(-1) });
      expect(group.mean).toBeCloseTo(sorted.reduce((a, b) => a + b) / sorted.length, 1);
      for (const percent of [50, 95, 99]) {
        const exact = sorted[Math.ceil((percent * sorted.length) / 100) - 1];
        expect(Math.abs(group[`p${percent}`] - exact)).toBeLessThanOrEqual(exact / 100);
      }
    }
  });
  await fc.assert(property, seeded(40));
});

test('with where, it finds the routes that fail', async () => {
  const lines = [{ path: '/carts/7', status: 502 }, { path: '/carts/8?a=1', status: 500 }, {}].map(access);
  const { groups } = await ask(`stats?by=route&where=${encodeURIComponent('status >= 500')}`, lines);
  expect(groups).toEqual([{ by: { route: '/carts/<*>' }, count: 2 }]);
});

test('every sorts by time, and top is of each interval', async () => {
  const lines = [{ minute: '07' }, { minute: '07' }, { minute: '07', status: 404 }, { status: 503 }].map(access);
  expect((await ask('stats?by=status&every=5m&top=1', lines)).groups).toEqual([
    { by: { timestamp: '2025-04-01T08:00:00Z', status: 503 }, count: 1 },
    { by: { timestamp: '2025-04-01T08:05:00Z', status: 200 }, count: 2 },
  ]);
});

test('with mask, by shows masked values', async () => {
  const { groups } = await ask('stats?by=client&mask=personal', [{}, { client: '192.0.2.2' }].map(access));
  expect(groups).toEqual([{ by: { client: '<IPV4>' }, count: 2 }]);
});

test('too many groups are cut with a notice, and the large one stays', async () => {
  const lines = Array.from({ length: 3000 }, (_, n) => access({ path: n % 2 ? '/often' : `/once${n}` }));
  const { groups, summary } = await ask('stats?by=path', lines);
  expect(groups.length).toBeLessThanOrEqual(100);
  expect([groups[0].by, summary.truncated]).toEqual([{ path: '/often' }, true]);
  expect(JSON.stringify(summary)).toContain('Small groups were dropped');
});

test('the command needs no grammar, and names a field that no record has', () => {
  const { status, stdout, stderr } = runCommand(['stats', '--by', 'stauts'], { input: access({}) });
  expect([status, JSON.parse(stdout).groups]).toEqual([0, [{ by: { stauts: null }, count: 1 }]]);
  expect(stderr).toContain('No record has "stauts".');
});

test('a length that is none is refused', async () => {
  expect(await ask('stats?every=often', [access({})])).toMatchObject({ status: 400, code: 'invalid-request' });
});

test('newSince counts what came before, and puts new events first', async () => {
  const lines = ['07:00 INFO cart 1 saved', '09:00 INFO cart 2 saved', '09:01 ERROR disk is full'];
  const dated = lines.map((line) => `2025-04-01 ${line.replace(' ', ':00 ')}`);
  expect((await ask('events?newSince=2025-04-01T08:00:00Z', dated)).events).toMatchObject([
    { event: 'disk is full', count: 1, before: 0 },
    { event: 'cart <*> saved', count: 2, before: 1 },
  ]);
});
