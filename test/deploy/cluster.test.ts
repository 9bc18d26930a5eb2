import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { readPipelines } from '../../src/service/pipelines/config.js';
import { repoFile } from '../support/lexers.js';
import { runCommand } from '../support/server.js';

const read = (name) => readFileSync(repoFile(`deploy/cluster/${name}`), 'utf8');
const manifests = parseAllDocuments(read('kubernetes.yaml')).map((document) => document.toJS());
const named = (kind, name) => manifests.find((manifest) => manifest.kind === kind && manifest.metadata.name === name);
const { services } = parse(read('compose.yaml'), { merge: true });

test('compose and Kubernetes have the same sound pipelines', () => {
  const [file, configMap] = [
    read('pipelines.yaml'),
    named('ConfigMap', 'maxmunch-pipelines').data['pipelines.yaml'],
  ].map((text) => readPipelines(text, 'file', {}).pipelines);
  expect(file.get('app').sinks).toMatchObject([{ type: 'nats' }]);
  expect(JSON.stringify([...configMap])).toBe(JSON.stringify([...file]));
});

test('every variable that they set is a flag', () => {
  const help = runCommand(['serve', '--help']).stdout;
  const variables = [
    services.worker.environment,
    services['replica-2'].environment,
    named('ConfigMap', 'maxmunch-settings').data,
  ].flatMap(Object.keys);
  for (const variable of variables) expect(help).toMatch(new RegExp(`${variable}\\b`));
});

test.each(['maxmunch', 'maxmunch-worker'])('the deployment %s has probes, limits and an autoscaler', (name) => {
  const { selector, template } = named('Deployment', name).spec;
  expect(selector.matchLabels).toEqual(template.metadata.labels);
  expect(template.spec).toMatchObject({
    enableServiceLinks: false,
    containers: [
      {
        livenessProbe: { httpGet: { path: '/healthz' } },
        readinessProbe: { httpGet: { path: '/readyz' } },
        resources: { limits: { cpu: '2' } },
      },
    ],
  });
  expect(named('HorizontalPodAutoscaler', name).spec.scaleTargetRef).toMatchObject({ kind: 'Deployment', name });
});
