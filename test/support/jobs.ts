import { tmpdir } from 'node:os';
import { tableFromIPC } from 'apache-arrow';
import { DEFAULT_LIMITS } from '../../src/common/limits.js';
import { binaryDecoder } from '../../src/index.js';
import { SpoolSpace } from '../../src/io/spool.js';
import { checkTokenOptions } from '../../src/runtime/formats/token-options.js';
import { streamTokens } from '../../src/service/jobs/tokens.js';

export function startThreads({ hands }) {
  hands.expect(Infinity);
  return Promise.all([...hands.threads].map(({ ready }) => ready));
}

export function tokenJob(grammar, { format = 'ndjson', limits = {}, ...raw } = {}) {
  const options = checkTokenOptions(raw, grammar, format);
  return { kind: 'tokens', grammar, options, limits: { ...DEFAULT_LIMITS, ...limits } };
}

/** The answer to a token job, with its summary or its error. */
export async function answerOf(pool, job, chunks, partBytes = undefined) {
  const parts = [];
  const run = (...call) => pool.run(...call, { partBytes });
  const send = (bytes) => void parts.push(Buffer.from(bytes));
  const outcome = await streamTokens(run, job, chunks, send, new SpoolSpace(tmpdir(), job.limits)).then(
    (summary) => ({ summary }),
    ({ code, message, details }) => ({ error: { code, message, details } }),
  );
  return { ...outcome, bytes: Buffer.concat(parts) };
}

/** The rows of an Arrow answer as the JSON answer has them. */
export function arrowRows(bytes) {
  const table = tableFromIPC(bytes);
  const columns = table.schema.fields.map(({ name }) => [name, [...table.getChild(name)]]);
  const plain = (name, cell) => {
    if (name === 'value' || name === 'groups') return JSON.parse(cell);
    return typeof cell === 'bigint' ? Number(cell) : cell;
  };
  return Array.from({ length: table.numRows }, (_, row) =>
    Object.fromEntries(
      columns.flatMap(([name, cells]) => (cells[row] === null ? [] : [[name, plain(name, cells[row])]])),
    ),
  );
}

export function binaryRows(bytes, onDocument = undefined) {
  const rows = [];
  const add = ({ count, base, types, starts, ends }, names) => {
    for (let i = 0; i < count; i++)
      rows.push({ type: names[types[i]], offset: base + starts[i], length: ends[i] - starts[i] });
  };
  const decoder = binaryDecoder(add, (end) => onDocument(end, rows.splice(0)));
  decoder.write(bytes);
  return { rows, summary: decoder.end() };
}

export const placesOf = (tokens) => tokens.map(({ type, offset, length }) => ({ type, offset, length }));

export function countsOf(tokens) {
  const counts = {};
  for (const { type } of tokens) counts[type] = (counts[type] ?? 0) + 1;
  return counts;
}
