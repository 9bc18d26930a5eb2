// Seeded runs of runPipeline with sinks and senders that misbehave. Time is the number of turns that each waits.
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/common/limits.js';
import { builtinGrammar } from '../../../src/io/builtins.js';
import { recordJob } from '../../../src/logs/job.js';
import { checkRecordOptions } from '../../../src/logs/options.js';
import { RecordProcessor } from '../../../src/logs/processor.js';
import { UNCOUNTED } from '../../../src/service/memory.js';
import { Courier } from '../../../src/service/pipelines/courier.js';
import { Ledger } from '../../../src/service/pipelines/ledger.js';
import { Pipeline } from '../../../src/service/pipelines/pipeline.js';
import { keeperFor } from '../../../src/service/pipelines/refused.js';
import { runPipeline } from '../../../src/service/pipelines/run-pipeline.js';
import { Rejected, sinkUnavailable } from '../../../src/service/pipelines/sinks/sink.js';
import { sized } from '../../support/long.js';
import { linesOf } from '../../support/mock-store.js';

const SINKS = [
  { name: 'all', option: 'all', wants: () => true },
  { name: 'loud', option: 'loud', when: 'severity >= "warn"', wants: (level) => level === 'ERROR' },
];
const grammar = builtinGrammar('log');
const raw = { include: [], mask: ['personal'], where: 'severity > "debug"' };
const plan = {
  grammar,
  limits: DEFAULT_LIMITS,
  options: await checkRecordOptions(raw, grammar, DEFAULT_LIMITS, undefined, SINKS),
};
const job = recordJob(plan, { input: 'lines' });

function randomOf(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39;
    return ((state ^ (state >>> 13)) >>> 0) / 2 ** 32;
  };
  const below = (bound) => Math.floor(next() * bound);
  return {
    below,
    chance: (share) => next() < share,
    pick: (choices) => choices[below(choices.length)],
    async wait(most) {
      for (let turns = below(most); turns > 0; turns--) await undefined;
    },
  };
}

const copiesOf = (pieces) => Array.from(pieces, (piece) => Buffer.from(piece));
const count = (counts, key) => counts.set(key, (counts.get(key) ?? 0) + 1);

/** `kept` counts each record that it has stored, and `unsaid` those of which it has not said so. */
function misbehavingSink(random, keyOf, seen, mayRefuse) {
  const [kept, unsaid] = [new Map(), new Map()];
  const [trouble, style] = [random.pick([0, 0.1, 0.4]), random.pick(['whole', 'each', 'final'])];
  const mostBytes = random.pick([Infinity, Infinity, 150]);
  let wrongSetting = mayRefuse ? random.pick([0, 0, 0, 5, 40, Infinity]) : 0;
  const deliver = async (records) => {
    const lines = linesOf(records.lines);
    const keep = (indexes, isUnsaid = false) => {
      for (const index of indexes)
        for (const counts of isUnsaid ? [kept, unsaid] : [kept]) count(counts, keyOf(lines[index]));
    };
    const all = records.indexes();
    await random.wait(random.chance(trouble) ? 400 : 5);
    if (random.chance(trouble)) {
      const isUnsaid = random.chance(0.2);
      keep(isUnsaid ? all : [], true);
      seen.add(isUnsaid ? 'lost answer' : 'down');
      throw sinkUnavailable('down');
    }
    if (wrongSetting-- > 0) throw new Rejected(400);
    if (mayRefuse && records.lines.length > mostBytes) throw new Rejected(413);
    const bad = all.filter((index) => mayRefuse && lines[index].includes('bad'));
    const good = all.filter((index) => !bad.includes(index));
    if (bad.length > 0 && style === 'whole') throw new Rejected(400);
    if (bad.length > 0 && style === 'final') {
      keep(good, true);
      return { refusals: [{ status: 400, indexes: all }] };
    }
    const later = good.filter(() => random.chance(trouble));
    keep(good.filter((index) => !later.includes(index)));
    if (later.length > 0) seen.add('accepted in part');
    return {
      refusals: bad.map((index) => ({ status: 400, indexes: [index] })),
      again: later.length > 0 ? { indexes: later, error: sinkUnavailable('busy') } : undefined,
    };
  };
  return { batchBytes: random.pick([1, 120, 500, 1e6]), deliver, kept, unsaid };
}

async function simulate(seed, seen) {
  const random = randomOf(seed);
  const idOf = (line) => /#(\d+)/.exec(line)[1];
  const sinks = SINKS.map(() => misbehavingSink(random, idOf, seen, true));
  const copies = misbehavingSink(random, (line) => `${JSON.parse(line).sink} ${idOf(line)}`, seen, false);
  const place = new Courier(copies);
  const log = { warn() {}, error() {} };
  const pipeline = new Pipeline('p', { sinks: SINKS }, plan, {
    sinks,
    keeperFor: (sink) => keeperFor('p', sink, [place]),
    ledger: new Ledger(),
    log,
  });
  for (const courier of [place, ...pipeline.outlets.map((outlet) => outlet.courier)]) {
    courier.wait = async (failures) => {
      if (failures.length > random.below(4)) throw failures.at(-1);
      await random.wait(20 * failures.length);
    };
  }

  const scanOf = (text) => {
    const processor = new RecordProcessor(job);
    const pieces = [...copiesOf(processor.write(Buffer.from(text))), ...copiesOf(processor.end())];
    processor.release();
    return (send) => sendInPieces(Buffer.concat(pieces), send).then(() => processor.result());
  };
  const sendInPieces = async (output, send) => {
    for (let at = 0, size = 0; at < output.length; at += size) {
      size = 1 + random.below(600);
      await send(output.subarray(at, at + size));
    }
  };

  pipeline.account = ({ onAccounted }) => onAccounted();
  const underWay = [];
  /** Resolves to whether the sender was told of success. Its leaving may go unnoticed until its body is read. */
  const sendOnce = (scan, isImpatient) =>
    new Promise((resolve, reject) => {
      const gone = new AbortController();
      let [hasLeft, isRead] = [false, false];
      const readToEnd = async () => {
        isRead = true;
        if (hasLeft) gone.abort();
      };
      const patience = { ms: 0, signal: gone.signal, gone: gone.signal };
      const batch = {
        // Once it is acknowledged, the answer is on its way.
        job: { ...job, onAccounted: () => (isImpatient = false) },
        scan: (send) => scan(send).finally(readToEnd),
        checkSender: readToEnd,
      };
      underWay.push(
        runPipeline(pipeline, { ...batch, patience, lease: UNCOUNTED }).then(
          () => resolve(true),
          (error) => (['sink-unavailable', 'client-gone'].includes(error.code) ? resolve(false) : reject(error)),
        ),
      );
      random.wait(300).then(async () => {
        if (!isImpatient) return;
        hasLeft = true;
        seen.add('gave up');
        resolve(false);
        if (!isRead) await random.wait(random.pick([1, 2000]));
        gone.abort();
      });
    });

  const badShare = random.pick([0, 0.1, 0.5, 1]);
  const senders = Array.from({ length: 1 + random.below(3) }, async (_, sender) => {
    const records = Array.from({ length: 1 + random.below(24) }, (_, n) => ({
      id: `${100 * sender + n}`,
      level: random.pick(['DEBUG', 'INFO', 'ERROR']),
      rest: random.chance(badShare) ? 'bad' : 'ann@example.com',
    }));
    const text = records.map(({ id, level, rest }) => `${level} #${id} ${rest}\n`).join('');
    const scan = scanOf(text);
    for (let tries = random.pick([2, 500]); tries > 0; tries--)
      if (await sendOnce(scan, random.chance(0.3))) return { records, isAcknowledged: true };
    return { records, isAcknowledged: false };
  });
  const batches = await Promise.all(senders);
  await Promise.all(underWay);

  return batches.flatMap(({ records, isAcknowledged }) =>
    records.flatMap(({ id, level }) =>
      SINKS.flatMap(({ name, wants }, index) => {
        const timesIn = ({ kept, unsaid }, key) => [kept.get(key) ?? 0, unsaid.get(key) ?? 0];
        const [[kept, unsaid], [copied, unsaidCopies]] = [timesIn(sinks[index], id), timesIn(copies, `${name} ${id}`)];
        if (copied > 0) seen.add('refused');
        if (isAcknowledged) seen.add('acknowledged');
        const most = level !== 'DEBUG' && wants(level) ? 1 : 0;
        const isLost = isAcknowledged && kept + copied < most;
        const isRepeated = kept - unsaid + copied - unsaidCopies > most || (most === 0 && kept + copied > 0);
        return isLost || isRepeated ? [{ seed, id, name, kept, unsaid, copied, unsaidCopies }] : [];
      }),
    ),
  );
}

test('each record of an acknowledged batch is at each of its sinks or among the refused, and none twice', {
  tags: 'shortened',
  timeout: 600_000,
}, async () => {
  const seen = new Set();
  for (let seed = 0; seed < sized(10_000, 300); seed++) expect(await simulate(seed, seen)).toEqual([]);
  expect([...seen].sort()).toEqual(['accepted in part', 'acknowledged', 'down', 'gave up', 'lost answer', 'refused']);
});
