import { spawnSync } from 'node:child_process';
import { RecordBatchReader, tableFromIPC } from 'apache-arrow';
import { expect, test } from 'vitest';
import { logText } from '../../../bench/inputs.js';
import { arrowRows } from '../../support/jobs.js';
import { firstDifference } from '../../support/lexers.js';
import { longAfter } from '../../support/long.js';
import { postThenRead } from '../../support/raw-client.js';
import { COMMAND, startServer } from '../../support/server.js';

const server = await startServer({ limits: { tokenBytes: 1_000_000 } });
const LOG = logText(undefined).slice(0, 400_000);
const MANY_TYPES = { rules: Array.from({ length: 300 }, (_, n) => ({ type: `É${n}`, literal: `${n};` })) };
const manyTypes = (await server.post('/v1/grammars', MANY_TYPES)).json.id;

longAfter(1).each([
  ['log', '', LOG],
  ['logfmt', 'unit=utf16&skipped=true', 'a=1 é="😀 x"\r\n'.repeat(3000)],
  [
    'json',
    'fields=text,type,value',
    Buffer.from(`["caf\xe9", 1e3, "${'\xff\xc3\xa9'.repeat(200_000)}", null, ?]`, 'latin1'),
  ],
  ['python', 'fields=type,line,column&types=INDENT,DEDENT', 'if a:\n  if b:\n    c\n'.repeat(5000)],
  [manyTypes, 'fields=type', '7;299;128;?'],
  ['json', '', ''],
])('apache-arrow finds the tokens of the JSON answer (%#)', async (grammar, query, text) => {
  const path = `/v1/grammars/${grammar}/tokenize?${query}`;
  const { tokens, summary } = (await server.post(path, text)).json;
  const { bytes, headers } = await server.post(`${path}&format=arrow`, text);
  const sorted = (rows) => rows.map((row) => Object.entries(row).sort());
  expect(firstDifference(sorted(arrowRows(bytes)), sorted(tokens))).toBeNull();
  expect(JSON.parse([...RecordBatchReader.from(bytes)].at(-1).metadata.get('summary'))).toEqual(summary);
  expect(headers.get('content-type')).toBe('application/vnd.apache.arrow.stream');
});

test('Accept asks for it, the command writes it, and its columns have these types', async () => {
  const { bytes } = await server.post('/v1/grammars/json/tokenize', '[1]', {
    accept: 'application/vnd.apache.arrow.stream',
  });
  expect(tableFromIPC(bytes).schema.fields.join('; ')).toBe(
    'type: Dictionary<Int8, Utf8>; text: Utf8; offset: Int64; length: Int32; line: Int64; column: Int64; value: Utf8; groups: Utf8',
  );
  const { stdout } = spawnSync(process.execPath, [COMMAND, 'tokenize', 'json', '--format', 'arrow'], { input: '[1]' });
  expect(arrowRows(stdout)).toEqual(arrowRows(bytes));
});

test('a late failure is named in the stream, which no reader takes for whole', async () => {
  const text = Buffer.from(`${'1 '.repeat(100_000)}"${'x'.repeat(2_000_000)}"`);
  const { body, isComplete } = await postThenRead(server.url, '/v1/grammars/json/tokenize?format=arrow', text);
  expect([isComplete, body.includes('"code":"token-too-long"')]).toEqual([false, true]);
  expect(() => tableFromIPC(body)).toThrow(/Expected to read/);
});
