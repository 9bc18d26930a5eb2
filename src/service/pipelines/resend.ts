// Offers refused records to their sinks again, as they were written. A job only finds their times and severities.
import { MaxmunchError, messageOf } from '../../common/errors.js';
import { isRecord } from '../../common/is-record.js';
import { chunksOf } from '../../io/chunks.js';
import { planDecisions } from '../../logs/conditions/program.js';
import { membersNamed } from '../../logs/json-text.js';
import { NO_JOINING } from '../../logs/options.js';
import { Rows, readingRows } from '../../logs/rows.js';
import { runHere } from '../jobs/run.js';
import type { Outlet, Pipeline } from './pipeline.js';
import type { Pipelines } from './pipelines.js';
import { Records } from './records.js';
import { copiesOf } from './refused.js';
import { type Keeper, MOST_STRIKES, Shipment } from './shipment.js';
import { Trip } from './trip.js';

const PATIENCE = { ms: 5000, signal: new AbortController().signal };

interface Group {
  pipeline: Pipeline;
  copies: { line: string; record: Buffer }[];
  bytes: number;
  /** The sink has failed, and is not asked again. */
  isDown?: boolean;
}

export class Resender {
  readonly counts = { delivered: 0, left: 0 };
  private readonly groups = new Map<Outlet, Group>();

  constructor(
    private readonly pipelines: Pipelines,
    /** Is given each line that is still not delivered. */
    private readonly print: (lines: Buffer) => Promise<void> | void,
    private readonly warn: (message: string) => void,
  ) {}

  /** For one line of a file of refused records. */
  async add(line: string, place: string): Promise<void> {
    if (line.trim() === '') return;
    let found: ReturnType<Resender['read']>;
    try {
      found = this.read(line.trim());
    } catch (error) {
      this.warn(`${place}: ${error instanceof MaxmunchError ? error.message : 'This is not JSON.'}`);
      return this.leave([Buffer.from(`${line}\n`)]);
    }
    const { pipeline, outlet, record } = found;
    const group = this.groups.get(outlet) ?? { pipeline, copies: [], bytes: 0 };
    this.groups.set(outlet, group);
    if (group.bytes + record.length > outlet.courier.sink.batchBytes) await this.offer(outlet, group);
    group.copies.push({ line, record });
    group.bytes += record.length;
  }

  async end(): Promise<void> {
    for (const [outlet, group] of this.groups) await this.offer(outlet, group);
  }

  private read(line: string): { pipeline: Pipeline; outlet: Outlet; record: Buffer } {
    const copy: unknown = JSON.parse(line);
    const member = isRecord(copy) && isRecord(copy.record) ? membersNamed(line, 'record').at(-1) : undefined;
    if (!isRecord(copy) || !member || Object.keys(copy.record as object).length === 0)
      throw new MaxmunchError('invalid-request', 'This is no refused record, with "pipeline", "sink" and "record".');
    const pipeline = this.pipelines.find(String(copy.pipeline));
    const { outlets, config } = pipeline;
    const isOnlyOne = outlets.length === 1 && outlets[0].name === config.sinks[0].type;
    const outlet = outlets.find(({ name }) => isOnlyOne || name === copy.sink);
    if (!outlet)
      throw new MaxmunchError('invalid-request', `The pipeline "${pipeline.name}" has no sink "${copy.sink}".`);
    return { pipeline, outlet, record: Buffer.from(`${line.slice(member.valueStart, member.end)}\n`) };
  }

  private async offer({ name, courier }: Outlet, group: Group): Promise<void> {
    const { pipeline } = group;
    const copies = group.copies.splice(0);
    group.bytes = 0;
    if (copies.length === 0) return;
    const trip = new Trip(copies.length);
    let left = 0;
    const keep: Keeper = (records) => {
      const still = copiesOf(pipeline.name, name, records, trip.unkept);
      left += still.length;
      return this.leave(still);
    };
    if (!group.isDown) {
      const records = await recordsOf(
        pipeline,
        copies.map(({ record }) => record),
      );
      // Each run tries other records of a part that is rejected as a whole.
      const strikes = MOST_STRIKES + 1000 * Math.random();
      const shipment = new Shipment(courier, { patience: PATIENCE, keep, strikes: () => strikes });
      try {
        await shipment.add(records, trip);
        await shipment.end();
      } catch (error) {
        if (!(error instanceof MaxmunchError) || !error.code.endsWith('-unavailable')) throw error;
        this.warn(`The sink "${name}" of "${pipeline.name}": ${messageOf(error)}`);
        group.isDown = true;
        await keep(records, trip, PATIENCE);
      }
    }
    await this.leave(trip.pending().map((index) => Buffer.from(`${copies[index].line}\n`)));
    this.counts.delivered += copies.length - left - trip.left;
  }

  private async leave(lines: Buffer[]): Promise<void> {
    this.counts.left += lines.length;
    if (lines.length > 0) await this.print(Buffer.concat(lines));
  }
}

async function recordsOf({ plan, config }: Pipeline, lines: Buffer[]): Promise<Records> {
  const { timeField, levelField, timezone } = config;
  const decisions = planDecisions({ timeField, levelField, timezone }, plan.grammar, undefined, [{ option: '' }]);
  const options = {
    ...plan.options,
    ...NO_JOINING,
    include: [] as [],
    separator: undefined,
    masking: undefined,
    decisions,
  };
  const job = { ...plan, options, kind: 'records', input: 'ndjson', keepsShape: false, isDecoded: true } as const;
  const pieces: Uint8Array[] = [];
  const send = readingRows({ takeRows: ({ bytes }) => void pieces.push(bytes), takeLines() {} });
  await runHere({ ...job, wasUnwrapped: config.unwrap !== undefined }, chunksOf(Buffer.concat(lines)), send);
  const rows = Rows.joined(pieces);
  // A record of more than twice recordBytes has come back in several parts.
  if (rows.count !== lines.length) return Records.of(lines);
  rows.stamp();
  return new Records(Buffer.alloc(0), rows).withLines(lines);
}
