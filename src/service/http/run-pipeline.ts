// Runs a pipeline for a request, and answers only once its sink has every record.
import type { FastifyReply } from 'fastify';
import { clientGone, MaxmunchError } from '../../common/errors.js';
import type { RecordTotals } from '../../logs/job.js';
import type { Send } from '../../runtime/output.js';
import { LineBatches } from '../pipelines/line-batches.js';
import type { Pipeline } from '../pipelines/pipelines.js';
import { Shipment } from '../pipelines/shipment.js';
import { quoted, type Refusal } from '../pipelines/sinks/sink.js';
import type { Upload } from './upload.js';

/** How long a part is tried again before the sender is asked to. It is well within what shippers wait. */
const PATIENCE_MS = 5000;
/** A connection that has closed is noticed only once its body is read, so a slow delivery reads on into the spool. */
const READ_AHEAD_AFTER_MS = 1000;

export interface Delivered {
  totals: RecordTotals;
  /** How many records the sink will never take. */
  refused: number;
  /** If there are any: a `sink-refused` that says so. It has been logged. */
  refusal?: MaxmunchError;
}

/** Delivers the NDJSON that `produce` writes. Throws `sink-unavailable` if the batch must be sent again. */
export async function deliverFor(
  reply: FastifyReply,
  pipeline: Pipeline,
  upload: Upload | undefined,
  produce: (send: Send) => Promise<RecordTotals>,
): Promise<Delivered> {
  const {
    lease,
    raw: { socket },
  } = reply.request;
  const attempt = pipeline.resends.begin();
  const gone = new AbortController();
  const leave = (): void => {
    gone.abort();
    attempt.leave();
  };
  socket.once('close', leave);

  let refused = 0;
  let first: Refusal['error'] | undefined;
  const shipment = new Shipment(pipeline.courier, { ms: PATIENCE_MS, signal: gone.signal }, (_part, refusals) => {
    for (const { records } of refusals) refused += records;
    first ??= refusals[0]?.error;
  });
  const batches = new LineBatches(pipeline.courier.sink.batchBytes, async (lines) => {
    if (socket.destroyed) throw clientGone();
    const timer = setTimeout(() => upload?.readAhead(true), READ_AHEAD_AFTER_MS);
    await attempt.next(lines, (part) => shipment.add(part)).finally(() => clearTimeout(timer));
    upload?.readAhead(false);
  });
  try {
    const totals = await produce(batches.sendWithin(lease));
    await batches.end(lease);
    await shipment.end();
    if (!first) return { totals, refused };

    const { records } = totals;
    const { sinkStatus, sinkReason } = first.details;
    const message = `The sink has refused ${refused} of ${records} records with status ${sinkStatus}, and accepted ${records - refused}.${quoted(sinkReason)}`;
    pipeline.refused += refused;
    // Most shippers throw the answer away.
    reply.log.error({ pipeline: pipeline.name, code: 'sink-refused' }, message);
    return {
      totals,
      refused,
      refusal: new MaxmunchError('sink-refused', message, { records, refused, sinkStatus, sinkReason }),
    };
  } catch (error) {
    leave();
    throw error;
  } finally {
    socket.off('close', leave);
  }
}
