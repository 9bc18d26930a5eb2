// Keeps copies of what a sink will never take. Each is a line that `maxmunch resend` can read.
import { mkdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MaxmunchError } from '../../common/errors.js';
import { describeLimit, type Limits } from '../../common/limits.js';
import type { Courier, Patience } from './courier.js';
import { Records } from './records.js';
import { type Keeper, MOST_STRIKES, Shipment } from './shipment.js';
import { fileSink } from './sinks/file.js';
import { type Refusal, type Sink, sinkUnavailable } from './sinks/sink.js';
import { Trip } from './trip.js';

const CLOSING = Buffer.from('}\n');

export function copiesOf(pipeline: string, sink: string, records: Records, refusals: Refusal[]): Buffer[] {
  const time = new Date().toISOString();
  return refusals.flatMap(({ indexes, count = indexes.length, status, reason = '' }) => {
    const among = count < indexes.length ? { refused: count, of: indexes.length } : undefined;
    const opening = Buffer.from(
      `${JSON.stringify({ pipeline, sink, status, reason, time, among }).slice(0, -1)},"record":`,
    );
    return indexes.map((index) => Buffer.concat([opening, records.line(index).subarray(0, -1), CLOSING]));
  });
}

/** What the first of these places refuses goes to the next. */
export function keeperFor(pipeline: string, sink: string, places: Courier[]): Keeper {
  const keepAt =
    (place: number): ((copies: Records, trip: Trip, patience: Patience) => Promise<void>) =>
    async (copies, trip, patience) => {
      trip.copies ??= new Trip(copies.count);
      const keep: Keeper = (all, own) => keepAt(place + 1)(all.pick(indexesOf(own.unkept)), own, patience);
      const shipment = new Shipment(places[place], { patience, keep, strikes: () => MOST_STRIKES });
      await shipment.add(copies, trip.copies);
      await shipment.end();
    };
  return (records, trip, patience) =>
    keepAt(0)(Records.of(copiesOf(pipeline, sink, records, trip.unkept)), trip, patience).catch((error: unknown) => {
      if (!(error instanceof MaxmunchError) || error.code === 'client-gone') throw error;
      const cause = error.message.replace('The sink has not accepted the batch', 'no copy of them can be kept');
      throw new MaxmunchError('sink-unavailable', `The sink has refused records, and ${cause}`);
    });
}

function indexesOf(refusals: Refusal[]): number[] {
  return refusals.flatMap(({ indexes }) => indexes).sort((a, b) => a - b);
}

/** For a pipeline without `refused`. The folder is made only when it is needed. */
export function refusedFile(dataDir: string, pipeline: string, limits: Limits): Sink {
  const name = join('refused', `${pipeline}.ndjson`);
  const path = join(dataDir, name);
  const file = fileSink(path);
  return {
    ...file,
    async deliver(records, id) {
      await mkdir(dirname(path), { recursive: true, mode: 0o700 }).catch((error) =>
        Promise.reject(sinkUnavailable(error)),
      );
      const size = (await stat(path).catch(() => undefined))?.size ?? 0;
      if (size + records.lines.length <= limits.refusedBytes) return file.deliver(records, id);
      throw sinkUnavailable(
        `${name} in --data-dir would have more than ${describeLimit(limits, 'refusedBytes')}; move it away, or raise that limit`,
      );
    },
  };
}
