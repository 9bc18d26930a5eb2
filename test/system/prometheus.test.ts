import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { repoFile } from '../support/lexers.js';
import { httpTo, startReloading } from '../support/reloading.js';
import { tempFolder } from '../support/server.js';
import { startSink } from '../support/sink.js';

const RULES = fileURLToPath(repoFile('deploy/alerts.yaml'));
const { rules } = parse(readFileSync(RULES, 'utf8')).groups[0];

function promtool(args, options = {}) {
  const { status, stdout, stderr, error } = spawnSync('promtool', args, { encoding: 'utf8', ...options });
  expect(status, `${error ?? ''}${stdout}${stderr}`).toBe(0);
}

const sink = await startSink();
const server = await startReloading({
  app: {
    grammar: 'auto',
    mask: ['personal'],
    sinks: { all: httpTo(sink, { optional: true }) },
    listen: [{ type: 'syslog', protocol: 'udp', port: 0 }],
  },
});
await server.post('/v1/pipelines/app', '2025-04-01T08:00:00Z ERROR from 10.0.0.7');
const scraped = (await server.get('/metrics')).text;

test('promtool accepts the metrics and the alerts', () => {
  promtool(['check', 'metrics'], { input: scraped });
  promtool(['check', 'rules', RULES]);
});

// Each series is a minute apart. Its labels are those that the server has given, so no alert can name one that is not there.
const CALM = {
  up: '1x30',
  records_received_total: '0+100x30',
  record_lag_seconds: '5x30',
  sink_last_delivery_timestamp_seconds: '0+60x30',
};
const TROUBLES = {
  MaxmunchDown: { up: '1x20 0x10' },
  MaxmunchSinkDown: { sink_failing: '0x10 1x20', sink_last_delivery_timestamp_seconds: '0+60x10 600x20' },
  MaxmunchPipelineSilent: { records_received_total: '0+100x10 1000x20' },
  MaxmunchRecordsRefused: { sink_refused_total: '0x25 3x5' },
  MaxmunchRecordsMissed: { records_missed_total: '0x25 3x5' },
  MaxmunchRecordsMisread: { record_warnings_total: '0+8x30', pipeline_record_errors_total: '0+8x30' },
  MaxmunchRecordsLate: { record_lag_seconds: '0+60x30' },
  MaxmunchUnavailable: { requests_total: '0x20 1+1x10' },
  MaxmunchSyslogLost: { listener_lost_total: '0x25 3x5' },
  MaxmunchReloadFailed: { last_reload_failed: '0x25 1x5' },
  MaxmunchPipelineBehind: { pipeline_behind: '0x25 1x5' },
};

test('each alert fires in its own trouble, and in no other or in none', () => {
  expect(Object.keys(TROUBLES)).toEqual(rules.map(({ alert }) => alert));
  const real = [...scraped.replace('status="200"', 'status="503"').matchAll(/^maxmunch_(\w+)(\{.*\})?/gm)];
  const series = new Map([['up', 'up{job="maxmunch"}'], ...real.toReversed().map(([whole, name]) => [name, whole])]);
  const tests = [...Object.entries(TROUBLES), ['', {}]].map(([alert, trouble]) => ({
    name: alert,
    interval: '1m',
    input_series: [...series].map(([name, whole]) => ({
      series: whole,
      values: trouble[name] ?? CALM[name] ?? '0x30',
    })),
    promql_expr_test: [
      {
        expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
        eval_time: '30m',
        exp_samples: alert ? [{ labels: `{alertname="${alert}"}`, value: 1 }] : [],
      },
    ],
  }));
  const cwd = tempFolder({ 'tests.json': JSON.stringify({ rule_files: [RULES], evaluation_interval: '1m', tests }) });
  promtool(['test', 'rules', 'tests.json'], { cwd });
});
