// Takes one batch through a pipeline to its sinks. It knows no transport: HTTP, OTLP, syslog and the worker all call it.
import { clientGone, MaxmunchError } from '../../common/errors.js';
import type { RecordJob, RecordTotals } from '../../logs/job.js';
import { readingRows } from '../../logs/rows.js';
import type { Send } from '../../runtime/output.js';
import type { Lease } from '../memory.js';
import type { Patience } from './courier.js';
import { Survey } from './ledger.js';
import { type Part, PartCutter } from './parts.js';
import type { Outlet, Pipeline } from './pipeline.js';
import type { Resends } from './resends.js';
import { InDoubt, Shipment, type Terms } from './shipment.js';
import { quoted } from './sinks/sink.js';
import { Trip } from './trip.js';

/** For a batch that another process may take over: which of its parts are done with. */
export interface Journal {
  /** The same for every sending of this batch, and for no other. */
  id: string;
  has(trip: string): boolean;
  add(trip: string): void;
  /** Is called before each part goes out. */
  save(): Promise<void>;
}

export interface PipelineBatch {
  job: RecordJob;
  /** Runs the job. */
  scan(send: Send): Promise<RecordTotals>;
  patience: Patience;
  /** Resolves once `patience.gone` is up to date. */
  checkSender?(): Promise<void>;
  lease: Lease;
  journal?: Journal;
  /** For a sender that keeps its own, in place of the pipeline's. */
  resends?: Resends;
}

export interface Delivered {
  totals: RecordTotals;
  /** How many records a sink will never take. Copies of them are kept. */
  refused: number;
  /** If there are any: a `sink-refused` that says so. */
  refusal?: MaxmunchError;
}

/** Resolves once each record is at each of its sinks, or among the refused. Otherwise the batch must be sent again. */
export async function runPipeline(pipeline: Pipeline, batch: PipelineBatch): Promise<Delivered> {
  const { patience, journal, resends = pipeline.ledger.resends } = batch;
  if (patience.gone?.aborted) throw clientGone();
  const attempt = resends.begin(pipeline.generation, async () => batch.checkSender?.());
  const leave = (): void => resends.end(attempt, false);
  patience.gone?.addEventListener('abort', leave);
  const survey = new Survey();
  let strikes = 0;
  let isInDoubt = false;

  const lanes = pipeline.outlets.map((outlet, route) => {
    const { courier, keep, backlog } = outlet;
    const trips: Trip[] = [];
    const terms: Terms = { patience, keep, strikes: () => strikes, onOver: ({ id }) => journal?.add(id) };
    const shipment = new Shipment(courier, terms);
    const deliver = async ({ records, key, opening }: Part): Promise<void> => {
      attempt.counts.set(opening, records.count);
      const id = journal && `${journal.id}-${key}`;
      if (id && journal.has(id)) return;
      await journal?.save();
      const trip = await resends.tripFor(attempt, key, () => new Trip(records.count, id));
      if (!trip) throw clientGone();
      trips.push(trip);
      strikes = Math.max(strikes, trip.strikes);
      if (!backlog) return shipment.add(records, trip);
      if (trip.left > 0) backlog.add(records);
      trip.settle(records.indexes());
      journal?.add(trip.id);
    };
    const cutter = new PartCutter(
      route,
      courier.sink.batchBytes,
      `${journal?.id} ${outlet.name}`,
      batch.lease,
      (opening) => resends.earlierCount(attempt, opening),
      deliver,
    );
    return { outlet, trips, shipment, cutter };
  });

  /** The sinks work side by side, and none is left under way when another fails. */
  const inAllLanes = async (step: (lane: (typeof lanes)[number]) => Promise<void>): Promise<void> => {
    const results = await Promise.allSettled(lanes.map(step));
    const failures = results.flatMap((result, index) => (result.status === 'rejected' ? [{ ...result, index }] : []));
    isInDoubt = failures.some(({ reason }) => reason instanceof InDoubt);
    if (failures.length > 0) throw named(failures[0].reason, pipeline, lanes[failures[0].index].outlet);
  };

  try {
    const totals = await batch.scan(
      readingRows({
        takeRows(rows) {
          survey.takeRows(rows);
          for (const { cutter } of lanes) cutter.takeRows(rows);
        },
        takeLines: (lines) => inAllLanes(({ cutter }) => cutter.takeLines(lines)),
      }),
    );
    await inAllLanes(({ cutter, shipment }) => cutter.end().then(() => shipment.end()));
    if (patience.gone?.aborted) throw clientGone();
    resends.end(attempt, true);

    const refused = lanes.flatMap(({ trips }) => trips).reduce((sum, trip) => sum + trip.refused, 0);
    const first = lanes.find(({ trips }) => trips.some(({ complaint }) => complaint));
    const refusal = first && named(refusalOf(first.trips, totals, refused), pipeline, first.outlet);
    pipeline.account(batch.job, totals, survey, refusal);
    return { totals, refused, refusal };
  } catch (error) {
    if (isInDoubt) for (const trip of attempt.trips.values()) trip.strikes = strikes + 1;
    leave();
    throw error;
  } finally {
    patience.gone?.removeEventListener('abort', leave);
  }
}

function refusalOf(trips: Trip[], { records }: RecordTotals, refused: number): MaxmunchError {
  const { status: sinkStatus, reason: sinkReason } = trips.find(({ complaint }) => complaint)?.complaint ?? {};
  const own = trips.reduce((sum, trip) => sum + trip.refused, 0);
  const offered = trips.reduce((sum, { count }) => sum + count, 0);
  const message = `The sink has refused ${own} of ${offered} records with status ${sinkStatus}, and accepted ${offered - own}.`;
  return new MaxmunchError('sink-refused', message + quoted(sinkReason), { records, refused, sinkStatus, sinkReason });
}

/** Among several sinks, an error says which it is about. */
function named<Cause>(error: Cause, { outlets }: Pipeline, { name }: Outlet): Cause | MaxmunchError {
  if (outlets.length === 1 || !(error instanceof MaxmunchError) || !error.code.startsWith('sink-')) return error;
  return new MaxmunchError(error.code, error.message.replace(/^The sink/, `$& "${name}"`), {
    ...error.details,
    sink: name,
  });
}
