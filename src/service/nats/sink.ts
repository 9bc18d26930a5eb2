import { randomUUID } from 'node:crypto';
import type { Sink } from '../pipelines/sinks.js';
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
    async deliver(lines, id = randomUUID()) {
      if (lines.length <= nats.payloadBytes) return publish(nats, subject, lines, RESULT_FIELDS, id);
      // This is one record. It must not fail its batch, so a marker takes its place.
      const { code, reason } = tooLargeForMessage(nats, pipeline);
      await publishDeadLetter(nats, pipeline, { id, payload: lines, code, reason, fields: RESULT_FIELDS });
      const marker = { [target]: { error: { code, message: reason, letter: id } } };
      return publish(nats, subject, Buffer.from(`${JSON.stringify(marker)}\n`), RESULT_FIELDS, id);
    },
    close: async () => {},
  };
}
