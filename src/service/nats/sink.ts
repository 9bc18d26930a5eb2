import { createHash } from 'node:crypto';
import type { Keeper } from '../pipelines/shipment.js';
import { quoted, type Refusal, Rejected, type Sink, TOO_LARGE } from '../pipelines/sinks/sink.js';
import type { Nats } from './connection.js';
import { publish, publishDeadLetter, RESULT_FIELDS, subjectOf, tooLargeForMessage } from './subjects.js';

/** Publishes whole lines, as many to a message as fit. */
export function natsSink(
  nats: Nats,
  pipeline: string,
  target: string,
  subject = subjectOf(nats, 'results', pipeline),
): Sink {
  return {
    get batchBytes() {
      return nats.payloadBytes;
    },
    async deliver({ lines, count }, id) {
      const mostBytes = await nats.payloadBytesFor(subject);
      if (lines.length <= mostBytes) return void (await publish(nats, subject, lines, RESULT_FIELDS, id));
      if (count > 1) throw new Rejected(TOO_LARGE);
      // This is one record. It must not fail its batch, so a marker takes its place.
      const { code, reason } = tooLargeForMessage(nats, pipeline, mostBytes);
      await publishDeadLetter(nats, pipeline, { id, payload: lines, code, reason, fields: RESULT_FIELDS });
      const marker = { [target]: { error: { code, message: reason, letter: id } } };
      return void (await publish(nats, subject, Buffer.from(`${JSON.stringify(marker)}\n`), RESULT_FIELDS, id));
    },
    close: async () => {},
  };
}

/** A worker's copies of refused records: a dead letter for each status that the sink has given. */
export function deadLetters(nats: Nats, pipeline: string, sink: string): Keeper {
  return async (records, trip) => {
    const byStatus = new Map<number, Refusal[]>(trip.unkept.map(({ status }) => [status, []]));
    for (const refusal of trip.unkept) byStatus.get(refusal.status)?.push(refusal);
    for (const [status, alike] of byStatus) {
      const payload = Buffer.concat(alike.flatMap(({ indexes }) => indexes.map((index) => records.line(index))));
      await publishDeadLetter(nats, pipeline, {
        id: `${trip.id}-${alike[0].indexes[0]}-${createHash('sha256').update(payload).digest('hex').slice(0, 16)}`,
        payload,
        code: 'sink-refused',
        reason: `The sink has refused these records with status ${status}.${quoted(alike[0].reason)}`,
        fields: { ...RESULT_FIELDS, 'Maxmunch-Sink': sink },
      });
    }
  };
}
