import { isUtf8 } from 'node:buffer';
import { Fields } from '../../otlp/fields.js';
import { MEDIA_TYPES } from '../../otlp/messages.js';
import { POST_KEYS, Poster, type PostSettings, postSettings } from './poster.js';
import { Rejected, type Sink, type SinkContext, sinkType, sinkUnavailable, TOO_LARGE } from './sink.js';

const MOST_ANSWER_BYTES = 4 * 1024 * 1024;
const OPENING_BRACE = 0x7b;

export const otlp = sinkType(POST_KEYS, (given) => ({ open: (context) => otlpSink(postSettings(given), context) }));

/** Sends protobuf, which every OTLP receiver must take. */
function otlpSink(settings: PostSettings, { plan }: SinkContext): Sink {
  const poster = new Poster(settings, '/v1/logs');
  return {
    batchBytes: settings.batchBytes,
    async deliver(records) {
      const { decode } = await import('../../otlp/protobuf.js');
      const { requestOf } = await import('../../otlp/write-request.js');
      // Some receivers answer in JSON whatever they were sent.
      const read = (name: 'Response' | 'Status', body: Buffer): Fields =>
        new Fields(body[0] === OPENING_BRACE ? JSON.parse(body.toString()) : decode(name, body, { repairsText: true }));
      const answer = await poster
        .post(await requestOf(records, plan.options), {
          contentType: MEDIA_TYPES.protobuf,
          answerBytes: MOST_ANSWER_BYTES,
          reasonOf: (body) => ifReadable(() => read('Status', body).text('message')) || (isUtf8(body) ? `${body}` : ''),
        })
        .catch((error: unknown) =>
          error instanceof Rejected && error.status !== TOO_LARGE ? error : Promise.reject(error),
        );
      // OTLP forbids sending them again, and a store such as Loki has kept those that it could.
      if (answer instanceof Rejected)
        return { refusals: [{ status: answer.status, reason: answer.reason, indexes: records.indexes() }] };

      const outcome = ifReadable(() => {
        const partial = new Fields(read('Response', answer).raw('partialSuccess'));
        return { rejected: Number(partial.unsigned('rejectedLogRecords', 63)), reason: partial.text('errorMessage') };
      });
      if (!outcome) throw sinkUnavailable('its answer is not OTLP');
      if (outcome.rejected === 0) return undefined;
      const count = Math.min(outcome.rejected, records.count);
      return {
        refusals: [{ status: 200, reason: poster.fitToShow(outcome.reason), indexes: records.indexes(), count }],
      };
    },
    close: () => poster.close(),
  };
}

function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
