import { randomUUID } from 'node:crypto';
import { LF } from '../../logs/framing.js';
import { type Sink, sinkRefused, TOO_LARGE } from '../pipelines/sinks/sink.js';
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
      const mostBytes = await nats.payloadBytesFor(subject);
      if (lines.length <= mostBytes) return void (await publish(nats, subject, lines, RESULT_FIELDS, id));
      if (lines.indexOf(LF) < lines.length - 1) throw sinkRefused(TOO_LARGE);
      // This is one record. It must not fail its batch, so a marker takes its place.
      const { code, reason } = tooLargeForMessage(nats, pipeline, mostBytes);
      await publishDeadLetter(nats, pipeline, { id, payload: lines, code, reason, fields: RESULT_FIELDS });
      const marker = { [target]: { error: { code, message: reason, letter: id } } };
      return void (await publish(nats, subject, Buffer.from(`${JSON.stringify(marker)}\n`), RESULT_FIELDS, id));
    },
    close: async () => {},
  };
}
