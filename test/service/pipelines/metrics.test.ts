import { expect, test } from 'vitest';
import { httpTo, metric, startReloading } from '../../support/reloading.js';
import { tempFolder } from '../../support/server.js';
import { startSink } from '../../support/sink.js';

test('records are counted by pipeline, format and sink, with the lag of their times', async () => {
  const [all, loud] = [await startSink(), await startSink()];
  all.answer = (body) => (body.includes('poison') ? 400 : 200);
  const server = await startReloading({
    app: {
      grammar: 'auto',
      where: 'not message ~ "health"',
      sinks: { all: httpTo(all), loud: httpTo(loud, { when: 'severity == "fatal"' }) },
      refused: { type: 'file', path: `${tempFolder()}/refused` },
    },
    one: { grammar: 'logfmt', sink: httpTo(loud) },
  });
  const ago = (seconds) => new Date(Date.now() - 1000 * seconds).toISOString();
  const syslog = (text, seconds = 3600) => `<14>1 ${ago(seconds)} web1 shop - - - ${text}`;
  const lines = [
    syslog('a', 1e8),
    syslog('health'),
    syslog('b'),
    syslog('poison'),
    `{"level":30,"time":${Date.now() - 3.6e6},"pid":1,"hostname":"h","msg":"c"}`,
  ];
  expect((await server.post('/v1/pipelines/app', lines.join('\n'))).json).toMatchObject({ records: 5, refused: 1 });
  await server.post('/v1/pipelines/one', 'a=1');
  const expected = {
    'records_received_total{pipeline="app"}': 5,
    'records_dropped_total{pipeline="app"}': 1,
    'records_by_format_total{pipeline="app",format="syslog"}': 4,
    'records_by_format_total{pipeline="app",format="pino"}': 1,
    'records_by_format_total{pipeline="one",format="logfmt"}': 1,
    'sink_delivered_total{pipeline="app",sink="all"}': 3,
    'sink_delivered_total{pipeline="app",sink="loud"}': 0,
    'sink_refused_total{pipeline="app",sink="all"}': 1,
    'records_refused_total{pipeline="app"}': 1,
    'sink_failing{pipeline="app",sink="all"}': 0,
    'sink_last_delivery_timestamp_seconds{pipeline="app",sink="loud"}': 0,
    'sink_last_delivery_timestamp_seconds{pipeline="app",sink="all"}': expect.closeTo(Date.now() / 1000, -3),
    'record_lag_seconds{pipeline="app"}': expect.closeTo(3600, -3),
    'record_lag_seconds{pipeline="one"}': undefined,
  };
  for (const [series, value] of Object.entries(expected)) expect(await metric(server, series), series).toEqual(value);
});
