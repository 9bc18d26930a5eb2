import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT_CONTEXT, trace } from '@opentelemetry/api';
import { OTLPLogExporter as JsonExporter } from '@opentelemetry/exporter-logs-otlp-http';
import { OTLPLogExporter as ProtobufExporter } from '@opentelemetry/exporter-logs-otlp-proto';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BatchLogRecordProcessor, LoggerProvider } from '@opentelemetry/sdk-logs';
import { expect, test } from 'vitest';
import { linesOf, pipelinesFile } from '../support/mock-store.js';
import { spawnServer, tempFolder } from '../support/server.js';

const RECORDS = 2000;
/** The span's ID would pass for a card. */
const SPAN = { traceId: '0af7651916cd43dd8448eb211c80319c', spanId: '4111111111111111', traceFlags: 1 };

const serve = (app) => spawnServer(['--pipelines', pipelinesFile({ app: { grammar: 'log', ...app } })]);

test.each([
  ['JSON', JsonExporter, 'none'],
  ['JSON', JsonExporter, 'gzip'],
  ['protobuf', ProtobufExporter, 'none'],
  ['protobuf', ProtobufExporter, 'gzip'],
])("the SDK's %s records reach a second maxmunch masked and whole (%#)", async (_name, Exporter, compression) => {
  const path = join(tempFolder(), 'records.ndjson');
  const second = await serve({ include: [], sink: { type: 'file', path } });
  const first = await serve({
    mask: ['secrets', 'personal'],
    maskKeys: ['ssn'],
    include: ['fields'],
    sink: { type: 'otlp', url: `${second.url}/v1/pipelines/app` },
  });

  const exporter = new Exporter({ url: `${first.url}/v1/pipelines/app/v1/logs`, compression, timeoutMillis: 120_000 });
  const provider = new LoggerProvider({
    resource: resourceFromAttributes({ 'service.name': 'shop', 'host.ip': '192.0.2.1' }),
    processors: [new BatchLogRecordProcessor(exporter, { maxQueueSize: RECORDS, exportTimeoutMillis: 120_000 })],
    forceFlushTimeoutMillis: 120_000,
  });
  const logger = provider.getLogger('checkout', '1.2');
  const bodyOf = (serial, address) => (serial % 2 ? { peer: address, tries: [1, 2.5] } : `no answer from ${address}`);
  for (let serial = 0; serial < RECORDS; serial++) {
    logger.emit({
      timestamp: [1_769_860_807, serial],
      observedTimestamp: [1_769_860_808, 999_999_999],
      severityNumber: 17,
      severityText: 'ERROR',
      eventName: 'shop.failure',
      context: trace.setSpanContext(ROOT_CONTEXT, SPAN),
      body: bodyOf(serial, `192.0.2.${serial % 256}`),
      attributes: { serial, share: 0.5, paid: false, password: 'hunter2', ssn: 7, to: ['ann@example.com', '語'] },
    });
  }
  // The SDK's flush does not wait for an export that a full batch has set off. Its exporter's does.
  await provider.forceFlush();
  await exporter.forceFlush();
  await provider.shutdown();

  const records = linesOf(readFileSync(path)).map((line) => JSON.parse(line));
  records.sort((a, b) => a.attributes.serial - b.attributes.serial);
  expect(records).toHaveLength(RECORDS);
  for (const [serial, { lex: _lex, attributes, ...record }] of records.entries()) {
    const { 'lex.warnings': _warnings, ...kept } = attributes;
    expect({ ...record, attributes: kept }).toEqual({
      time: `2026-01-31T12:00:07.${String(serial).padStart(9, '0')}Z`,
      observedTime: '2026-01-31T12:00:08.999999999Z',
      traceId: SPAN.traceId,
      spanId: SPAN.spanId,
      flags: 1,
      severityNumber: 17,
      severityText: 'ERROR',
      eventName: 'shop.failure',
      [serial % 2 ? 'body' : 'message']: bodyOf(serial, '<IPV4>'),
      attributes: {
        serial,
        share: 0.5,
        paid: false,
        password: '<PASSWORD>',
        ssn: '<MASKED>',
        to: ['<EMAIL>', '語'],
        ...(serial % 2 === 0 && { 'lex.fields.ip': '<IPV4>' }),
      },
      resource: { attributes: { 'service.name': 'shop', 'host.ip': '<IPV4>' } },
      scope: { name: 'checkout', version: '1.2' },
    });
  }
});
