import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseDocument } from 'yaml';
import { readPipelines } from '../../src/service/pipelines/config.js';
import { repoFile } from '../support/lexers.js';

const read = (name) => readFileSync(repoFile(`deploy/${name}`), 'utf8');
const readYaml = (name) => parseDocument(read(name)).toJS();
const pipelines = () => readPipelines(read('pipelines.yaml'), 'deploy/pipelines.yaml', {}).pipelines;

test.each(readdirSync(repoFile('deploy')).filter((name) => name.endsWith('.yaml')))('%s is sound YAML', (name) => {
  expect(parseDocument(read(name))).toMatchObject({ errors: [], warnings: [] });
});

test('the pipelines file has no mistakes, and needs no variable', () => {
  expect(pipelines().get('app')).toMatchObject({
    grammar: 'log',
    mask: ['secrets', 'personal'],
    sinks: [{ type: 'stdout' }],
  });
});

test.each(['fluent-bit.yaml', 'vector.yaml', 'logstash.conf', 'syslog-ng.conf', 'redpanda-connect.yaml'])(
  '%s posts to a pipeline of that file',
  (name) => {
    expect([...pipelines().keys()]).toContain(/\/v1\/pipelines\/([\w-]+)/.exec(read(name))?.[1]);
  },
);

test('the compose file mounts each configuration where its service looks for it', () => {
  const { services } = readYaml('compose.yaml');
  expect(services.maxmunch.volumes).toContain(
    `./pipelines.yaml:${services.maxmunch.environment.MAXMUNCH_PIPELINES}:ro`,
  );
  expect(services['fluent-bit'].volumes).toContain(`./fluent-bit.yaml:${services['fluent-bit'].command.at(-1)}:ro`);
  expect(Object.keys(services)).toContain(readYaml('fluent-bit.yaml').pipeline.outputs[0].host);
  expect(existsSync(repoFile(`deploy/${services.maxmunch.build}/Dockerfile`))).toBe(true);
});
